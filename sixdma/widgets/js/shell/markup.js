// A view as HTML. This needs no browser, so the book also uses it for the still that stands in first.
//
// A view is an object with:
//   own      fields that Python does not describe: constants, and the traces of playing
//   draw     (state, data, {grip, narrow, width, result}) → {heading, panels, more, words}.
//            `panels` are one row, which stays in view above the controls; on a phone, only the first
//            of them stays. `more` panels stand under them.
//   buttons  each {label, press(state, data, result, value) → changes} or {label, file(state, data, result)}
//            One with no label is drawn by the view.
//   play     {pace, tick(state, data) → changes or null, start(state, data) → changes}, and so on.
//            A view without it draws all of its buttons itself, with `data-action` and `data-value`.
//   settle   (state, before) → further changes that follow from a change
//   object   (state) → why this state makes no sense, if its fields' limits cannot tell
//   prepare  async (state, data, ask, last) → the `result`, with `ask` for jobs in the worker.
//            While that is `partial`, it is called again.
//   link     whether to offer a link to the state
import { escaped, handle } from "../drawing/svg.js";
import { snap } from "./state.js";

export const NARROW = 520; // pixels; css/frame.css has the same limit

const button = (action, words) =>
  `<button type="button" data-action="${action}">${escaped(words)}</button>`;

function buttonRows(view, playing) {
  const [go, halt] = view.play.labels ?? ["Play", "Pause"];
  const own = Object.entries(view.buttons ?? {}).filter(([, each]) => each.label);
  const row = (preset) =>
    own
      .filter(([, each]) => !each.preset === !preset)
      .map(([key, each]) => button(key, each.label))
      .join("");
  return `<div class="buttons">${button("play", playing ? halt : go)}${row(false)}${button("reset", "Reset")}${view.link ? button("link", "Copy a link") : ""}</div>
    <div class="buttons presets">${row(true)}</div>`;
}

// The HTML, and the grips that were drawn in it.
export function markup(view, state, data, { fields, narrow, width, result, playing, note = "" }) {
  const grips = {};
  function grip(name, { keys, at, colour, label, level = false, detent }) {
    grips[name] = { keys, at, level, detent, colour };
    const values = keys.map((key) => ({ ...fields[key], now: snap(fields[key], state[key]) }));
    return handle(name, at(state), colour, label, values);
  }
  const drawn = view.draw(state, data, { grip, narrow, width, result });
  const { heading = "", panels, more = [], words } = drawn;
  const staying = narrow ? 1 : panels.length;
  const html = `<div class="above">${heading}</div><div class="stage panels">${panels.slice(0, staying).join("")}</div>
    <div class="more panels">${[...panels.slice(staying), ...more].join("")}</div>
    <p class="readout" aria-live="${playing || result?.partial ? "off" : "polite"}">${words}</p>
    ${view.play ? buttonRows(view, playing) : ""}
    <p class="note" role="status">${escaped(note)}</p>`;
  return { html, grips };
}
