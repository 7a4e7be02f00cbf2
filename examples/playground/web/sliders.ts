// A variable's value: slid, or typed, within bounds that can be typed too.

import { make, onNumber, shortNumber } from "./dom";
import { isRange, type Range, type Slider } from "./state";

export function slider(name: string, first: Slider, change: (slider: Slider) => void): HTMLElement {
  let now = first;
  const track = make("input", { type: "range", ariaLabel: name });
  const typed = make("input", { ariaLabel: `Value of ${name}` });
  const bounds = ["Least", "Greatest"].map((end) =>
    make("input", { className: "bound", ariaLabel: `${end} ${name}` }),
  );
  const show = (): void => {
    const [low, high] = now.range;
    Object.assign(track, { min: low, max: high, step: (high - low) / 100, value: now.value });
    for (const [at, input] of [typed, ...bounds].entries()) {
      input.value = shortNumber([now.value, low, high][at], 12);
      input.ariaInvalid = null;
    }
  };
  const set = (value: number, range: Range): boolean => {
    if (!isRange(range)) return false;
    now = { value, range };
    show();
    change(now);
    return true;
  };
  track.oninput = () => set(Number(track.valueAsNumber.toPrecision(12)), now.range);
  onNumber(typed, (value) => {
    const [low, high] = now.range;
    return set(value, [
      value < low ? value - Math.abs(value) : low,
      value > high ? value + Math.abs(value) : high,
    ]);
  });
  for (const [at, bound] of bounds.entries()) {
    onNumber(bound, (value) => {
      const range: Range = [...now.range];
      range[at] = value;
      return set(Math.min(Math.max(now.value, range[0]), range[1]), range);
    });
  }
  show();
  return make(
    "div",
    { className: "slider" },
    make("span", {}, name),
    typed,
    bounds[0],
    track,
    bounds[1],
  );
}
