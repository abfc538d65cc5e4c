// A box that takes a number. It needs no Python: the page holds the verdict on every range.
import { element, verdict } from "./elements.js";
import { parseNumber } from "./number.js";
import * as store from "./store.js";

const NO_NUMBER = "Write one number, such as 0.75, −2 or 3/4. Compute a root or a formula first.";

export function makeQuestion({ name, label, unit, replies }) {
  const key = `answer/${name}`;
  const input = element("input", { type: "text", size: 9, autocomplete: "off", spellcheck: false });
  const output = element("div", { role: "status" });
  const field = element("label", {}, label, element("span", {}, input, unit));
  const submit = element("button", { className: "primary" }, "Check");
  const form = element("form", { className: "sixdma-answer" }, field, submit, output);

  function check() {
    const number = parseNumber(input.value, unit);
    const reply = replies.find(([low, high]) => low <= number && number <= high);
    const [passed, text] = reply?.slice(2) ?? [false, NO_NUMBER];
    output.replaceChildren(verdict(passed, text));
    return passed;
  }

  input.addEventListener("input", () => {
    output.replaceChildren();
    store.write(key, input.value ? { text: input.value } : null);
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    store.write(key, { text: input.value, passed: check() });
  });
  input.value = store.read(key)?.text ?? "";
  if (store.read(key)?.passed) check();
  return form;
}
