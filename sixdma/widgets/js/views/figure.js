// One of the paper's figures. It opens on the build's numbers, and computes new curves after a change.
import { gainAxis, italic, plot, rateAxis, switchLegend } from "../drawing/figure.js";
import { exponentOf, gainInWords, rateInWords, rateUnit } from "../drawing/numbers.js";
import { escaped, joined } from "../drawing/svg.js";
import { command } from "../mathematics/experiment.js";
import { changesOf, drawsDone, knownAtStart, lacking, pointsOf } from "../mathematics/figure.js";
import { gainsOf, meansOf, record, samplesOf, stored } from "../mathematics/figure.js";

const [WIDE, NARROW] = [
  [662, 380],
  [317, 300],
]; // pixels. The widths are for the still, and the heights are also in css/results.css.

// What a state asks for: its changes, the points of the curves that it needs, and the draws done.
function request(state, data, known) {
  const [reading, changes] = [data.readings[state.reading], changesOf(state, data)];
  if (!Object.keys(changes).length) return { reading, changes, changed: false, running: false };
  const points = data.curves.map((curve, c) =>
    state.shown[c] || (state.gain && c === data.lead)
      ? pointsOf(data, reading, curve, changes)
      : [],
  );
  const done = drawsDone(known, points.flat(), data.draws);
  const running = done < data.draws && !state.stopped;
  return { reading, changes, changed: true, points, done, running };
}

// Each curve, with its estimates `now` and, after a change, those from `before` on the same draws.
function curvesOf(state, data, known, { reading, changed, points, done }) {
  function estimates(pointsFor, c) {
    const samples = (each) => samplesOf(known, pointsFor(each), data.values, done);
    return state.gain
      ? gainsOf(samples(data.lead), samples(c), data.student)
      : meansOf(samples(c), data.student);
  }
  return data.curves.map((each, c) => {
    const curve = { ...each, shown: state.shown[c] };
    if (!curve.shown) return curve;
    if (state.gain && c === data.lead) return { ...curve, reference: true };
    const built = stored((state.gain ? reading.gains : reading.means)[c]);
    if (!changed) return { ...curve, built, now: built };
    if (!done) return { ...curve, built, before: built };
    const before = estimates((i) => pointsOf(data, reading, data.curves[i], {}), c);
    return { ...curve, built, before, now: estimates((i) => points[i], c) };
  });
}

// A curve's numbers at the chosen point, in units of 10 to the `exponent`.
function numbers({ label, reference, before, now }, { point, gain }, exponent) {
  if (reference) return "<small>reference</small>";
  if (!now) return "";
  const write = ({ value, high }) =>
    gain
      ? gainInWords(value, high - value)
      : rateInWords(value / 10 ** exponent, (high - value) / 10 ** exponent);
  const [[value, half], name] = [write(now[point]), escaped(label)];
  const tag = Number.isFinite(now[point].value) ? "b" : "small";
  return joined([
    before && `<span class="old" data-quantity="old ${name}">${write(before[point])[0]}</span> → `,
    `<${tag} data-quantity="${name}">${value}</${tag}>`,
    now[point].high > now[point].value &&
      ` <small>± <span data-quantity="margin ${name}">${half}</span></small>`,
  ]);
}

const choice = (action, label, names, chosen) =>
  `<div class="choice" role="group" aria-label="${label}">${names.map((name, i) => `<button type="button" data-action="${action}" data-value="${i}" aria-pressed="${i === chosen}">${escaped(name)}</button>`).join("")}</div>`;

const drawsInWords = (draws) => `${draws.toLocaleString("en")} ${draws === 1 ? "draw" : "draws"}`;

// How many draws the numbers rest on, and the buttons that stop and undo a change.
function progress(data, { reading, changed, done, running }) {
  const words = changed
    ? `<b data-quantity="done">${done}</b> of ${drawsInWords(data.draws)}. The pale curves are the old ones${done ? ", on the same draws" : ""}.`
    : `${escaped(reading.method)}.`;
  const unfinished = changed && done < data.draws;
  const stop = `<button type="button" data-action="stop" ${unfinished ? "" : "hidden"}>${running ? "Stop" : "Continue"}</button>`;
  return `<div class="progress-row" style="--done:${unfinished ? (100 * done) / data.draws : 0}%"><span>${words}</span><div class="buttons">${stop}<button type="button" data-action="reset">Reset</button></div></div>`;
}

function commandOf(data, { reading, changes, changed, done }) {
  if (data.obstacle) return reading.command;
  const settings = Object.entries(changes).map(([field, value]) => [field, `${field}=${value}`]);
  const all = Object.values({ ...reading.changes, ...Object.fromEntries(settings) });
  return command(
    { ...data, ...reading, changes: all },
    changed ? done || data.draws : reading.draws,
  );
}

// What a reader could take for a fault.
function remarks(state, data, { changes }) {
  const polarization = changes.polarization ?? data.readings[0].scenario?.polarization;
  return [
    data.obstacle,
    !state.shown.includes(true) && "Every curve is hidden. Choose one in the legend.",
    polarization === "horizontal" &&
      "A horizontal receiver gets nothing from a vertical dipole, so the rate starts at 0. The gradients are then 0 too, and Algorithm 2 rotates no sub-array unless it ignores polarization.",
    state.gain &&
      "The book's tables of the paper's percentages use five times the draws of this chart, so they differ a little from these gains.",
    "region_wavelengths" in changes &&
      "A larger region also puts the sub-arrays farther apart, so the fixed arrays change too.",
  ].filter(Boolean);
}

export default {
  own: { stopped: { value: false } },
  settle: (_, __, by) => (by === "control" ? { stopped: false } : {}),
  buttons: {
    reading: { press: (_, __, ___, value) => ({ reading: Number(value), stopped: false }) },
    gain: { press: (_, __, ___, value) => ({ gain: value === "1" }) },
    // A curve that is shown again may lack draws, so the computation goes on.
    curve: {
      press: ({ shown, stopped }, _, __, c) => ({
        shown: shown.with(c, !shown[c]),
        stopped: stopped && shown[c],
      }),
    },
    stop: { press: ({ stopped }) => ({ stopped: !stopped }) },
  },
  async prepare(state, data, ask, last) {
    const known = last?.known ?? (data.obstacle ? new Map() : knownAtStart(data));
    const { reading, points, done, running } = request(state, data, known);
    if (running) {
      const wanted = lacking(known, points.flat(), done);
      const results = await ask("solvePoints", wanted, reading.seed, done);
      record(known, wanted, results, reading.zeroRate);
    }
    return { known, partial: running };
  },
  draw(state, data, { grip, narrow, width, result: { known } }) {
    const asked = request(state, data, known);
    const curves = curvesOf(state, data, known, asked);
    const valuesOf = (...lists) =>
      lists.flatMap((list) => list?.map(({ value }) => value) ?? []).filter(Number.isFinite);
    // The build's numbers count too, so that the axis rests while the first draws come in.
    const drawn = curves.flatMap(({ built, before, now }) => valuesOf(built, before, now));
    const leading = data.curves[data.lead].name;
    const up = state.gain ? gainAxis(drawn, leading) : rateAxis(drawn);

    const here = curves.flatMap(({ before, now }) =>
      [before, now].map((e) => e?.[state.point].value),
    );
    const largest = Math.max(0, ...here.filter(Number.isFinite));
    const exponent = up.exponent ?? (largest && !state.gain ? exponentOf(largest) : 0);
    const where = data.where.replace("{}", String(data.values[state.point]).replace("-", "−"));
    const what = state.gain
      ? `gain of ${leading} over each scheme`
      : `sum rate in ${rateUnit(exponent)}`;
    const [usualWidth, height] = narrow ? NARROW : WIDE;
    const size = [width || usualWidth, height];
    const readings = data.readings.map((reading) => reading.name);
    const words = commandOf(data, asked);
    const entries = curves.map((curve, c) => ({
      ...curve,
      name: state.gain && c !== data.lead ? `over ${curve.name}` : curve.name,
      numbers: numbers(curve, state, exponent),
    }));
    return {
      heading: `<div class="paper-figure">
          <div class="heading"><b>Figure ${data.number}.</b> ${escaped(data.subject)}</div>
          <div class="choices">${choice("reading", "Reading", readings, state.reading)}${data.readings[0].gains ? choice("gain", "Quantity", ["Sum rate", "Gain"], Number(state.gain)) : ""}</div>
        </div>`,
      panels: [
        `<div class="panel full paper-figure">
          ${plot({ ...data, heading: `Figure ${data.number}. ${data.subject}` }, curves, up, { size, point: state.point, grip, where })}
        </div>`,
      ],
      more: [
        `<div class="panel full paper-figure">
          <div class="where" aria-live="${asked.running ? "off" : "polite"}"><b>At ${italic(escaped(where), "i")}:</b> ${escaped(what)}, ${asked.changed ? "old&nbsp;→&nbsp;new, " : ""}±&nbsp;95%&nbsp;interval</div>
          ${switchLegend(entries)}
          ${progress(data, asked)}
        </div>`,
      ],
      words:
        remarks(state, data, asked)
          .map((each) => `${escaped(each)} `)
          .join("") +
        (words
          ? `<code data-command>${escaped(words).replace(/\S+/g, "<span>$&</span>")}</code>`
          : ""),
    };
  },
};
