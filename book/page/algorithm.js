// The last chapter's panel: which functions the reader has written, a run of them, and their file.
import { button, description, element } from "./elements.js";
import { runs } from "./runs.js";
import * as store from "./store.js";

function save(text) {
  const href = URL.createObjectURL(new Blob([text], { type: "text/x-python" }));
  element("a", { href, download: "my_algorithm.py" }).click();
}

export function makeAlgorithm(root) {
  const chapters = description(root);
  const names = chapters.flatMap((chapter) => chapter.names);
  const start = (task) => () => run.start({ task, written: store.written() });
  const starters = [
    button("Run my Algorithm 2", start("compare"), "primary"),
    button("Download my_algorithm.py", start("file")),
  ];
  const run = runs(starters, (message) => message.kind === "file" && save(message.text));
  const [count, list] = [element("p", { role: "status" }), element("dl")];
  const bar = element("div", { className: "sixdma-bar" }, ...starters, ...run.controls);
  root.replaceChildren(element("div", { className: "sixdma-frame" }, count, list, bar), run.output);

  store.watch(() => {
    const written = store.written();
    const done = names.filter((name) => name in written).length;
    const rest = done < names.length ? " For the others, the book's functions are used." : "";
    count.replaceChildren(element("b", {}, `You have written ${done} of ${names.length}.`), rest);
    const link = (address, name) =>
      element(
        "a",
        {
          href: `${address}#function-${name}`,
          className: name in written ? "passed" : "",
          onclick: () => store.setWriting(true),
        },
        name in written ? `✓ ${name}` : name,
      );
    list.replaceChildren(
      ...chapters.flatMap(({ address, title, names }) => [
        element("dt", {}, title),
        element("dd", {}, ...names.map((name) => link(address, name))),
      ]),
    );
  });
}
