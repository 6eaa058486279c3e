import {
  acceptCompletion,
  autocompletion,
  closeBrackets,
  type CompletionSource,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { javascriptLanguage } from "@codemirror/lang-javascript";
import { bracketMatching, indentOnInput, syntaxHighlighting } from "@codemirror/language";
import { EditorView, keymap } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import type { Cell } from "./page-text.js";

export interface EditorOptions {
  completions: CompletionSource[];
  onChange(source: string): void;
  onRun(): void;
}

/** CodeMirror for one cell. Tab accepts a completion, and otherwise leaves the editor as it does any field. */
export function createEditor(
  { kind, source }: Cell,
  { completions, onChange, onRun }: EditorOptions,
): EditorView {
  const run = (): boolean => (onRun(), true);
  const forCode = [
    javascriptLanguage,
    syntaxHighlighting(classHighlighter),
    indentOnInput(),
    bracketMatching(),
    closeBrackets(),
    autocompletion({ override: completions, icons: false }),
  ];
  return new EditorView({
    doc: source,
    extensions: [
      keymap.of([
        { key: "Shift-Enter", run },
        { key: "Mod-Enter", run },
        { key: "Tab", run: acceptCompletion },
        ...defaultKeymap,
        ...historyKeymap,
      ]),
      history(),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": kind === "js" ? "JavaScript cell" : "Markdown cell" }),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && onChange(state.doc.toString())),
      kind === "js" ? forCode : [],
    ],
  });
}
