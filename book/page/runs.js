// What a reader sees of a run: Stop, a progress bar, a line of status, and the output.
import { drawChart } from "./chart.js";
import { button, element, verdict } from "./elements.js";
import { ask, stop } from "./python.js";

const megabytes = (bytes) => (bytes / 1e6).toFixed(0);

// `starters` are the buttons that start a run. `listen` gets every message too.
export function runs(starters, listen) {
  const status = element("span", { className: "sixdma-status", role: "status" });
  const progress = element("progress", { hidden: true, ariaLabel: "Loading Python" });
  const stopper = Object.assign(button("Stop", stop, "stop"), { hidden: true });
  const output = element("div", { className: "sixdma-output", ariaLive: "polite" });
  let [busy, cell] = [false, null];

  const note = (text) => output.append(element("p", { className: "sixdma-note" }, text));
  const say = (text) => status.textContent !== text && (status.textContent = text);

  function setBusy(now) {
    if (!now && document.activeElement === stopper) starters[0].focus();
    [busy, stopper.hidden] = [now, !now];
    for (const starter of starters) starter.ariaDisabled = String(now);
  }

  function finish(text) {
    setBusy(false);
    say(text);
  }

  const show = {
    waiting: () => say("Waiting for another cell…"),
    loading({ loaded, total }) {
      if (loaded < total) Object.assign(progress, { max: total, value: loaded });
      else progress.removeAttribute("value");
      if (!total) say("Loading Python…");
      else say(loaded < total ? `Loading Python, ${megabytes(total)} MB…` : "Starting Python…");
    },
    ready: () => say("Running…"),
    running: (message) => say(`Running cell ${(cell = message.cell)}…`),
    text({ text }) {
      if (!output.lastChild?.matches(".sixdma-text"))
        output.append(element("pre", { className: "sixdma-text" }));
      output.lastChild.append(text);
    },
    note: ({ text }) => note(text),
    chart: (message) => output.append(drawChart(message, output.parentNode.clientWidth - 24)),
    verdict: ({ passed, text }) => output.append(verdict(passed, text)),
    error({ text, file, line }) {
      const title = element("b", {}, file ? `Error on line ${line} of ${file}\n` : "Error\n");
      output.append(element("pre", { className: "sixdma-error" }, title, text));
    },
    done: () => finish(output.hasChildNodes() ? "" : "Done."),
    stopped: () => finish(cell ? `Stopped in cell ${cell}. Does every loop end?` : "Stopped."),
    crashed({ reason }) {
      note(`Python has ended (${reason}). The next run starts it again.`);
      finish("");
    },
    unavailable({ reason }) {
      note(`Python cannot run here, because ${reason}. Try again, or download the chapter.`);
      finish("");
    },
  };

  return {
    controls: [stopper, progress, status],
    output,
    clear() {
      if (busy) stop();
      output.replaceChildren();
      say("");
    },
    start(request) {
      if (busy) return;
      cell = null;
      output.replaceChildren();
      setBusy(true);
      ask(request, (message) => {
        progress.hidden = message.kind !== "loading";
        show[message.kind]?.(message);
        listen(message, request);
      });
    },
  };
}
