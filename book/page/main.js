// Make a teaching chapter's cells and exercises live. Code comes only from the page itself and from
// what the reader typed, never from the page's address, and it runs only when the reader asks.
import { makeAlgorithm } from "./algorithm.js";
import { makeCell } from "./cell.js";
import { button, description, element } from "./elements.js";
import { makeQuestion } from "./question.js";
import * as store from "./store.js";

const all = (selector) => [...document.querySelectorAll(selector)];
const roots = all(".sixdma-cell");

function makeSwitch(names) {
  const input = element("input", { type: "checkbox", role: "switch" });
  input.addEventListener("change", () => store.setWriting(input.checked));
  const words = element("span");
  store.watch(() => {
    input.checked = store.writing();
    const done = names.filter((name) => name in store.written()).length;
    words.textContent = input.checked
      ? `Write each function from the mathematics, and press Check. Done here: ${done} of ${names.length}. Later cells and chapters use the ones that pass.`
      : "Hides this chapter's functions, so that you can write them and have them checked.";
  });
  const label = element("label", {}, input, "Let me write it");
  return element("p", { className: "sixdma-switch" }, label, words);
}

// An edit belongs to a cell's original text. If the book has changed that, show the edit here.
function makeLeftovers(cells) {
  const page = cells.find(({ key }) => key.startsWith("cell/")).key.replace(/[^/]*$/, "");
  const keys = store.keys(page).filter((key) => !cells.some((cell) => cell.key === key));
  const items = keys.map((key) => {
    const item = element("div", {}, element("pre", {}, store.read(key).text));
    item.append(button("Discard", () => (store.write(key, null), item.remove())));
    return item;
  });
  const title = element("summary", {}, "Your edits of cells that the book has since changed");
  return items.length ? [element("details", {}, title, ...items)] : [];
}

const own = roots.map((root) => description(root).own?.name).filter(Boolean);
const cells = [];
roots.forEach((root, index) => cells.push(makeCell(root, index, cells)));
for (const root of all(".sixdma-questions"))
  root.append(...description(root).questions.map(makeQuestion));
all(".sixdma-own").forEach(makeAlgorithm);

const guide = element(
  "p",
  {},
  "You can edit each code cell here, and run it with its button or with Shift+Enter. ",
  element("a", { href: "../book/python.html" }, "How it works"),
);
const top = element("div", { className: "sixdma-guide" }, guide, ...makeLeftovers(cells));
if (own.length) guide.after(makeSwitch(own));
roots[0].before(top);
