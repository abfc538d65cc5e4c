// A code cell: an ordinary one, a coding exercise, or one of the chapter's own functions, which
// "Let me write it" turns into an exercise.
import { editor } from "./editor.js";
import { button, description, element } from "./elements.js";
import { runs } from "./runs.js";
import * as store from "./store.js";

const fold = (className, title, content) =>
  element("details", { className }, element("summary", {}, title), content);

// `cells` holds all the page's cells, and this one is to be number `index` among them.
export function makeCell(root, index, cells) {
  const about = description(root);
  const listing = root.querySelector(".cell_input");
  const book = listing.querySelector("pre").textContent.trimEnd();

  // Where the text is kept, how it starts, and which function is checked, if any.
  const plain = about.exercise
    ? { key: `exercise/${about.exercise}`, original: book, name: about.exercise }
    : { key: `cell/${about.key}`, original: book };
  const own = about.own && { ...about.own, key: `own/${about.own.name}`, original: about.own.stub };
  let form = null;

  const box = element("div", { className: "sixdma-editor highlight" });
  const code = editor(box, { onChange: keep, onRun: start });
  const starter = button("", start, "primary");
  const state = element("span", { className: "sixdma-state" });
  const run = runs([starter], listen);
  const bar = element("div", { className: "sixdma-bar" }, starter, button("Reset", reset));
  bar.append(...run.controls, state);
  listing.before(element("div", { className: "sixdma-frame" }, box, bar), run.output);
  listing.remove();
  const help = element("div", { className: "sixdma-help" });
  if (own) {
    help.append(fold("hint", "Hint", element("p", {}, own.hint)));
    help.append(fold("solution", "The book's function", listing));
    root.append(help);
  }

  function keep() {
    const text = code.text();
    store.write(form.key, text === form.original ? null : { text });
  }

  function reset() {
    run.clear();
    root.classList.remove("ran");
    code.replace(form.original);
  }

  function start() {
    const above = cells.slice(0, index).map((cell) => cell.forOthers());
    for (const cell of cells) cell.markLine(0);
    run.start({
      task: form.name ? "check" : "run",
      name: form.name,
      cells: [...above, { text: code.text(), original: book }],
      written: store.writing() ? store.written() : {},
    });
  }

  function listen(message, request) {
    if (message.kind === "ready") root.classList.add("ran"); // hides the output of the build
    if (message.kind === "verdict" && request.cells.at(-1).text === code.text()) {
      if (code.text() !== form.original)
        store.write(form.key, { text: code.text(), passed: message.passed });
    }
    if (message.kind === "error") {
      const place = cells.find((cell) => cell.files().includes(message.file));
      place?.markLine(message.line);
      if (place && place !== cells[index])
        run.output.append(button(`Go to ${message.file}`, place.reveal));
    }
  }

  store.watch(() => {
    const wanted = own && store.writing() ? own : plain;
    const entry = store.read(wanted.key);
    const text = entry?.text ?? wanted.original;
    if (form !== wanted) {
      run.clear();
      root.classList.remove("ran");
    }
    if (form !== wanted || text !== code.text())
      code.open(text, `Python code of cell ${index + 1}`);
    form = wanted;
    starter.textContent = form.name ? "Check" : "Run";
    help.hidden = form !== own;
    root.classList.toggle("sixdma-exercise", Boolean(form.name));
    root.classList.toggle("edited", Boolean(entry));
    root.classList.toggle("passed", Boolean(entry?.passed));
    const edited = store.failing() ? "Edited, but this browser cannot keep it" : "Edited";
    const news = entry ? `${entry.passed ? "✓ Passed" : edited} · ` : "";
    state.textContent = `${news}Cell ${index + 1}`;
  });

  return {
    key: plain.key,
    markLine: code.markLine,
    files: () => [`cell ${index + 1}`, ...(form === own ? [`your ${own.name}`] : [])],
    reveal() {
      root.scrollIntoView({ block: "center" });
      starter.focus({ preventScroll: true });
    },
    // Until the reader's own function has passed, the cells below get the book's.
    forOthers() {
      const unfinished = form === own && !store.read(own.key)?.passed;
      return { text: unfinished ? book : code.text(), original: book };
    },
  };
}
