// Chooses where to evaluate a curve, where to break its line, and how to scale it.

import type { Range } from "./state";

/** The values at some points. */
export type Curve = (points: number[]) => Float64Array;
export type Point = [x: number, y: number];

const HALVINGS = 18;
/** In pixels: how far a line may stray from its curve, and the least step that is a jump. */
const TOLERANCE = 0.4;
const LEAST_JUMP = 1.5;

/** Unevenly spaced, so that no wave can hide between them. */
export function spread([low, high]: Range, count: number): number[] {
  const shift = (at: number): number =>
    at % count === 0 ? 0 : ((at * at * 0.618034) % 1) * 0.8 - 0.4;
  return Array.from(
    { length: count + 1 },
    (_, at) => low + ((high - low) * (at + shift(at))) / count,
  );
}

function quantiles(values: Float64Array): number[] | undefined {
  const sorted = values.filter((y) => Math.abs(y) < 1e290).sort();
  if (sorted.length === 0) return undefined;
  return [0, 0.05, 0.5, 0.95, 1].map((share) => sorted[Math.round(share * (sorted.length - 1))]);
}

/** All of the curve's peaks, but of a pole only as much as of the bulk of the values. */
function extent(curve: Curve, points: number[]): Range | undefined {
  const values = curve(points);
  const [least, low, middle, high, most] = quantiles(values) ?? [];
  if (middle === undefined) return undefined;
  const isPole = (extreme: number): boolean => {
    const at = values.indexOf(extreme);
    const around: Range = [
      points[Math.max(at - 1, 0)],
      points[Math.min(at + 1, points.length - 1)],
    ];
    const side = Math.sign(extreme - middle);
    return curve(spread(around, 200)).some(
      (y) => side * (y - middle) > 3 * Math.abs(extreme - middle),
    );
  };
  const margin = (high - low) / 4;
  return [
    isPole(least) ? Math.max(least, low - margin) : least,
    isPole(most) ? Math.min(most, high + margin) : most,
  ];
}

/** Slopes widen the view by no more than half the height of the curves, on each side. */
export function scale(curves: Curve[], slopes: Curve[], points: number[]): Range {
  const union = (all: Curve[]): Range => {
    const ends = all.flatMap((curve) => extent(curve, points) ?? []);
    return [Math.min(...ends), Math.max(...ends)];
  };
  const [low, high] = union(curves);
  if (low > high) return [-1, 1];
  const size = Math.max(Math.abs(low), Math.abs(high));
  if (high - low <= Math.max(size * 1e-11, 1e-290)) return [low - (size || 1), high + (size || 1)];
  const [height, [lowSlope, highSlope]] = [high - low, union(slopes)];
  return [
    Math.min(low, Math.max(lowSlope, low - height / 2)) - height / 16,
    Math.max(high, Math.min(highSlope, high + height / 2)) + height / 16,
  ];
}

/** The pieces of a curve's line. `curve` gives pixels, of which 0 to `height` are in sight. */
export function trace(curve: Curve, points: number[], height: number, most: number): Point[][] {
  const at = (xs: number[]): Point[] => Array.from(curve(xs), (y, index) => [xs[index], y]);
  const all = at(points);
  let open = all.slice(1).map((end, index): [Point, Point] => [all[index], end]);
  let halvings = 0;
  for (; halvings < HALVINGS && open.length > 0 && all.length + open.length < most; halvings++) {
    const middles = at(open.map(([start, end]) => (start[0] + end[0]) / 2));
    open = open.flatMap(([start, end], index): [Point, Point][] => {
      const middle = middles[index];
      const ys = [start[1], middle[1], end[1]];
      const isHidden =
        ys.every((y) => !Number.isFinite(y)) ||
        ys.every((y) => y < 0) ||
        ys.every((y) => y > height);
      const isStraight = Math.abs(ys[1] - (ys[0] + ys[2]) / 2) < TOLERANCE;
      all.push(middle);
      return isHidden || isStraight
        ? []
        : [
            [start, middle],
            [middle, end],
          ];
    });
  }
  // What has not become straight by the last halving is a jump or a pole.
  const jumps =
    halvings < HALVINGS
      ? []
      : open.filter(([start, end]) => Math.abs(start[1] - end[1]) > LEAST_JUMP);
  const breaks = new Set(jumps.map(([, end]) => end));
  const pieces: Point[][] = [[]];
  for (const point of all.sort((a, b) => a[0] - b[0])) {
    const isDefined = Number.isFinite(point[1]);
    if (breaks.has(point) || !isDefined) pieces.push([]);
    if (isDefined)
      pieces[pieces.length - 1].push([
        point[0],
        Math.min(Math.max(point[1], -20 * height), 21 * height),
      ]);
  }
  return pieces.filter((piece) => piece.length > 1);
}
