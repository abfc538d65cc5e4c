// A CodeMirror editor for Python, in the colours of the page's other code.
import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { pythonLanguage } from "@codemirror/lang-python";
import {
  bracketMatching,
  HighlightStyle,
  indentOnInput,
  indentUnit,
  syntaxHighlighting,
} from "@codemirror/language";
import { EditorState, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";

// The classes are those of Pygments, which the theme colours inside an element of class "highlight".
const COLOURS = HighlightStyle.define([
  { tag: [tags.keyword, tags.bool, tags.null], class: "k" },
  { tag: tags.string, class: "s" },
  { tag: tags.comment, class: "c" },
  { tag: tags.number, class: "mi" },
  { tag: tags.operator, class: "o" },
  { tag: tags.function(tags.definition(tags.variableName)), class: "nf" },
]);

const markLine = StateEffect.define();
const FAULT = Decoration.line({ class: "sixdma-fault" });
const faultyLine = StateField.define({
  create: () => Decoration.none,
  update(marks, { effects, docChanged, newDoc }) {
    const line = effects.find((effect) => effect.is(markLine))?.value;
    if (line === undefined) return docChanged ? Decoration.none : marks;
    if (line < 1 || line > newDoc.lines) return Decoration.none;
    return Decoration.set(FAULT.range(newDoc.line(line).from));
  },
  provide: (field) => EditorView.decorations.from(field),
});

export function editor(parent, { onChange, onRun }) {
  const view = new EditorView({ parent });
  const run = () => (onRun(), true);
  const extensions = [
    keymap.of(["Shift-Enter", "Mod-Enter"].map((key) => ({ key, run }))),
    keymap.of([...defaultKeymap, ...historyKeymap, indentWithTab]),
    [history(), lineNumbers(), bracketMatching(), indentOnInput(), indentUnit.of("    ")],
    [pythonLanguage, syntaxHighlighting(COLOURS), faultyLine],
    EditorView.updateListener.of((update) => update.docChanged && onChange()),
  ];
  // The theme would take "/" and the arrow keys for its search and for the next page.
  parent.addEventListener("keydown", (event) => event.stopPropagation());
  return {
    text: () => view.state.doc.toString(),
    // Start again with this text, and with nothing to undo.
    open(doc, name) {
      const label = `${name}. To leave the editor, press Escape and then Tab.`;
      // With a tabindex, checkers can see that the keyboard reaches code that scrolls.
      const named = EditorView.contentAttributes.of({ "aria-label": label, tabindex: 0 });
      view.setState(EditorState.create({ doc, extensions: [extensions, named] }));
    },
    // Replace the text, as an edit that can be undone.
    replace: (insert) => view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert } }),
    // Mark a line, or with 0 none.
    markLine: (line) => view.dispatch({ effects: markLine.of(line) }),
  };
}
