// A widget's controls as plain HTML, for the site. They stay disabled until shell/site.js starts.
import { escaped } from "../drawing/svg.js";

// A number with the decimals of its field's step.
export const written = ({ step }, value) =>
  value.toFixed(Math.max(0, Math.ceil(-Math.log10(step) - 1e-9)));

function input([key, field]) {
  const { label, value, min, max, step, options, kind } = field;
  const [name, words] = [`data-key="${escaped(key)}" autocomplete="off"`, escaped(label)];
  if (kind === "switch")
    return `<label class="switch"><input type="checkbox" ${name}${value ? " checked" : ""}>${words}</label>`;
  if (options) {
    const list = options.map(
      (each, i) =>
        `<option value="${i}"${i === value ? " selected" : ""}>${escaped(each)}</option>`,
    );
    return `<label><span>${words}</span><select ${name}>${list.join("")}</select></label>`;
  }
  const limits = `${name} min="${min}" max="${max}" step="${step}" value="${written(field, value)}"`;
  return `<div class="slider"><span>${words}</span><input type="range" aria-label="${words}" ${limits}><input type="number" aria-label="${words}, as a number" ${limits}></div>`;
}

export const inputs = (fields) =>
  `<fieldset class="inputs" aria-label="Controls" disabled>${Object.entries(fields)
    .filter(([, field]) => "row" in field)
    .toSorted(([, a], [, b]) => a.row - b.row)
    .map(input)
    .join("")}</fieldset>`;
