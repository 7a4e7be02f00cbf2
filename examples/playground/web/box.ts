// The formula box: CodeMirror, with colours, completions and underlines from expr-core.

import {
  autocompletion,
  type CompletionContext,
  type CompletionResult,
  closeCompletion,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { type Diagnostic, linter } from "@codemirror/lint";
import { EditorState } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap } from "@codemirror/view";
import { call_help, colours, completions, problems } from "../pkg/expr_playground.js";
import type { Colour, Offer, Problem } from "./core";
import { byId } from "./dom";

const QUOTED = /'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"/g;

/** The colours are those of formulas, so a rule's texts are set apart first. */
function colour(text: string, isRule: boolean): DecorationSet {
  const texts: Colour[] = [];
  const blank = (quoted: string, from: number): string => {
    texts.push({ from, to: from + quoted.length, kind: "text" });
    return " ".repeat(quoted.length);
  };
  const spans: Colour[] = JSON.parse(colours(isRule ? text.replace(QUOTED, blank) : text));
  const shown = [...spans.filter(({ kind }) => !isRule || kind !== "Invalid"), ...texts];
  return Decoration.set(
    shown.map(({ from, to, kind }) =>
      Decoration.mark({ class: kind.toLowerCase() }).range(from, to),
    ),
    true,
  );
}

function complete(
  { state, pos, explicit }: CompletionContext,
  isRule: boolean,
): CompletionResult | null {
  const offers: Offer[] = JSON.parse(completions(state.doc.toString(), pos, isRule));
  if (offers.length === 0 || (offers[0].from === pos && !explicit)) return null;
  return { from: offers[0].from, to: offers[0].to, options: offers, filter: false };
}

export function findProblems(text: string, isRule: boolean): Diagnostic[] {
  const found: Problem[] = JSON.parse(problems(text, isRule));
  return found.map((problem) => ({ ...problem, severity: "error" }));
}

/** An open list could else take the focus itself. */
function leave(view: EditorView): boolean {
  closeCompletion(view);
  return false;
}

let view: EditorView | undefined;

/** Starts the box afresh, with nothing to undo. */
export function openBox(text: string, isRule: boolean, onChange: (text: string) => void): void {
  const extensions = [
    EditorView.decorations.compute(["doc"], ({ doc }) => colour(doc.toString(), isRule)),
    history(),
    autocompletion({
      override: [(context) => complete(context, isRule)],
      icons: false,
      selectOnOpen: false,
      interactionDelay: 0,
    }),
    linter(({ state }) => findProblems(state.doc.toString(), isRule), { delay: 100 }),
    keymap.of([{ key: "Tab", run: leave, shift: leave }, ...defaultKeymap, ...historyKeymap]),
    EditorView.lineWrapping,
    EditorView.contentAttributes.of({ "aria-label": isRule ? "Rule" : "Formula" }),
    EditorView.updateListener.of(({ state, docChanged }) => {
      const text = state.doc.toString();
      byId("call").textContent = call_help(text, state.selection.main.head) ?? "";
      // The page may move the focus, which CodeMirror cannot take in the middle of an update.
      if (docChanged) queueMicrotask(() => onChange(text));
    }),
  ];
  view?.destroy();
  view = new EditorView({
    parent: byId("box"),
    state: EditorState.create({ doc: text, extensions }),
  });
  byId("call").textContent = "";
}
