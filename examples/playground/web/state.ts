// All that the page shows follows from this, and the address holds it.

export type Range = [low: number, high: number];
export type Slider = { value: number; range: Range };

export type State = {
  isRule: boolean;
  text: string;
  input: string;
  /** Empty until the user chooses. */
  axis: string;
  across: Range;
  /** Absent while the plot scales itself. */
  up?: Range;
  sliders: Map<string, Slider>;
};

export const USUAL: Range = [-5, 5];

/** Whether floats can tell a plot's pixels in it apart. */
export function isRange([low, high]: number[]): boolean {
  const size = Math.max(Math.abs(low), Math.abs(high));
  return size < 1e300 && high - low > Math.max(size * 1e-12, 1e-300);
}

export function sliderOf(state: State, name: string): Slider {
  return state.sliders.get(name) ?? { value: 1, range: USUAL };
}

export function toAddress({ isRule, text, input, axis, across, up, sliders }: State): string {
  const parts = new URLSearchParams(isRule ? { rule: text, input } : { f: text });
  if (axis) parts.set("axis", axis);
  if (String(across) !== String(USUAL)) parts.set("x", across.join("_"));
  if (up) parts.set("y", up.join("_"));
  for (const [name, { value, range }] of sliders)
    parts.set(`v.${name}`, [value, ...range].join("_"));
  return `#${parts}`;
}

/** What is missing or malformed gets its usual value. */
export function fromAddress(hash: string): State | undefined {
  const parts = new URLSearchParams(hash.slice(1));
  const text = parts.get("rule") ?? parts.get("f");
  if (text === null) return undefined;
  const numbers = (key: string): number[] => (parts.get(key) ?? "").split("_").map(Number);
  const range = (pair: number[]): Range | undefined =>
    isRange(pair) ? [pair[0], pair[1]] : undefined;
  const sliders = new Map<string, Slider>();
  for (const key of [...parts.keys()].filter((key) => key.startsWith("v."))) {
    const [value, ...bounds] = numbers(key);
    if (Number.isFinite(value)) sliders.set(key.slice(2), { value, range: range(bounds) ?? USUAL });
  }
  return {
    isRule: parts.has("rule"),
    text,
    input: parts.get("input") ?? "{}",
    axis: parts.get("axis") ?? "",
    across: range(numbers("x")) ?? USUAL,
    up: range(numbers("y")),
    sliders,
  };
}
