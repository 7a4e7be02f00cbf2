// Each output as a solid curve, and its slope as a dashed one.

import { scaleLinear } from "d3-scale";
import type { Model } from "../pkg/expr_playground.js";
import type { Description } from "./core";
import { byId, make, shortNumber } from "./dom";
import { type Curve, scale, spread, trace } from "./sample";
import type { Range } from "./state";

const COLOURS = ["#1d5fb4", "#c2410c", "#15803d", "#7e22ce", "#be185d", "#0e7490"];
const MOST_POINTS = 20_000;
const MOST_WORK = 2e7;
/** In pixels: the room for the labels below, and the width of a digit. */
const BELOW = 20;
const DIGIT = 7.2;

/** What is in sight, and where in the frame. */
export type Shown = { across: Range; up: Range; left: number; width: number; height: number };

function shape(
  tag: string,
  attributes: Record<string, string | number>,
  ...children: (Node | string)[]
): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** Round numbers in the range, each with enough digits to tell it from its neighbours. */
function ticks(range: Range, count: number): [number, string][] {
  return scaleLinear(range, [0, 1])
    .ticks(count)
    .map((tick) => [tick, shortNumber(tick, 14)]);
}

export function draw(
  model: Model,
  { outputs, variables, axis, slopeText, slopeProblem }: Description,
  values: Float64Array,
  across: Range,
  chosen?: Range,
): Shown {
  const frame = byId("plot");
  const curveOf =
    (number: number): Curve =>
    (points) =>
      model.curve(number, Float64Array.from(points), values);
  const curves = Array.from({ length: model.curve_count() }, (_, number) => curveOf(number));
  // The slopes' text has all functions and ranges written out, so it tells what a point costs.
  const most = slopeProblem
    ? 0
    : Math.min(MOST_POINTS, MOST_WORK / (slopeText.length + 1) / curves.length);
  const points = spread(across, Math.round(Math.max(Math.min(frame.clientWidth, most), 100)));
  const up = chosen ?? scale(curves.slice(0, outputs.length), curves.slice(outputs.length), points);
  const levels = ticks(up, 6);
  const left = 8 + DIGIT * Math.max(4, ...levels.map(([, label]) => label.length));
  const [width, height] = [Math.max(frame.clientWidth - left, 1), frame.clientHeight - BELOW];
  const [x, y] = [scaleLinear(across, [0, width]), scaleLinear(up, [height, 0])];
  const longest = Math.max(...ticks(across, 8).map(([, label]) => label.length));
  const marks = ticks(across, Math.min(8, width / (DIGIT * longest + 16) / 1.6));
  const here = values[variables.indexOf(axis)] ?? 0;

  const grid = (d: string, tick: number): SVGElement =>
    shape("path", { d, stroke: tick === 0 ? "#8a94a3" : "#e6e9ef" });
  const lines = curves.map((curve, number) => {
    const pieces = trace(
      (xs) => curve(xs).map((value) => y(value) ?? Number.NaN),
      points,
      height,
      most,
    );
    const d = pieces.map(
      (piece) =>
        `M${piece.map(([at, pixel]) => `${x(at).toFixed(1)} ${pixel.toFixed(1)}`).join("L")}`,
    );
    const isSlope = number >= outputs.length;
    return shape("path", {
      class: isSlope ? "slope" : "curve",
      d: d.join(""),
      stroke: COLOURS[(number % outputs.length) % COLOURS.length],
      "stroke-width": isSlope ? 1.25 : 2.25,
      "stroke-dasharray": isSlope ? "5 4" : "none",
    });
  });
  const inside = shape(
    "svg",
    { x: left, width, height },
    ...levels.map(([tick]) => grid(`M0 ${y(tick)}H${width}`, tick)),
    ...marks.map(([tick]) => grid(`M${x(tick)} 0V${height}`, tick)),
    shape("path", {
      d: `M${Math.min(Math.max(x(here), -9), width + 9)} 0V${height}`,
      stroke: "#eab308",
    }),
    ...lines,
  );
  const fits = ([tick, label]: [number, string]): boolean =>
    x(tick) + (DIGIT * label.length) / 2 < width && left + x(tick) > (DIGIT * label.length) / 2;
  const labels = [
    ...levels.map(([tick, label]) =>
      shape(
        "text",
        { class: "level", x: left - 6, y: Math.max(y(tick) + 4, 11), "text-anchor": "end" },
        label,
      ),
    ),
    ...marks
      .filter(fits)
      .map(([tick, label]) =>
        shape("text", { x: left + x(tick), y: height + 15, "text-anchor": "middle" }, label),
      ),
  ];
  // A touch is lost if what it began on leaves the page, so the picture takes none.
  frame.replaceChildren(
    shape("svg", { width: "100%", height: "100%", "pointer-events": "none" }, inside, ...labels),
  );
  byId("legend").replaceChildren(
    make("span", {}, `At ${axis} = ${shortNumber(here)}:`),
    ...curves.map((curve, number) => {
      const output = outputs[number % outputs.length];
      const entry = make(
        "span",
        {},
        `${number < outputs.length ? `━ ${output}` : `┅ slope of ${output}`} = ${shortNumber(curve([here])[0])}`,
      );
      entry.style.color = COLOURS[(number % outputs.length) % COLOURS.length];
      return entry;
    }),
  );
  return { across, up, left, width, height };
}
