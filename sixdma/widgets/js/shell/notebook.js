// A view in a notebook: keep it in step with its ipywidgets controls, and with its state in Python.
import { paint } from "../drawing/svg.js";
import { mount } from "./mount.js";
import { objection, snap } from "./state.js";

// Give the sliders what ipywidgets does not. They may appear after the view.
function improveSliders(el, colourOf, tries = 100) {
  const box = el.closest(".sixdma-widget")?.querySelector(".controls");
  if (!box) return tries && setTimeout(improveSliders, 100, el, colourOf, tries - 1);

  function describe() {
    for (const [row, control] of [...box.children].entries()) {
      const handle = control.querySelector(".noUi-handle, .ui-slider-handle"); // versions 8 and 7
      if (!handle) continue;
      handle.role = "slider";
      handle.ariaLabel = control.querySelector("label").textContent;
      handle.ariaValueNow = control.querySelector(".widget-readout").textContent.replace("−", "-");
      if (colourOf(row)) handle.style.setProperty("--knob", paint(colourOf(row)));
    }
  }
  describe();
  new MutationObserver(describe).observe(box.parentElement, { childList: true, subtree: true });

  // Version 8 takes a typed number only on Enter.
  box.addEventListener("focusout", ({ target }) => {
    if (target.matches(".widget-readout"))
      target.dispatchEvent(new KeyboardEvent("keydown", { keyCode: 13, bubbles: true }));
  });
}

// A control's value has two copies outside the state: in the control, and in a trait of the view.
// A `jslink` between them would need a model that no view asks for, which a front end may not load.
async function copiesOf(model) {
  const pairs = Object.entries(model.get("control_models")).map(async ([key, [id, trait]]) => [
    { key, trait, owner: await model.widget_manager.get_model(id) },
    { key, trait: key, owner: model },
  ]);
  return (await Promise.all(pairs)).flat();
}

export async function connect(view, startWorker, model, el) {
  const copies = await copiesOf(model);
  const [name, fields, data] = ["name", "fields", "data"].map((key) => model.get(key));
  const keys = Object.keys(fields);
  let [state, grips, sending] = [model.get("state"), {}, false];
  const unsent = () =>
    keys.some((key) => JSON.stringify(state[key]) !== JSON.stringify(model.get("state")[key]));
  // The state keeps exact values, and the controls get the nearest that they have. A slider of
  // version 8 answers each value with its own, which may have a rounding error.
  const differs = ({ key, trait, owner }) =>
    !(Math.abs(owner.get(trait) - snap(fields[key], state[key])) < 1e-9);

  function send() {
    const stale = copies.filter(differs);
    const owners = new Set(stale.map(({ owner }) => owner));
    if (unsent()) owners.add(model);
    sending = true;
    model.set("state", state);
    for (const { key, trait, owner } of stale) owner.set(trait, snap(fields[key], state[key]));
    sending = false;
    for (const owner of owners) owner.save_changes();
  }

  // A state that came from Python gets no answer, which could overwrite a later one there.
  function show(whole, drawn) {
    [state, grips] = [Object.fromEntries(keys.map((key) => [key, whole[key]])), drawn];
    if (unsent()) queueMicrotask(send);
  }

  function read({ key, trait, owner }) {
    const value = owner.get(trait);
    widget.control(key, snap(fields[key], value), objection(key, fields[key], value));
    queueMicrotask(send); // later, because a slider ignores a value while it reports its own
  }

  const setBefore = copies.filter(differs);
  const widget = mount(view, { name, fields, data }, el, { start: state, show, startWorker });
  setBefore.forEach(read);

  const closers = copies.map((copy) => {
    const listener = [`change:${copy.trait}`, () => !sending && differs(copy) && read(copy)];
    copy.owner.on(...listener);
    return () => copy.owner.off(...listener);
  });
  model.on("change:state", () => unsent() && widget.replace(model.get("state")));
  improveSliders(
    el,
    (row) =>
      Object.values(grips).find((grip) => grip.keys.some((key) => fields[key].row === row))?.colour,
  );
  return () => [...closers, widget.close].forEach((close) => close());
}
