// Each output as a solid curve, and its slope as a dashed one.

import uPlot from "uplot";
import type { Model } from "../pkg/expr_playground.js";
import type { Description } from "./core";
import { byId } from "./dom";

const COLOURS = ["#1d5fb4", "#c2410c", "#15803d", "#7e22ce", "#be185d", "#0e7490"];
const HEIGHT = 250;
const POINTS = Float64Array.from({ length: 401 }, (_, i) => (i - 200) / 40);

const frame = byId("plot");
let plot: uPlot | undefined;
new ResizeObserver(() => plot?.setSize({ width: frame.clientWidth, height: HEIGHT })).observe(
  frame,
);

export function draw(model: Model, { outputs, axis }: Description, values: Float64Array): void {
  const table = Array.from(model.curves(POINTS, values), (y) => (Math.abs(y) < 1e100 ? y : null));
  const curves = Array.from({ length: table.length / POINTS.length }, (_, i) =>
    table.slice(i * POINTS.length, (i + 1) * POINTS.length),
  );
  const series = curves.map((_, i): uPlot.Series => {
    const [output, isSlope] = [i % outputs.length, i >= outputs.length];
    return {
      label: isSlope ? `slope of ${outputs[output]}` : outputs[output],
      stroke: COLOURS[output % COLOURS.length],
      width: isSlope ? 1.25 : 2.25,
      dash: isSlope ? [5, 4] : [],
      pxAlign: 0,
    };
  });
  const size = { width: frame.clientWidth, height: HEIGHT };
  const scales = { x: { time: false } };
  const dash = (_: uPlot, i: number) => (i > outputs.length ? "dashed" : "solid");
  plot?.destroy();
  plot = new uPlot(
    { ...size, scales, legend: { markers: { dash } }, series: [{ label: axis }, ...series] },
    [POINTS, ...curves],
    frame,
  );
}
