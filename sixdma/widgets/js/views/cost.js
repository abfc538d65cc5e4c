// What ignoring polarization costs. `means` and `margins` are indexed by receiver, power and curve.
import { chart } from "../drawing/chart.js";
import { bar, panel, quantity } from "../drawing/panels.js";
import { circle, escaped, line, picture } from "../drawing/svg.js";

const COLOURS = ["red", "pink", "sky", "faint"];
const DASHES = ["none", "none", "7 4", "2 4"];

export default {
  play: {
    pace: 0.9,
    start: ({ power }, { powers }) => power === powers.at(-1) && { power: powers[0] },
    tick: ({ power }, { powers }) =>
      power < powers.at(-1) && { power: powers[powers.indexOf(power) + 1] },
  },
  draw(state, { powers, labels, names = labels, means, margins }, { grip }) {
    const p = powers.indexOf(state.power);
    const [mean, margin] = [means, margins].map((table) => table[state.receiver][p]);
    const top = 1.08 * Math.max(...means.flat(2));
    const axes = chart(
      [340, 290],
      { from: powers[0], to: powers.at(-1), title: "Power (dBm)", ticks: powers },
      { from: 0, to: top, title: "Mean sum rate (bit/s/Hz)" },
    );
    const curves = picture(
      "Each scheme's mean sum rate against the power",
      [340, 290],
      [
        axes.frame,
        line([axes.at(state.power, 0), axes.at(state.power, top)], "ink", 1.2, "4 4"),
        labels.map((_, c) => [
          line(
            means[state.receiver].map((row, i) => axes.at(powers[i], row[c])),
            COLOURS[c % 4],
            2.4,
            DASHES[c % 4],
          ),
          circle(axes.at(state.power, mean[c]), 4, COLOURS[c % 4]),
        ]),
        grip("power", {
          keys: ["power"],
          level: true,
          at: (s) => axes.at(s.power, top),
          colour: "ink",
          label: "The power",
        }),
      ],
      { surface: "power" },
    );
    const bars = labels.map((name, c) => {
      const interval = [-1, 1].map((side) => (mean[c] + side * margin[c]) / top);
      return bar(
        escaped(names[c]),
        quantity(name, mean[c], 2),
        0,
        mean[c] / top,
        COLOURS[c % 4],
        interval,
      );
    });
    return {
      panels: [panel("At every power", curves), panel("At this power, with 95% intervals", bars)],
      words: `At ${quantity("power", state.power, 0)} dBm, ignoring polarization loses ${quantity("loss", 100 * (1 - mean[1] / mean[0]), 0)}% of the sum rate.`,
    };
  },
};
