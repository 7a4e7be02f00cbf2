import { number } from "../pkg/expr_playground.js";

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

/** Strings among the children become text, never markup. */
export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export function shortNumber(value: number, digits = 6): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-3 || size >= 1e6)
    ? rounded.toExponential().replace("+", "")
    : String(rounded);
}

/** Reads what is typed as a formula, such as `2pi`. It is marked if it is no number, or not taken. */
export function onNumber(input: HTMLInputElement, take: (value: number) => boolean): void {
  input.onchange = () => {
    const value = number(input.value);
    input.ariaInvalid = Number.isFinite(value) && take(value) ? null : "true";
  };
}
