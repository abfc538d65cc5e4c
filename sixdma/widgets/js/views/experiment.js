// A result figure that the reader makes: its intervals narrow as the draws are computed.
import { chart, ticks } from "../drawing/chart.js";
import { rateUnit, signed } from "../drawing/numbers.js";
import { fixed, legend, panel, quantity } from "../drawing/panels.js";
import { circle, escaped, line, picture, polygon } from "../drawing/svg.js";
import { command, recipe, samples, table } from "../mathematics/experiment.js";
import { clamp } from "../mathematics/model.js";
import { gain, mean } from "../mathematics/statistics.js";

const FEWEST = 4;
const COLOURS = {
  "fully-connected-fixed": "orange",
  fixed: "ink",
  position: "blue",
  orientation: "green",
  "6dma": "red",
  unpolarized: "pink",
};
const colour = (name) => COLOURS[name] ?? COLOURS[name.split("-").at(-1)];
const dashed = (name) => name.startsWith("fully-digital");
const SIZE = [340, 300];

// `estimates` has a list for each curve. The axis fits the means, since early intervals are huge.
function plot(state, { values, title }, names, estimates, up, grip) {
  const means = estimates
    .flat()
    .map((each) => each.value)
    .filter(Number.isFinite);
  const [low, high] = [Math.min(0, ...means), Math.max(0, ...means)];
  const room = 0.25 * (high - low) || 0.1;
  const range = { from: low < 0 ? low - room : 0, to: high + room };
  const axes = chart(
    SIZE,
    { from: values[0], to: values.at(-1), title, ticks: ticks(values[0], values.at(-1), 6) },
    { ...range, ticks: ticks(range.from, range.to, 8), ...up },
  );
  const index = (s) => clamp(s.point, 0, values.length - 1);
  const curves = estimates.map((list, c) => {
    const points = (key) =>
      list.flatMap((each, i) =>
        Number.isFinite(each[key]) ? [axes.at(values[i], each[key])] : [],
      );
    return [
      polygon([...points("low"), ...points("high").toReversed()], colour(names[c]), 0.12),
      line(points("value"), colour(names[c]), 2.2, dashed(names[c]) ? "6 4" : "none"),
      points("value").map((point) =>
        circle(point, 3, dashed(names[c]) ? "paper" : colour(names[c]), colour(names[c]), 1.5),
      ),
    ];
  });
  return picture(
    up.title,
    SIZE,
    [
      axes.frame,
      line(
        [range.from, range.to].map((y) => axes.at(values[index(state)], y)),
        "faint",
        1.2,
        "4 4",
      ),
      axes.clipped(curves),
      grip(up.name, {
        keys: ["point"],
        level: true,
        at: (s) => axes.at(values[index(s)], range.to),
        colour: "ink",
        label: "The selected point",
      }),
    ],
    { surface: up.name },
  );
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
    csv: {
      label: "Save the CSV",
      file: (_, { student }, { plan, rates }) => ({
        name: `${plan.name}.csv`,
        text: table(plan, rates, student),
      }),
    },
  },
  draw(state, { student, paperNames }, { grip, result: { plan, rates } }) {
    const { names, values } = plan;
    const across = (estimate) => values.map((_, i) => estimate(i));
    const means = names.map((_, c) => across((i) => mean(samples(rates, i, c), student)));
    const gains = names
      .slice(1)
      .map((_, c) => across((i) => gain(samples(rates, i, 0), samples(rates, i, c + 1), student)));
    const i = clamp(state.point, 0, values.length - 1);
    const power = plan.printed
      ? Math.floor(Math.log10(Math.max(1e-300, ...means.flat().map((each) => each.value))))
      : 0;
    const unit = rateUnit(power);
    const shown = means.map((list) =>
      list.map(({ value, low, high }) => ({
        value: value / 10 ** power,
        low: low / 10 ** power,
        high: high / 10 ** power,
      })),
    );

    const rows = names.map((name, c) => {
      const over = gains[c - 1]?.[i];
      const cells = [
        legend([[paperNames[name], colour(name), dashed(name) ? "dashed" : "solid"]]),
        `${quantity(name, shown[c][i].value, 2)} <small>± ${fixed(shown[c][i].high - shown[c][i].value, 2)}</small>`,
        over
          ? `${signed(over.value)} <small>± ${fixed(100 * (over.high - over.value), 0)}</small>`
          : "",
      ];
      return `<tr>${cells.map((cell) => `<td>${cell}</td>`).join("")}</tr>`;
    });
    const lead = paperNames[names[0]] ?? "the first scheme";
    return {
      panels: [
        panel(
          "The rates",
          plot(
            state,
            plan,
            names,
            shown,
            { name: "rates", title: `Mean sum rate (${unit})`, margin: 50 },
            grip,
          ),
        ),
        panel(
          `The gain of ${lead}`,
          plot(
            state,
            plan,
            names.slice(1),
            gains,
            { name: "gains", title: "Over each other scheme", margin: 74, write: signed },
            grip,
          ),
        ),
      ],
      more: [
        panel(
          "",
          `<table><thead><tr><th>${escaped(plan.title)}: ${fixed(values[i], values[i] % 1 ? 1 : 0)}</th><th>Rate (${unit})</th><th>Gain over it</th></tr></thead><tbody>${rows.join("")}</tbody></table>`,
          "full",
        ),
      ],
      words: names.length
        ? `${quantity("done", rates.length, 0)} of ${state.draws} draws, with 95% intervals. The package solves the same draws with
          <code data-command>${escaped(command(plan, rates.length))}</code>`
        : '<b class="found">No scheme is selected, so there is nothing to plot. Select at least one.</b>',
    };
  },
};
