// Bring a view to life. Its controls belong to the host: shell/site.js or shell/notebook.js.
import { listen } from "./handling.js";
import { NARROW, markup } from "./markup.js";
import { patch } from "./patch.js";
import { player } from "./player.js";
import { decode, encode, fieldsOf, initial } from "./state.js";

// What a view holds until its first picture. Its stage is in the place that `markup` gives it.
const EMPTY = '<div class="above"></div><div class="stage"></div><p class="note"></p>';

// Whether the window is too low for the picture and the last control. A header takes some of it.
function isTall(el) {
  const controls = el.parentElement?.querySelector(".inputs, .controls");
  const [top, bottom] = [el.firstElementChild, controls].map(
    (e) => e?.getBoundingClientRect().bottom,
  );
  return bottom - top > innerHeight - 140;
}

function save({ name, text }) {
  const href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// `start` holds what differs from the fields' first values. `show(state, grips)` is called after
// every change, so that the controls follow.
export function mount(view, { name, fields: described, data }, el, { start, show, startWorker }) {
  const fields = fieldsOf(view, described);
  const widget = { fields, state: { ...initial(fields), ...start }, grips: {}, set };
  if (!el.firstElementChild) el.innerHTML = EMPTY;
  const stage = el.querySelector(".stage"); // `el` itself has no box: see css/frame.css
  let [note, result, worker, busy] = ["", null, null, false];
  let [measured, tallest] = [0, 0];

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
    const width = stage.clientWidth;
    const drawn = markup(view, widget.state, data, {
      fields,
      narrow: width > 0 && width < NARROW,
      width,
      result,
      playing: clock.playing,
      note,
    });
    widget.grips = drawn.grips;
    patch(el, drawn.html);
    el.classList.add("ready");
    // The words keep the most room that they have needed, so that a slider stays under the hand.
    if (width === measured) tallest = Math.max(tallest, el.querySelector(".readout").offsetHeight);
    else [measured, tallest] = [width, 0];
    el.style.setProperty("--readout", `${tallest}px`);
    el.classList.toggle("tall", isTall(el));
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
    if (view.prepare && !result) el.querySelector(".note").textContent = words;
    draw();
  }

  function adopt(state) {
    widget.state = state;
    refresh();
    show(state, widget.grips);
  }

  // Take a whole state, unless the view objects to it.
  function replace(wanted) {
    const state = { ...initial(fields), ...wanted };
    const why = view.object?.(state);
    note = why ? `Refused: ${why}` : "";
    clock.playing &&= view.play.ambient;
    adopt(why ? widget.state : state);
  }

  // `by` names the grip that made the change, or is "control". The reader's hand stops a playback.
  function set(changes, by) {
    if (by) note = "";
    if (by && by !== "camera" && !view.play?.ambient) clock.playing = false;
    const state = { ...widget.state, ...changes };
    adopt({ ...state, ...view.settle?.(state, widget.state, by) });
  }

  const clock = player(stage, view.play ?? {}, (seconds) => {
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
    reset: () => replace({}),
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
    setTimeout(() => el.closest(".sixdma-widget")?.scrollIntoView(), 300);
  }

  el.classList.add("view");
  listen(el, widget);
  const sizer = new ResizeObserver(() => requestAnimationFrame(draw));
  sizer.observe(stage);
  addEventListener("resize", draw);
  clock.playing =
    Boolean(view.play?.ambient) && !matchMedia("(prefers-reduced-motion: reduce)").matches;
  restore();
  adopt(widget.state);
  return {
    replace,
    // A control's new value, or the reason that it has none.
    control(key, value, why) {
      if (!why) return set({ [key]: value }, "control");
      note = `Refused: ${why}`;
      adopt(widget.state);
    },
    close() {
      clock.close();
      sizer.disconnect();
      removeEventListener("resize", draw);
      worker?.terminate();
    },
  };
}
