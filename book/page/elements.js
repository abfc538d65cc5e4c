// Make elements. A string among the children is always text, and never markup.

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const button = (textContent, onclick, className = "") =>
  element("button", { type: "button", textContent, onclick, className });

// What book/cells.py has put into an element.
export const description = (parent) =>
  JSON.parse(parent.querySelector(":scope > script[type='application/json']").textContent);

// A check's message, with the names between backticks set as code.
export const verdict = (passed, text) =>
  element(
    "div",
    { className: `sixdma-verdict ${passed ? "passed" : "failed"}` },
    ...text.split(/`(\w[^`\n]*)`/).map((part, i) => (i % 2 ? element("code", {}, part) : part)),
  );
