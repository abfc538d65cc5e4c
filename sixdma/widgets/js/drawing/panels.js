// The HTML around the pictures. Titles and names are markup: escape what a user wrote.
import { clamp } from "../mathematics/model.js";
import { escaped, legible, paint } from "./svg.js";

export const fixed = (value, digits) =>
  value
    .toFixed(digits)
    .replace(/^-(?=[0.]*$)/, "")
    .replace("-", "−");

// A number that a reader, or a test, can find by name.
export const quantity = (name, value, digits = 3) =>
  `<b data-quantity="${escaped(name)}">${Number.isFinite(value) ? fixed(value, digits) : "none"}</b>`;

// A word in the colour of the thing that it names.
export const tinted = (words, colour) => `<b style="color:${paint(legible(colour))}">${words}</b>`;

// `size` is "full", "most", "half" or "third" of a row.
export const panel = (title, body, size = "half") =>
  `<div class="panel ${size}">${title && `<div class="title">${title}</div>`}${[body].flat().join("")}</div>`;

// A labelled bar. `from` and `to` are shares of the track, and so is the optional `interval`.
export function bar(name, number, from, to, colour, interval = null) {
  const span = (kind, ends, style = "") => {
    const [low, high] = ends.map((end) => 100 * clamp(end, 0, 1)).toSorted((a, b) => a - b);
    return `<i class="${kind}" style="left:${low.toFixed(2)}%;width:${(high - low).toFixed(2)}%;${style}"></i>`;
  };
  const parts =
    span("fill", [from, to], `background:${paint(colour)}`) + span("zero", [from, from]);
  return `<div class="bar"><span>${name}</span>${number}<div class="track">${parts}${interval ? span("interval", interval) : ""}</div></div>`;
}

// What each line of a chart is: entries of [words, colour, CSS border style].
export const legend = (entries) =>
  `<div class="legend">${entries.map(([words, colour, style = "solid"]) => `<span><i style="border-top:3px ${style} ${paint(colour)}"></i>${words}</span>`).join("")}</div>`;
