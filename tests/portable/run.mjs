// Runs the cases in the WebAssembly module whose path is the argument.
import { readFileSync } from "node:fs";

const report = (start, length) =>
  console.error(Buffer.from(instance.exports.memory.buffer, start, length).toString());
const module = readFileSync(process.argv[2]);
const { instance } = await WebAssembly.instantiate(module, { host: { report } });
instance.exports.run_cases();
console.log("the cases passed");
