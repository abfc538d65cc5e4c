// What ignoring polarization costs. `means` and `margins` are indexed by receiver, power and curve.
import { plot, rateAxis, sample } from "../drawing/figure.js";
import { gainInWords, namedRate, rateInWords } from "../drawing/numbers.js";
import { bar, fixed, panel, quantity } from "../drawing/panels.js";
import { escaped } from "../drawing/svg.js";

// The second curve against the first.
function verdict([knowing, ignoring]) {
  if (!knowing) return "there is no rate to lose";
  const change = ignoring / knowing - 1;
  const size = gainInWords(change, 0)[0].replace(/[+−%]/g, "");
  return `ignoring polarization ${change > 0 ? "gains" : "loses"} <b data-quantity="loss">${size}</b>% of the sum rate`;
}

export default {
  play: {
    pace: 0.9,
    start: ({ power }, { powers }) => power === powers.at(-1) && { power: powers[0] },
    tick: ({ power }, { powers }) =>
      power < powers.at(-1) && { power: powers[powers.indexOf(power) + 1] },
  },
  draw(state, { powers, labels, names = labels, styles, means, margins }, { grip, narrow }) {
    const point = powers.indexOf(state.power);
    const [mean, margin] = [means, margins].map((table) => table[state.receiver][point]);
    const curves = labels.map((label, c) => ({
      label,
      style: styles[c],
      now: means[state.receiver].map((row) => ({ value: row[c] })),
    }));
    const drawing = plot(
      { values: powers, across: "Power (dBm)", heading: "Mean sum rates against the power" },
      curves,
      rateAxis(means.flat(2)),
      {
        size: [340, narrow ? 240 : 290],
        point,
        where: `${fixed(state.power, 0)} dBm`,
        // The chart counts its points, but this widget's state is the power itself.
        grip: (name, { at, ...rest }) =>
          grip(name, {
            ...rest,
            keys: ["power"],
            at: ({ power }) => at({ point: powers.indexOf(power) }),
          }),
      },
    );
    // One scale for every state, so that a bar's length can be compared with what it was.
    const halves = margins.flat(2);
    const most = Math.max(...means.flat(2).map((rate, i) => rate + halves[i])) || 1;
    const bars = labels.map((label, c) => {
      const [, half] = rateInWords(mean[c], margin[c]);
      const [light, dark] = styles[c].colours;
      const number = `<span>${namedRate(label, mean[c])}${margin[c] ? ` ± ${half}` : ""}</span>`;
      const [low, share, high] = [-1, 0, 1].map((side) => (mean[c] + side * margin[c]) / most);
      return `<div class="curve" style="--light:${light};--dark:${dark}">${bar(sample(styles[c]) + escaped(names[c]), number, 0, share, "curve", [low, high])}</div>`;
    });
    return {
      panels: [
        panel("The mean at every power", drawing),
        panel(`At ${fixed(state.power, 0)} dBm, with 95% intervals`, bars),
      ],
      words: `At ${quantity("power", state.power, 0)} dBm, ${verdict(mean)}.`,
    };
  },
};
