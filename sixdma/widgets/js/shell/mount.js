// Bring a view to life, and keep it and its ipywidgets controls in step.
import { listen } from "./handling.js";
import { NARROW, markup } from "./markup.js";
import { patch } from "./patch.js";
import { player } from "./player.js";
import { decode, encode, fieldsOf, initial, objection, snap } from "./state.js";

function save({ name, text }) {
  const href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// ipywidgets gives a slider's handle no name for a screen reader. It may appear after the view.
function nameSliders(el, tries = 100) {
  const handles = el.closest(".sixdma-widget")?.querySelectorAll(".noUi-handle") ?? [];
  for (const handle of handles)
    handle.ariaLabel = handle.closest(".widget-slider").querySelector("label").textContent;
  if (!handles.length && tries) setTimeout(nameSliders, 100, el, tries - 1);
}

export function mount(view, model, el, startWorker) {
  const [name, controls, data] = ["name", "fields", "data"].map((key) => model.get(key));
  const fields = fieldsOf(view, controls, data);
  const widget = { fields, state: initial(fields), grips: {}, set };
  let [note, result, worker, busy] = ["", null, null, false];

  const ask = (...job) =>
    new Promise((resolve, reject) => {
      worker ??= startWorker();
      const done = new AbortController();
      const settle = (how) => (event) => (done.abort(), how(event));
      worker.addEventListener(
        "message",
        settle((event) => resolve(event.data)),
        done,
      );
      worker.addEventListener(
        "error",
        settle((event) => reject(new Error(event.message ?? "its worker did not start"))),
        done,
      );
      worker.postMessage(job);
    });

  function draw() {
    if (view.prepare && !result) return;
    const narrow = el.clientWidth > 0 && el.clientWidth < NARROW;
    const drawn = markup(view, widget.state, data, {
      narrow,
      width: el.clientWidth,
      result,
      playing: clock.playing,
      note,
    });
    widget.grips = drawn.grips;
    patch(el, drawn.html);
    el.classList.add("ready");
  }

  // While the worker is busy the state may change many times. Only the latest is computed next.
  async function refresh() {
    draw();
    if (!view.prepare || busy) return;
    busy = true;
    try {
      for (let asked; asked !== widget.state || result.partial; draw()) {
        el.ariaBusy = !result?.partial;
        result = await view.prepare((asked = widget.state), data, ask, result);
      }
    } catch (error) {
      clock.playing = false;
      tell(`This could not be computed: ${error.message}.`);
    }
    el.ariaBusy = busy = false;
  }

  function tell(words) {
    note = words;
    if (view.prepare && !result) el.textContent = words;
    draw();
  }

  // The state keeps exact values, and the controls get the nearest that they have.
  function adopt(state) {
    widget.state = state;
    const stale = Object.keys(controls).filter(
      (key) => model.get(key) !== snap(fields[key], state[key]),
    );
    for (const key of stale) model.set(key, snap(fields[key], state[key]));
    if (stale.length) model.save_changes();
    refresh();
  }

  // `by` names the grip that made the change, or is "control". The reader's hand stops a playback.
  function set(changes, by) {
    if (by) note = "";
    if (by && by !== "camera" && !view.play?.ambient) clock.playing = false;
    const state = { ...widget.state, ...changes };
    adopt({ ...state, ...view.settle?.(state, widget.state, by) });
  }

  const clock = player(el, view.play ?? {}, (seconds) => {
    if (busy) return;
    const changes = view.play.tick(widget.state, data, { seconds, result });
    if (!changes) clock.playing = false;
    set(changes);
  });

  const actions = {
    play() {
      clock.playing = !clock.playing;
      set(clock.playing && view.play.start?.(widget.state, data, result));
    },
    reset() {
      [note, clock.playing] = ["", clock.playing && view.play?.ambient];
      adopt(initial(fields));
    },
    link() {
      const address = new URL(`?${encode(name, fields, widget.state)}`, location.href).href;
      tell(`This link restores what you see: ${address}`);
      navigator.clipboard
        ?.writeText(address)
        .catch(() => tell(`Copy this link to restore what you see: ${address}`));
    },
  };
  el.addEventListener("click", (event) => {
    const { action, value } = event.target.closest("button")?.dataset ?? {};
    const button = view.buttons?.[action];
    if (button?.file) save(button.file(widget.state, data, result));
    else if (button) set(button.press(widget.state, data, result, value), "button");
    else actions[action]?.();
  });

  function hear(key) {
    const value = model.get(key);
    if (value === snap(fields[key], widget.state[key])) return;
    const why = objection(key, fields[key], value);
    if (!why) return set({ [key]: value }, "control");
    note = `Refused: ${why}`;
    queueMicrotask(() => adopt(widget.state));
  }

  function restore() {
    try {
      const asked = view.link && decode(name, fields, location.search);
      if (!asked) return;
      const why = view.object?.({ ...widget.state, ...asked });
      if (why) throw new Error(why);
      Object.assign(widget.state, asked);
    } catch (error) {
      note = `This link was refused, so the widget shows its initial state: ${error.message}`;
    }
    setTimeout(() => el.closest(".sixdma-widget")?.scrollIntoView({ block: "center" }), 300);
  }

  for (const key of Object.keys(controls)) {
    model.on(`change:${key}`, () => hear(key));
    if (!objection(key, fields[key], model.get(key))) widget.state[key] = model.get(key);
  }

  el.classList.add("view");
  listen(el, widget);
  nameSliders(el);
  const sizer = new ResizeObserver(() => requestAnimationFrame(draw));
  sizer.observe(el);
  clock.playing =
    Boolean(view.play?.ambient) && !matchMedia("(prefers-reduced-motion: reduce)").matches;
  restore();
  adopt(widget.state);
  return () => {
    clock.close();
    sizer.disconnect();
    worker?.terminate();
  };
}
