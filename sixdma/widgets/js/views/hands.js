// A wave and a receiver of any ellipticity: the two rods' signals add, or cancel.
import { RIGHT, oscillation, powerBar, twoEnds, waveOf } from "../drawing/ends.js";
import { fixed, panel, quantity } from "../drawing/panels.js";
import { arrow, circle, label, line, picture } from "../drawing/svg.js";
import { dot, radians, times } from "../mathematics/model.js";

// The rods' signals are real here. Each row starts where the row above it ends.
function signals(up, right, narrow) {
  const rows = [
    ["vertical rod", 0, up, "receiver"],
    ["horizontal rod", up, up + right, "receiver"],
    ["sum", 0, up + right, "projection"],
  ];
  const [width, gap] = narrow ? [340, 40] : [220, 60];
  const at = (x, row) => [(width - 40) * (x - 0.5), gap * (row - 1) + 8];
  return picture(
    "The two rods' signals, head to tail, and their sum",
    [width, 3 * gap + 10],
    [
      [0, 1].map((x) => line([at(x, -0.15), at(x, 2.15)], "edge", 1.5)),
      rows.map(([name, from, to, colour], row) => [
        circle(at(from, row), 2.5, colour),
        arrow(at(from, row), at(to, row), colour, row < 2 ? 2.4 : 4),
        label([0, at(0, row)[1] - 16], `${name}: ${fixed(to - from, 2)}`, colour),
      ]),
    ],
  );
}

function remark({ sent, received }) {
  if (sent === received) return "The wave is matched to the receiver, and is received in full.";
  if (!sent || !received) return "One end is linear, so the horizontal rod gives no signal.";
  if (sent * received > 0) return "The hands agree, so the two signals add.";
  return `The hands are opposite, so the two signals ${Math.abs(sent - received) === 90 ? "cancel" : "subtract"}.`;
}

export default {
  own: { phase: { value: 0.7 } },
  play: oscillation,
  draw(state, _, { grip, narrow }) {
    const [sent, matched] = [waveOf(0, state.sent), waveOf(0, state.received)];
    const [up, right] = [dot(sent.re, matched.re), dot(sent.im, matched.im)];
    const knob = (key, see, colour, whose) =>
      grip(key, {
        keys: [key],
        detent: 45,
        at: (s) => see(times(Math.tan(radians(s[key])), RIGHT)),
        colour,
        label: `The tip of the ${whose} horizontal rod, to set its ellipticity`,
      });
    const ends = twoEnds({ sent, matched, phase: state.phase, narrow }, (sender, receiver) => [
      knob("sent", sender, "antenna", "sender's"),
      knob("received", receiver, "receiver", "receiver's"),
    ]);
    return {
      panels: [
        panel("", [ends, powerBar("Received power", "share", (up + right) ** 2)], "most"),
        panel("The rods' signals", signals(up, right, narrow), narrow ? "full" : "third"),
      ],
      words: `The sum is A<sub>P</sub> = ${quantity("match", up + right, 2)}, and the power is its square.<br>${remark(state)}`,
    };
  },
};
