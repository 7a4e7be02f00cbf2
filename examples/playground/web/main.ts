// Joins the parts of the page. The address holds the formula.

import "katex/dist/katex.css";
import "uplot/dist/uPlot.min.css";
import "./style.css";
import katex from "katex";
import load, { Model } from "../pkg/expr_playground.js";
import moduleAddress from "../pkg/expr_playground_bg.wasm";
import { createBox, findProblems } from "./box";
import type { Description, Problem } from "./core";
import { byId, make } from "./dom";
import { draw } from "./plot";
import { onStep, showStep } from "./steps";

const EXAMPLES: Record<string, string> = {
  "Wave packet": "a * exp(-x^2 / 4) * cos(3 * omega * x)",
  Textbook: "3 + 4 * x / (1 - 5)^2",
  Series: "sum(sin((2k - 1) * x) / (2k - 1) for k in 1..=6)",
  Cases: "x < 0 ? -x / 2 : sqrt(x + c)",
  System: "bell(m) = exp(-(x - m)^2)\nleft = bell(-d)\nright = bell(d)\nboth = left + right",
  Mistakes: "sinn(x) + 200*15%-3 * cso(x)",
};
const LONGEST_LATEX = 5000;
const MOST_SLIDERS = 24;

const axis = byId<HTMLSelectElement>("axis");
const settings = new Map<string, number>();
let shown: { model: Model; description: Description; text: string } | undefined;

function typeset(id: string, latex: string): void {
  if (latex.length > LONGEST_LATEX) byId(id).textContent = "Too long to show.";
  else katex.render(latex, byId(id), { displayMode: true, throwOnError: false, strict: false });
}

function slider(name: string): HTMLElement {
  const value = String(settings.get(name) ?? 1);
  const output = make("output", {}, value);
  const input = make("input", { type: "range", min: "-5", max: "5", step: "0.1", ariaLabel: name });
  input.value = value;
  input.oninput = () => {
    settings.set(name, input.valueAsNumber);
    output.value = input.value;
    refresh();
  };
  return make("label", {}, make("span", {}, name), input, output);
}

/** Redraws what depends on the sliders. */
function refresh(): void {
  if (!shown) return;
  const values = Float64Array.from(shown.description.variables, (name) => settings.get(name) ?? 1);
  draw(shown.model, shown.description, values);
  showStep(shown.model, shown.text, values);
}

function show(text: string): void {
  const model = new Model(text, axis.value);
  const description: Description = JSON.parse(model.describe());
  shown?.model.free();
  shown = { model, description, text };
  typeset("formula", description.latex);
  if (description.slopeProblem) byId("slope").textContent = description.slopeProblem;
  else typeset("slope", description.slope || "0");
  axis.replaceChildren(...description.variables.map((name) => new Option(name, name)));
  axis.value = description.axis;
  const others = description.variables.filter((name) => name !== description.axis);
  byId("sliders").replaceChildren(...others.slice(0, MOST_SLIDERS).map(slider));
  byId("tree").textContent = description.tree;
  byId("rust").textContent = description.rust;
  refresh();
}

function update(text: string): void {
  const problems: Pick<Problem, "severity" | "message">[] = findProblems(text);
  const isValid = (): boolean => problems.every(({ severity }) => severity === "warning");
  try {
    if (isValid()) show(text);
  } catch (error) {
    problems.push({ severity: "error", message: (error as Error).message });
  }
  byId("problems").replaceChildren(
    ...problems.map(({ severity, message }) => make("li", { className: severity }, message)),
  );
  // The last valid formula stays in sight, faded.
  byId("results").inert = !isValid();
  history.replaceState(null, "", `#${new URLSearchParams({ f: text })}`);
}

await load({ module_or_path: moduleAddress });
const box = createBox(update);

function setText(text: string): void {
  box.dispatch({ changes: { from: 0, to: box.state.doc.length, insert: text } });
}

function readAddress(): void {
  setText(new URLSearchParams(location.hash.slice(1)).get("f") || EXAMPLES["Wave packet"]);
}

for (const [name, text] of Object.entries(EXAMPLES)) {
  byId("examples").append(make("button", { onclick: () => setText(text) }, name));
}
axis.onchange = () => update(box.state.doc.toString());
byId("copy").onclick = () => navigator.clipboard.writeText(shown?.description.rust ?? "");
onStep(refresh);
addEventListener("hashchange", readAddress);
readAddress();
