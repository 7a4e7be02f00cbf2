// "In Rust": the forms that the text can take in a program.

import type { Form } from "./core";
import { byId } from "./dom";

const choice = byId<HTMLSelectElement>("form");
let forms: Form[] = [];

function showChosen(): void {
  byId("rust").textContent = forms[choice.selectedIndex][1];
  byId("copied").textContent = "";
}

export function showRust(offered: Form[]): void {
  const chosen = choice.value;
  forms = offered;
  choice.replaceChildren(...forms.map(([name]) => new Option(name, name, false, name === chosen)));
  showChosen();
}

choice.onchange = showChosen;
byId("copy").onclick = async () => {
  try {
    await navigator.clipboard.writeText(byId("rust").textContent ?? "");
    byId("copied").textContent = "Copied.";
  } catch {
    getSelection()?.selectAllChildren(byId("rust"));
    byId("copied").textContent = "The browser refused. The code is selected, for you to copy.";
  }
};
