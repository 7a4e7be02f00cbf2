// The formula box: CodeMirror, with colours, completions and underlines from expr-core.

import {
  acceptCompletion,
  autocompletion,
  type CompletionContext,
  type CompletionResult,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { linter } from "@codemirror/lint";
import { Decoration, EditorView, keymap } from "@codemirror/view";
import { call_help, colours, completions, problems } from "../pkg/expr_playground.js";
import type { Colour, Offer, Problem } from "./core";
import { byId } from "./dom";

const colouring = EditorView.decorations.compute(["doc"], (state) => {
  const spans: Colour[] = JSON.parse(colours(state.doc.toString()));
  return Decoration.set(
    spans.map(({ from, to, kind }) =>
      Decoration.mark({ class: kind.toLowerCase() }).range(from, to),
    ),
  );
});

function complete({ state, pos, explicit }: CompletionContext): CompletionResult | null {
  const offers: Offer[] = JSON.parse(completions(state.doc.toString(), pos));
  if (offers.length === 0 || (offers[0].from === pos && !explicit)) return null;
  return { from: offers[0].from, to: offers[0].to, options: offers, filter: false };
}

export function findProblems(text: string): Problem[] {
  return JSON.parse(problems(text));
}

export function createBox(onChange: (text: string) => void): EditorView {
  return new EditorView({
    parent: byId("box"),
    extensions: [
      colouring,
      history(),
      autocompletion({ override: [complete], icons: false }),
      linter((view) => findProblems(view.state.doc.toString()), { delay: 100 }),
      // With nothing to complete, Tab moves the focus on.
      keymap.of([{ key: "Tab", run: acceptCompletion }, ...defaultKeymap, ...historyKeymap]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Formula" }),
      EditorView.updateListener.of(({ state, docChanged }) => {
        const text = state.doc.toString();
        byId("call").textContent = call_help(text, state.selection.main.head) ?? "";
        if (docChanged) onChange(text);
      }),
    ],
  });
}
