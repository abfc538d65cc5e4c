// A view in a notebook: keep it in step with its ipywidgets controls, and with its state in Python.
import { mount } from "./mount.js";
import { objection, snap } from "./state.js";

// ipywidgets gives a slider's handle no name for a screen reader. It may appear after the view.
function nameSliders(el, tries = 100) {
  const handles = el.closest(".sixdma-widget")?.querySelectorAll(".noUi-handle") ?? [];
  for (const handle of handles)
    handle.ariaLabel = handle.closest(".widget-slider").querySelector("label").textContent;
  if (!handles.length && tries) setTimeout(nameSliders, 100, el, tries - 1);
}

export function connect(view, startWorker, model, el) {
  const [name, fields, data] = ["name", "fields", "data"].map((key) => model.get(key));
  const controls = Object.keys(fields).filter((key) => "row" in fields[key]);
  const same = (a, b) =>
    Object.keys(fields).every((key) => JSON.stringify(a[key]) === JSON.stringify(b[key]));
  let state = model.get("state");
  // The state keeps exact values, and the controls get the nearest that they have.
  const differs = (key) => model.get(key) !== snap(fields[key], state[key]);

  function send() {
    const changes = controls.filter(differs).map((key) => [key, snap(fields[key], state[key])]);
    if (!same(state, model.get("state"))) changes.push(["state", state]);
    for (const [key, value] of changes) model.set(key, value);
    if (changes.length) model.save_changes();
  }

  function show(whole) {
    state = Object.fromEntries(Object.keys(fields).map((key) => [key, whole[key]]));
    queueMicrotask(send); // jslink passes no value back to the control that is being changed
  }

  const start = { ...state };
  for (const key of controls.filter(differs))
    if (!objection(key, fields[key], model.get(key))) start[key] = model.get(key);
  const widget = mount(view, { name, fields, data }, el, { start, show, startWorker });

  for (const key of controls) {
    model.on(`change:${key}`, () => {
      const value = model.get(key);
      if (differs(key)) widget.control(key, value, objection(key, fields[key], value));
    });
  }
  model.on("change:state", () => {
    if (!same(state, model.get("state"))) widget.replace(model.get("state"));
  });
  nameSliders(el);
  return widget.close;
}
