// A widget's state is a flat record. Its `fields` give each entry's first value and its limits:
// {value, min, max, step} for a number, or {value} alone for a switch or for a view's own notes.
import { clamp } from "../mathematics/model.js";

// A view's own fields, and those that Python describes.
export const fieldsOf = ({ own }, described) => ({ ...own, ...described });

export const initial = (fields) =>
  Object.fromEntries(Object.entries(fields).map(([key, { value }]) => [key, value]));

const isSwitch = (field) => field.kind === "switch";
const shared = (field) => isSwitch(field) || "min" in field;

// The nearest value that a field's slider has. An angle that `wraps` goes round.
export function snap(field, value) {
  if (!("min" in field)) return value;
  const { min, max, step, wraps } = field;
  const outside = value < min || value > max;
  const inside =
    wraps && outside
      ? value - (max - min) * Math.floor((value - min) / (max - min))
      : clamp(value, min, max);
  return Number((Math.round(inside / step) * step).toFixed(9));
}

// Why a value makes no sense, or nothing if it does.
export function objection(key, field, value) {
  const given = `${key} is “${String(value).slice(0, 40)}”`;
  if (isSwitch(field))
    return typeof value === "boolean" ? "" : `${given}, but must be true or false.`;
  const whole = field.step >= 1;
  const sound =
    typeof value === "number" &&
    value >= field.min &&
    value <= field.max &&
    (!whole || Number.isInteger(value));
  return sound
    ? ""
    : `${given}, but must be a ${whole ? "whole " : ""}number from ${field.min} to ${field.max}.`;
}

// A link leaves out a field's first value. If that has changed, `omitted` is the one that links mean.
const omitted = (field) => field.omitted ?? field.value;

// The query of a link.
export function encode(name, fields, state) {
  const changed = Object.entries(fields)
    .filter(([key, field]) => shared(field) && snap(field, state[key]) !== omitted(field))
    .map(([key, field]) => [key, snap(field, state[key])]);
  return new URLSearchParams([["widget", name], ...changed]).toString();
}

// What a link asks of this widget, or null if it is for another. Throws if any of it makes no sense.
export function decode(name, fields, query) {
  const entries = [...new URLSearchParams(query)];
  if (!entries.some(([key, text]) => key === "widget" && text === name)) return null;
  const changes = {};
  for (const [key, text] of entries) {
    if (key === "widget" || key.startsWith("utm_")) continue; // mail programs add the second kind
    if (!Object.hasOwn(fields, key) || !shared(fields[key]))
      throw new Error(`there is no setting “${key.slice(0, 40)}”.`);
    if (key in changes) throw new Error(`${key} is given twice.`);
    changes[key] = /^(true|false|-?(0|[1-9]\d*)(\.\d+)?)$/.test(text) ? JSON.parse(text) : text;
    const why = objection(key, fields[key], changes[key]);
    if (why) throw new Error(why);
  }
  const moved = Object.entries(fields).filter(([, field]) => "omitted" in field);
  return { ...Object.fromEntries(moved.map(([key, field]) => [key, field.omitted])), ...changes };
}

const WAYS = [
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
  [1, 1],
  [1, -1],
  [-1, 1],
  [-1, -1],
];

// Drag a grip: search its one or two `keys` for the values that bring `at(state)` nearest to
// `target`. So a view says only where a grip is drawn, and never has to invert its own drawing.
// Within two steps of a multiple of its `detent`, such as a right angle, a grip takes that value.
export function follow({ keys, at, level, detent }, state, fields, target) {
  const miss = (trial) => {
    const [x, y] = at(trial);
    return (x - target[0]) ** 2 + (level ? 0 : (y - target[1]) ** 2);
  };
  let [best, least] = [state, miss(state)];
  for (let stride = 8; stride >= 1;) {
    const from = best;
    for (const way of WAYS.slice(0, keys.length > 1 ? 8 : 2)) {
      const trial = { ...from };
      keys.forEach(
        (key, i) =>
          (trial[key] = snap(fields[key], from[key] + way[i] * stride * fields[key].step)),
      );
      const distance = miss(trial);
      if (distance < least - 1e-9) [best, least] = [trial, distance];
    }
    if (best === from) stride /= 2;
  }
  const held = (key) => {
    const nearest = detent * Math.round(best[key] / detent);
    const near = Math.abs(nearest - best[key]) <= 2 * fields[key].step;
    return near ? snap(fields[key], nearest) : best[key];
  };
  return Object.fromEntries(keys.map((key) => [key, held(key)]));
}
