// Moves the plot's view: by pointer, by keyboard, and by typed bounds.

import { select } from "d3-selection";
import { type D3ZoomEvent, zoom, zoomIdentity } from "d3-zoom";
import { byId, onNumber, shortNumber } from "./dom";
import type { Shown } from "./plot";
import { isRange, type Range, USUAL } from "./state";

const EDGES = ["left", "right", "bottom", "top"].map((id) => byId<HTMLInputElement>(id));
let shown: Shown | undefined;

export function showView(view: Shown): void {
  shown = view;
  for (const [at, bound] of [...view.across, ...view.up].entries()) {
    const [low, high] = at < 2 ? view.across : view.up;
    const digits = 4 + Math.max(0, Math.ceil(Math.log10(Math.abs(bound) / (high - low))));
    EDGES[at].value = shortNumber(bound, Math.min(digits, 17));
    EDGES[at].ariaInvalid = null;
  }
}

/** The part of a range between two shares of it. */
function part([low, high]: Range, from: number, to: number): Range {
  return [low + from * (high - low), low + to * (high - low)];
}

/** `change` gets the ranges that have moved. */
export function onView(change: (view: { across?: Range; up?: Range }) => void): void {
  const move = (right: number, rise: number, size: number): void => {
    if (!shown) return;
    const across = part(shown.across, right + (1 - size) / 2, right + (1 + size) / 2);
    const up = part(shown.up, rise + (1 - size) / 2, rise + (1 + size) / 2);
    if (isRange(across) && isRange(up))
      change(rise === 0 && size === 1 ? { across } : { across, up });
  };
  const reset = (): void => change({ across: USUAL, up: undefined });
  const keys: Record<string, () => void> = {
    ArrowLeft: () => move(-0.1, 0, 1),
    ArrowRight: () => move(0.1, 0, 1),
    ArrowUp: () => move(0, 0.1, 1),
    ArrowDown: () => move(0, -0.1, 1),
    "+": () => move(0, 0, 0.5),
    "=": () => move(0, 0, 0.5),
    "-": () => move(0, 0, 2),
    "0": reset,
  };
  byId("plot").onkeydown = (event) => {
    if (!(event.key in keys) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  };
  byId("zoom-in").onclick = keys["+"];
  byId("zoom-out").onclick = keys["-"];
  byId("reset").onclick = reset;

  let last = zoomIdentity;
  const follow = ({ transform }: D3ZoomEvent<HTMLElement, unknown>): void => {
    const before = last;
    last = transform;
    if (!shown) return;
    const { left, width, height } = shown;
    const shareAcross = (pixel: number): number =>
      (before.applyX(transform.invertX(pixel)) - left) / width;
    const shareUp = (pixel: number): number => 1 - before.applyY(transform.invertY(pixel)) / height;
    const across = part(shown.across, shareAcross(left), shareAcross(left + width));
    const up = part(shown.up, shareUp(height), shareUp(0));
    if (isRange(across) && isRange(up)) change({ across, up });
  };
  select(byId("plot")).call(zoom<HTMLElement, unknown>().on("zoom", follow));

  for (const [at, edge] of EDGES.entries()) {
    onNumber(edge, (bound) => {
      if (!shown) return false;
      const range: Range = [...(at < 2 ? shown.across : shown.up)];
      const size = range[1] - range[0];
      range[at % 2] = bound;
      // A bound that passes the other takes it along, so that either can be typed first.
      if (range[0] >= range[1])
        range[1 - (at % 2)] = bound + (at % 2 ? -1 : 1) * Math.max(size, Math.abs(bound) / 2);
      if (isRange(range)) change(at < 2 ? { across: range } : { up: range });
      return isRange(range);
    });
  }
}
