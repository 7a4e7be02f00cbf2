import { readFileSync } from "node:fs";
import { expect, test } from "@playwright/test";
import katex from "katex";
import { initSync, Model } from "../pkg/expr_playground.js";

const corpora = process.env.EXPR_CORPORA;
const files = [
  ...["values", "derivatives", "definitions", "vectors", "bits", "tables"].map(
    (name) => `../../tests/cases/${name}`,
  ),
  ...(corpora ? [`${corpora}/feynman`, `${corpora}/exprtk`] : []),
];

for (const file of files) {
  test(`KaTeX accepts ${file.split("/").pop()}`, () => {
    initSync({ module: readFileSync("pkg/expr_playground_bg.wasm") });
    const lines = readFileSync(`${file}.tsv`, "utf8").split("\n");
    // Arrays must be declared, which the page cannot do.
    const rows = lines
      .map((line) => line.split("\t"))
      .filter((row) => row.length > 1 && !row[0].startsWith("#") && !row[1].includes("["));
    expect(rows.length).toBeGreaterThan(10);
    for (const [text] of rows) {
      const model = new Model(text.replaceAll("\\n", "\n"), "x");
      const { latex, slope } = JSON.parse(model.describe());
      model.free();
      for (const source of [latex, slope]) {
        katex.renderToString(source, { displayMode: true, strict: false, output: "mathml" });
      }
    }
  });
}
