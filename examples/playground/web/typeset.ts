import katex from "katex";
import { byId, make } from "./dom";

/** Past these a browser's layout is slow, and far past them it ends the tab. */
const LONGEST = 5000;
const DEEPEST = 24;

function depthOf(latex: string): number {
  let [depth, deepest] = [0, 0];
  for (const [mark] of latex.matchAll(/\\left|\\right|\\begin|\\end|\\.|[{}]/g)) {
    if (["{", "\\left", "\\begin"].includes(mark)) deepest = Math.max(deepest, ++depth);
    else if (["}", "\\right", "\\end"].includes(mark)) depth--;
  }
  return deepest;
}

/** Shows the LaTeX, or else the `text` and the reason. */
export function typeset(id: string, latex: string, text: string): void {
  const asText = (reason: string): void =>
    byId(id).replaceChildren(
      make("p", { className: "warning" }, `Shown as text, since ${reason}.`),
      make("pre", {}, text.length > LONGEST ? `${text.slice(0, LONGEST)}…` : text),
    );
  if (depthOf(latex) > DEEPEST) asText(`it nests more than ${DEEPEST} levels deep`);
  else if (latex.length > LONGEST) asText(`its LaTeX has more than ${LONGEST} characters`);
  else katex.render(latex, byId(id), { displayMode: true, throwOnError: false, strict: false });
}
