// Small pieces of SVG, as text. A point is [x, y], with y down. Colours are variables of css/frame.css.
import { spaced } from "../mathematics/model.js";

export const USERS = ["blue", "orange", "green", "red", "pink", "sky"];

export const escaped = (text) => String(text).replace(/[&<>"]/g, (c) => `&#${c.charCodeAt(0)};`);
export const paint = (colour) => (colour === "none" ? colour : `var(--${colour})`);
export const coordinates = (points) =>
  points.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" ");
export const offset = ([x, y], right, down) => [x + right, y + down];

// The point at an angle from the right, anticlockwise, and the arc between two such angles.
export const polar = (middle, radius, angle) =>
  offset(middle, radius * Math.cos(angle), -radius * Math.sin(angle));
export const arc = (middle, radius, from, to) =>
  spaced(from, to, 40).map((angle) => polar(middle, radius, angle));

// Nested lists of pieces as one text, without those that a condition has left out.
export const joined = (parts) => parts.flat(9).filter(Boolean).join("");

// Words stand over all the lines, so that none strikes through them, and grips over the words.
function layered(parts) {
  const [words, grips] = [[], []];
  const rest = joined(parts)
    .replace(/<text .*?<\/text>/gs, (found) => (words.push(found), ""))
    .replace(/<g data-grip=.*?<\/g>/gs, (found) => (grips.push(found), ""));
  return `<g>${rest}</g><g>${words.join("")}</g><g>${grips.join("")}</g>`;
}

// A picture with its origin in the middle. A mouse on its background drags the grip `surface`, or,
// with `orbit`, the camera. Unless it is to `crop`, a grip near its edge may stand out over it.
// With `sideways`, a finger on the background drags the grip too, and scrolls only up and down.
export function picture(
  alternative,
  [width, height],
  parts,
  { surface, sideways, orbit, crop = orbit } = {},
) {
  const how = orbit ? 'data-orbit tabindex="0"' : surface ? `data-surface="${surface}"` : "";
  return `<svg class="picture" viewBox="${-width / 2} ${-height / 2} ${width} ${height}" role="group"
    style="max-width:${1.25 * width}px;overflow:${crop ? "hidden" : "visible"}" aria-label="${escaped(alternative)}" ${how}${sideways ? " data-sideways" : ""}>${layered(parts)}</svg>`;
}

export const faded = (opacity, ...parts) => `<g opacity="${opacity}">${joined(parts)}</g>`;

// With a dark edge, to show on any part of a heat map.
export const outlined = (...parts) =>
  `<g style="filter:drop-shadow(0 0 1px var(--night))">${parts.join("")}</g>`;

export const line = (points, colour, width = 1, dashes = "none") =>
  `<polyline points="${coordinates(points)}" fill="none" stroke="${paint(colour)}" stroke-width="${width}" stroke-dasharray="${dashes}"/>`;

// Many separate lines, as one element.
export const lines = (each, colour, width = 1) =>
  `<path d="${each.map((points) => `M${coordinates(points)}`).join("")}" fill="none" stroke="${paint(colour)}" stroke-width="${width}"/>`;

export const polygon = (points, colour, opacity = 1, edge = "none") =>
  `<polygon points="${coordinates(points)}" fill="${paint(colour)}" fill-opacity="${opacity}" stroke="${paint(edge)}"/>`;

export const circle = ([x, y], radius, colour, edge = "none", width = 1) =>
  `<circle cx="${x.toFixed(1)}" cy="${y.toFixed(1)}" r="${radius.toFixed(1)}" fill="${paint(colour)}" stroke="${paint(edge)}" stroke-width="${width}"/>`;

export const crossMark = (point, colour, size = 5) =>
  lines(
    [1, -1].map((way) => [offset(point, -size, -size * way), offset(point, size, size * way)]),
    colour,
    2.2,
  );

// For words, in place of colours that are too pale to read.
export const legible = (colour) =>
  ({ orange: "amber", pattern: "amber", sky: "blue" })[colour] ?? colour;

// `text` is plain words, or [letter, subscript, further words].
export function label([x, y], text, colour = "ink", anchor = "middle", turn = 0) {
  const [main, low, rest = ""] = [text].flat().map(escaped);
  const after = low ? `<tspan class="low" dy="4">${low}</tspan><tspan dy="-4">${rest}</tspan>` : "";
  return `<text transform="translate(${x.toFixed(1)} ${y.toFixed(1)}) rotate(${turn})" text-anchor="${anchor}" fill="${paint(legible(colour))}">${main}${after}</text>`;
}

export function arrow(from, to, colour, width = 2, text = "") {
  const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
  const [u, v] = [0, 1].map((i) => (to[i] - from[i]) / (length || 1));
  const at = (along, aside) => offset(to, along * u - aside * v, along * v + aside * u);
  const head = Math.min(length, 5 + 1.8 * width);
  const tip = polygon([to, at(-head, head / 2.3), at(-head, -head / 2.3)], colour);
  return line([from, at(-head, 0)], colour, width) + tip + (text && label(at(11, 0), text, colour));
}

// Something to take hold of, with the one or two `values` that it sets. Its clear outer disc is for
// fingers.
export function handle(name, [x, y], colour, words, values) {
  const [{ now, min, max }] = values;
  const spoken = values.map((each) => `${each.label}: ${each.now}`).join(", ");
  return `<g data-grip="${name}" tabindex="0" role="slider" aria-label="${escaped(words)}" aria-valuenow="${now}" aria-valuemin="${min}" aria-valuemax="${max}" aria-valuetext="${escaped(spoken)}"
    transform="translate(${x.toFixed(1)} ${y.toFixed(1)})" style="color:${paint(colour)}"><title>${escaped(words)}</title><circle class="reach" r="18"/><circle class="halo" r="11"/><circle class="knob" r="6"/></g>`;
}
