// Joins the parts of the page.

import "katex/dist/katex.css";
import "./style.css";
import load, { Model, rule_in_rust, run_rule } from "../pkg/expr_playground.js";
import moduleAddress from "../pkg/expr_playground_bg.wasm";
import { findProblems, openBox } from "./box";
import type { Description } from "./core";
import { byId, make } from "./dom";
import { type Example, FORMULAS, RULES, stateOf } from "./examples";
import { draw } from "./plot";
import { showRust } from "./rust";
import { slider } from "./sliders";
import { fromAddress, type State, sliderOf, toAddress } from "./state";
import { onStep, showStep } from "./steps";
import { typeset } from "./typeset";
import { onView, showView } from "./view";

const MOST_SLIDERS = 24;
/** Browsers refuse to change the address more often than this, in milliseconds. */
const ADDRESS_DELAY = 350;

const axis = byId<HTMLSelectElement>("axis");
const input = byId<HTMLTextAreaElement>("input");
let state = stateOf(FORMULAS[0]);
let shown: { model: Model; description: Description; text: string } | undefined;
let pendingSave: number | undefined;

function save(): void {
  clearTimeout(pendingSave);
  pendingSave = undefined;
  history.replaceState(null, "", toAddress(state));
}

function saveSoon(): void {
  pendingSave ??= window.setTimeout(save, ADDRESS_DELAY);
}

/** Redraws what depends on the view and the sliders. */
function refresh(): void {
  if (!shown || state.isRule) return;
  const { model, description, text } = shown;
  const values = Float64Array.from(description.variables, (name) => sliderOf(state, name).value);
  showView(draw(model, description, values, state.across, state.up));
  showStep(model, text, description.variables, values);
}

function showFormula(text: string): void {
  const model = new Model(text, state.axis);
  const description: Description = JSON.parse(model.describe());
  shown?.model.free();
  shown = { model, description, text };
  typeset("formula", description.latex, text);
  if (description.slopeProblem) byId("slope").textContent = description.slopeProblem;
  else typeset("slope", description.slope || "0", description.slopeText);
  axis.replaceChildren(...description.variables.map((name) => new Option(name, name)));
  axis.value = description.axis;
  byId("axis-name").textContent = description.axis;
  const row = (name: string): HTMLElement =>
    slider(name, sliderOf(state, name), (moved) => {
      state.sliders.set(name, moved);
      refresh();
      saveSoon();
    });
  byId("sliders").replaceChildren(...description.variables.slice(0, MOST_SLIDERS).map(row));
  if (description.variables.length > MOST_SLIDERS)
    byId("sliders").append("The other variables are 1.");
  byId("tree").textContent = description.tree;
  showRust(description.rust);
  refresh();
}

function showRule(text: string): void {
  showRust(JSON.parse(rule_in_rust(text)));
  try {
    byId("result").textContent = run_rule(text, state.input);
  } catch (error) {
    byId("result").replaceChildren(make("span", { className: "error" }, (error as Error).message));
  }
}

function update(): void {
  const problems = findProblems(state.text, state.isRule).map(({ message }) => message);
  const isValid = (): boolean => problems.length === 0;
  byId("result").textContent = "";
  try {
    if (isValid()) (state.isRule ? showRule : showFormula)(state.text);
  } catch (error) {
    problems.push((error as Error).message);
  }
  byId("problems").replaceChildren(
    ...problems.map((message) => make("li", { className: "error" }, message)),
  );
  // The last valid formula stays in sight, faded.
  byId("results").inert = !isValid();
}

function edit(change: Partial<State>): void {
  Object.assign(state, change);
  update();
  saveSoon();
}

function open(next: State): void {
  clearTimeout(pendingSave);
  pendingSave = undefined;
  state = next;
  document.body.classList.toggle("is-rule", state.isRule);
  byId("formula-mode").ariaPressed = String(!state.isRule);
  byId("rule-mode").ariaPressed = String(state.isRule);
  byId("rule-input").hidden = !state.isRule;
  for (const button of byId("examples").querySelectorAll("button")) {
    button.hidden = RULES.some(({ name }) => name === button.textContent) !== state.isRule;
  }
  input.value = state.input;
  // The box counts a line's end as one character.
  state.text = state.text.replace(/\r\n?/g, "\n");
  openBox(state.text, state.isRule, (text) => edit({ text }));
  update();
}

/** Opens an example as a new entry of the history, so that Back returns to what was there. */
function visit(example: Example): void {
  save();
  open(stateOf(example));
  history.pushState(null, "", toAddress(state));
}

function start(): void {
  const buttons = [...FORMULAS, ...RULES].map((example) =>
    make("button", { onclick: () => visit(example) }, example.name),
  );
  byId("examples").append(...buttons);
  byId("formula-mode").onclick = () => state.isRule && visit(FORMULAS[0]);
  byId("rule-mode").onclick = () => state.isRule || visit(RULES[0]);
  axis.onchange = () => edit({ axis: axis.value });
  input.oninput = () => edit({ input: input.value });
  onStep(refresh);
  onView((view) => {
    Object.assign(state, view);
    refresh();
    saveSoon();
  });
  const readAddress = (): void => open(fromAddress(location.hash) ?? stateOf(FORMULAS[0]));
  addEventListener("popstate", readAddress);
  byId("status").hidden = true;
  byId("results").hidden = false;
  readAddress();
  new ResizeObserver(refresh).observe(byId("plot"));
}

load({ module_or_path: moduleAddress }).then(start, (error: Error) => {
  byId("status").className = "error";
  byId("status").textContent =
    `The page's WebAssembly could not be loaded, so try reloading it. (${error.message})`;
});
