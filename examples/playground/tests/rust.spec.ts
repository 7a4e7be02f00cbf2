import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "@playwright/test";
import { initSync, Model, rule_in_rust } from "../pkg/expr_playground.js";
import type { Form } from "../web/core";
import { FORMULAS, RULES } from "../web/examples";

const AWKWARD = [
  "2",
  "type * V + θ",
  '`a "b"` + self',
  "`e` * exp(1)",
  "`pi` * π",
  "exp[-x]",
  "p.x # note\n + 1",
  "x' = v; v' = -x",
  "sum(x^k for k in 0..4000)",
];

test("all that In Rust shows compiles", () => {
  test.setTimeout(900_000);
  initSync({ module: readFileSync("pkg/expr_playground_bg.wasm") });
  const formulas = FORMULAS.filter(({ name }) => name !== "Mistakes").map(({ text }) => text);
  const forms: Form[] = [
    ...[...formulas, ...AWKWARD].flatMap((text) => JSON.parse(new Model(text, "").describe()).rust),
    ...RULES.flatMap(({ text }) => JSON.parse(rule_in_rust(text))),
  ];
  const folder = test.info().outputPath("crate");
  mkdirSync(`${folder}/src`, { recursive: true });
  const blocks = forms.map(([, code]) => `{\n${code}\n}`).join("\n");
  writeFileSync(
    `${folder}/src/main.rs`,
    `fn main() -> Result<(), expr_core::Error> {\n${blocks}\nOk(()) }`,
  );
  const path = (name: string): string => JSON.stringify(resolve("../..", name));
  const manifest = [
    '[workspace]\n[package]\nname = "shown"\nedition = "2024"\n[dependencies]\nserde_json = "1"',
    `expr-core = { path = ${path("expr-core")}, default-features = false, features = ["json", "regex"] }`,
    `expr-macros = { path = ${path("expr-macros")}, features = ["rules"] }`,
  ];
  writeFileSync(`${folder}/Cargo.toml`, manifest.join("\n"));
  copyFileSync("../../Cargo.lock", `${folder}/Cargo.lock`);
  const { status, stderr } = spawnSync("cargo", ["check", "--quiet"], {
    cwd: folder,
    encoding: "utf8",
  });
  expect(status, stderr).toBe(0);
});
