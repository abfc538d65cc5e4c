// A result figure that the reader makes: its intervals narrow as the draws are computed.
import { chart, ticks } from "../drawing/chart.js";
import { coloured, gainAxis, marker, rateAxis, stroke, switchLegend } from "../drawing/figure.js";
import { gainInWords, rateInWords } from "../drawing/numbers.js";
import { panel, quantity } from "../drawing/panels.js";
import { escaped, line, picture, polygon } from "../drawing/svg.js";
import { command, recipe, samples, table } from "../mathematics/experiment.js";
import { clamp } from "../mathematics/model.js";
import { gain, mean } from "../mathematics/statistics.js";

const FEWEST = 4;

const numbersOf = (curves, ...keys) =>
  curves
    .flatMap(({ estimates }) => estimates.flatMap((each) => keys.map((key) => each[key])))
    .filter(Number.isFinite);

// The means choose the scale, and the axis holds all of each band that is above zero.
function axisOfRates(curves) {
  const logarithmic = rateAxis(numbersOf(curves, "value")).warp;
  const ends = numbersOf(curves, "low", "value", "high").filter((rate) => rate > 0);
  return rateAxis(logarithmic ? ends : [0, ...ends]);
}

// Each curve has a `style`, and `estimates` with one for each value.
function plot(state, { values, title }, curves, up, { name, size, grip }) {
  const [first, last] = [values[0], values.at(-1)];
  const room = 0.035 * (last - first);
  const across = { from: first - room, to: last + room, title, ticks: ticks(first, last, 7) };
  const axes = chart(size, across, { margin: 52, ...up });
  const chosen = (s) => values[clamp(s.point, 0, values.length - 1)];
  const points = (estimates, key) =>
    estimates.flatMap((each, i) =>
      Number.isFinite(each[key]) ? [axes.at(values[i], clamp(each[key], up.from, up.to))] : [],
    );
  const stacked = curves.toSorted((a, b) => a.style.layer - b.style.layer);
  return picture(
    up.title,
    size,
    [
      axes.frame,
      line(
        [up.from, up.to].map((y) => axes.at(chosen(state), y)),
        "faint",
        1.2,
        "4 4",
      ),
      stacked.map(({ style, estimates }) => {
        const band = [...points(estimates, "low"), ...points(estimates, "high").toReversed()];
        return coloured(style, polygon(band, "curve", 0.3 / Math.max(3, curves.length)));
      }),
      stacked.map(({ style, estimates }) => {
        const means = points(estimates, "value");
        return coloured(
          style,
          stroke(means, style),
          means.map((at) => marker(at, style, 0.85)),
        );
      }),
      grip(name, {
        keys: ["point"],
        level: true,
        at: (s) => axes.at(chosen(s), up.to),
        colour: "ink",
        label: "The selected point",
      }),
    ],
    { surface: name },
  );
}

// An estimate and the half-width of its interval.
function written(inWords, name, { value, high }) {
  const [number, half] = inWords(value, high - value);
  return `<b data-quantity="${name}">${number}</b>${half && ` <small>± ${half}</small>`}`;
}

const ASIDE = new Set(["point", "done", "draws"]); // these change no curve's numbers

export default {
  link: true,
  settle(state, before) {
    if (Object.keys(state).some((key) => !ASIDE.has(key) && state[key] !== before[key]))
      return { done: FEWEST };
    return { done: Math.min(state.done, state.draws) };
  },
  object: ({ done, draws }) => (done > draws ? "done must not be more than draws." : ""),
  async prepare(state, data, ask, last) {
    const plan = recipe(state, data);
    const key = JSON.stringify(plan);
    const rates = key === last?.key ? last.rates.slice(0, state.done) : [];
    const schemes = plan.names.map((name) => data.schemes[name]);
    // One more draw at a time, so that a long run from a link is seen to grow.
    const wanted = Math.min(state.done, Math.max(FEWEST, rates.length + 1));
    while (rates.length < wanted)
      rates.push(
        await ask("sweepDraw", plan.scenarios, schemes, plan.printed, plan.seed, rates.length),
      );
    return { key, plan, rates, partial: rates.length < state.done };
  },
  play: {
    labels: ["Run", "Stop"],
    pace: 0.004,
    background: true,
    tick: ({ done, draws }, _, { result }) =>
      done < draws && result.plan.names.length > 0 && { done: done + 1 },
  },
  buttons: {
    curve: {
      press(state, { schemes }, _, index) {
        const name = Object.keys(schemes)[index];
        return { [name]: !state[name] };
      },
    },
    csv: {
      label: "Save the CSV",
      file: (_, { student }, { plan, rates }) => ({
        name: `${plan.name}.csv`,
        text: table(plan, rates, student),
      }),
    },
  },
  draw(state, { student, paperNames, schemes, styles }, { grip, narrow, result }) {
    const { plan, rates } = result;
    const { names, values } = plan;
    const curve = (name, estimate) => ({
      name,
      style: styles[name],
      estimates: values.map((_, i) => estimate(i)),
    });
    const means = names.map((name, c) => curve(name, (i) => mean(samples(rates, i, c), student)));
    const gains = names
      .map((name, c) =>
        curve(name, (i) => gain(samples(rates, i, 0), samples(rates, i, c), student)),
      )
      .slice(1);
    const point = clamp(state.point, 0, values.length - 1);
    const entries = Object.keys(schemes).map((label) => {
      const [rate, over] = [means, gains].map(
        (curves) => curves.find(({ name }) => name === label)?.estimates[point],
      );
      const numbers = [
        rate && written(rateInWords, label, rate),
        over && `<small>gain over it</small> ${written(gainInWords, `gain over ${label}`, over)}`,
      ];
      return {
        label,
        name: paperNames[label],
        style: styles[label],
        shown: state[label],
        numbers: state[label] ? numbers.filter(Boolean).join("<br>") : "",
      };
    });
    const size = [340, narrow ? 260 : 300];
    const over = { title: "Over each other scheme (%)", subtitle: "", margin: 64 };
    const done = quantity("done", rates.length, 0);
    const progress =
      state.done === FEWEST
        ? `This is a preview from ${done} draws. <b>Run</b> continues to ${state.draws}.`
        : `${done} of ${state.draws} draws are done.`;
    const options = command(plan, rates.length).split(/ (?=--)/);
    return {
      panels: [
        panel(
          "The mean rates, with 95% intervals",
          plot(state, plan, means, axisOfRates(means), { name: "rates", size, grip }),
        ),
        panel(
          gains.length ? `The gain of ${paperNames[names[0]]}` : "A gain needs two schemes",
          plot(
            state,
            plan,
            gains,
            { ...gainAxis(numbersOf(gains, "low", "high")), ...over },
            { name: "gains", size, grip },
          ),
        ),
      ],
      more: [
        panel(
          "",
          `<div class="where" data-swept="${plan.field}"><b>${escaped(plan.title)}: ${String(values[point]).replace("-", "−")}.</b> Rates are in bit/s/Hz. Click a scheme to add or remove it.</div>${switchLegend(entries)}`,
          "full",
        ),
      ],
      words: names.length
        ? `${progress} This command solves the same channels with the package. Its means can differ, most of all with few draws.
          <code data-command>${options.map((each) => `<span>${escaped(each)}</span>`).join(" ")}</code>`
        : '<b class="found">No scheme is selected, so there is nothing to plot. Select at least one.</b>',
    };
  },
};
