// A view on the site: it takes over its still, and the plain controls of shell/inputs.js.
import { paint } from "../drawing/svg.js";
import { written } from "./inputs.js";
import { mount } from "./mount.js";
import { objection, snap } from "./state.js";

export function connect(view, startWorker, description, root) {
  const { fields } = description;
  const box = root.querySelector(".inputs");
  const shown = new Map();

  // Only a new value is written, so that a wave that plays does not erase what is being typed.
  function show(state, grips) {
    for (const input of box.elements) {
      const { key } = input.dataset;
      const value = snap(fields[key], state[key]);
      if (shown.get(input) === value) continue;
      shown.set(input, value);
      if (input.type === "checkbox") input.checked = value;
      else input.value = written(fields[key], value);
      const grip = Object.values(grips).find(({ keys }) => keys.includes(key));
      if (grip) input.style.setProperty("--knob", paint(grip.colour));
    }
  }

  const stills = [...root.querySelectorAll(".view")];
  const el = stills.find((each) => getComputedStyle(each).display !== "none");
  for (const other of stills) if (other !== el) other.remove();
  el.className = "view";
  const widget = mount(view, description, el, { show, startWorker });

  function read(input) {
    const { key } = input.dataset;
    const field = fields[key];
    shown.delete(input);
    if (input.type === "checkbox") return widget.control(key, input.checked);
    const value = input.value === "" ? "" : Number(input.value);
    const why = objection(field.label, { ...field, step: 0 }, value);
    widget.control(key, snap(field, value), why);
  }
  // A typed number counts once it is complete: on Enter, or on leaving its box.
  box.addEventListener("input", ({ target }) => target.type === "number" || read(target));
  box.addEventListener("change", ({ target }) => target.type === "number" && read(target));
  box.disabled = false;
}
