// A wave and a receiver of any ellipticity: the two rods' signals add, or cancel.
import { RIGHT, powerBar, twoEnds, waveOf } from "../drawing/ends.js";
import { panel, quantity } from "../drawing/panels.js";
import { oscillation } from "../drawing/playing.js";
import { circle, faded, label, line, picture } from "../drawing/svg.js";
import { dot, radians, spaced, times } from "../mathematics/model.js";

// The rods' signals against time. The receiver's shift brings rod 2's in step with rod 1's, or
// makes it the opposite.
function signals({ sent, received, phase }, [up, right], narrow) {
  const [width, gap] = narrow ? [340, 62] : [220, 76];
  const [cycles, size] = [1.5, gap / 2 - 11];
  const at = (row, angle, value) => [
    (width - 12) * (angle / (2 * Math.PI * cycles) - 0.5),
    gap * (row - 1) + 9 - size * value,
  ];
  const curve = (row, f) => spaced(0, 2 * Math.PI * cycles, 61).map((x) => at(row, x, f(x)));
  const shift = received ? `, ${received > 0 ? "delayed" : "advanced"} ¼ cycle` : "";
  const rows = [
    ["rod 1", up],
    [`rod 2${shift}`, right],
    ["their sum", up + right],
  ];
  const before = -Math.sin(radians(sent)) * Math.abs(Math.sin(radians(received)));
  return picture(
    "The signals of the two rods against time, and their sum",
    [width, 3 * gap],
    [
      faded(
        0.7,
        line(
          curve(1, (x) => before * Math.sin(x)),
          "faint",
          1.3,
          "3 4",
        ),
      ),
      rows.map(([name, amplitude], row) => [
        line(
          curve(row, () => 0),
          "edge",
        ),
        line(
          curve(row, (x) => amplitude * Math.cos(x)),
          "projection",
          row < 2 ? 2 : 3,
        ),
        circle(at(row, phase, amplitude * Math.cos(phase)), 3.5, "projection"),
        label([0, at(row, 0, 1)[1] - 9], name, row < 2 ? "receiver" : "projection"),
      ]),
    ],
  );
}

function remark({ sent, received }) {
  if (sent === received) return "The wave is matched to the receiver, and is received in full.";
  if (!sent || !received) return "The wave or the receiver is linear, so rod 2 gives no signal.";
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
        panel(
          "The signals in time",
          signals(state, [up, right], narrow),
          narrow ? "full" : "third",
        ),
      ],
      words: `The sum has the amplitude A<sub>P</sub> = ${quantity("match", up + right, 2)}, and the power is its square.<br>${remark(state)}`,
    };
  },
};
