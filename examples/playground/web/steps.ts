// The shunting yard and then the evaluation, one step at a time.

import type { Model } from "../pkg/expr_playground.js";
import type { Step } from "./core";
import { byId, make } from "./dom";

const position = byId<HTMLInputElement>("position");

export function onStep(show: () => void): void {
  const move = (distance: number): void => {
    position.valueAsNumber += distance;
    show();
  };
  position.oninput = show;
  byId("back").onclick = () => move(-1);
  byId("forward").onclick = () => move(1);
}

export function showStep(model: Model, text: string, names: string[], values: Float64Array): void {
  const { from, to, number, count, description, rows }: Step = JSON.parse(
    model.step(position.valueAsNumber, values),
  );
  position.max = String(count - 1);
  byId("action").textContent = `${number + 1} of ${count}: ${description}`;
  byId("yard").replaceChildren(
    make("dt", {}, "Input"),
    make("dd", {}, text.slice(0, from), make("mark", {}, text.slice(from, to)), text.slice(to)),
    make("dt", {}, "Values"),
    make("dd", {}, names.map((name, at) => `${name} = ${values[at]}`).join(", ") || "none"),
    ...rows.flatMap(([label, items]) => [
      make("dt", {}, label),
      make("dd", {}, ...items.map((item) => make("kbd", {}, item))),
    ]),
  );
}
