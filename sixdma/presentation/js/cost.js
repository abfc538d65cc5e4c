import { bar, escaped, panel, quantity, view } from "./drawing.js";

// `means` and `margins` are indexed by receiver, power and curve. The first two curves are compared.
export default view((state, { powers, labels, means, margins }) => {
  const p = powers.indexOf(state.power);
  const [mean, margin] = [means, margins].map((table) => table[state.receiver][p]);
  const top = Math.max(...means.flatMap((rows, r) => rows[p].map((m, c) => m + margins[r][p][c])));
  const colours = ["red", "pink", "sky", "faint"];
  const bars = labels.map((name, c) => {
    const interval = [-1, 1].map((side) => Math.max(0, mean[c] + side * margin[c]) / top);
    return bar(escaped(name), quantity(name, mean[c], 2), 0, mean[c] / top, colours[c % 4], interval);
  });
  const loss = 100 * (1 - mean[1] / mean[0]);
  return {
    panels: [panel("Mean sum rate (bit/s/Hz), with 95% intervals", bars.join(""))],
    words: `At ${state.power} dBm, ignoring polarization loses ${quantity("loss", loss, 0)}% of the sum rate.`,
  };
});
