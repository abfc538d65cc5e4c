// A linear wave at a circular receiver: what one of its rods loses, the other gains.
import { powerBar, slantedBy, twoEnds, waveOf } from "../drawing/ends.js";
import { panel, quantity, tinted } from "../drawing/panels.js";
import { oscillation } from "../drawing/playing.js";
import { arc, arrow, label, line, lines, offset, picture } from "../drawing/svg.js";

// The two terms of (13): the vertical rod's is real, and the horizontal rod's is imaginary.
function terms(beta) {
  const [right, , up] = slantedBy(beta);
  return [up / Math.SQRT2, -right / Math.SQRT2];
}

function phasors(beta, narrow) {
  const scale = narrow ? 112 : 132;
  const [re, im] = terms(beta);
  const at = (x, y) => [scale * x - 62, -scale * y];
  const [zero, corner, total] = [at(0, 0), at(re, 0), at(re, im)];
  const down = im > 0 ? -1 : 1;
  return picture(
    "The two rods' signals as phasors at right angles. Their sum stays on a circle.",
    [narrow ? 340 : 220, 1.5 * scale + 16],
    [
      line(arc(zero, scale / Math.SQRT2, -Math.PI / 2, Math.PI / 2), "projection", 1.2, "2 4"),
      lines(
        [
          [zero, at(1.1, 0)],
          [at(0, -0.75), at(0, 0.75)],
        ],
        "edge",
      ),
      label(offset(at(0, 0.75), -6, 2), "Im", "faint", "end"),
      label(offset(at(1.1, 0), 0, -12 * down), "Re", "faint"),
      arrow(zero, total, "projection", 4),
      arrow(zero, corner, "projection", 2),
      arrow(corner, total, "projection", 2),
      label([(zero[0] + corner[0]) / 2, -14 * down], "rod 1", "receiver"),
      label([corner[0] + 8, total[1] / 2 + 10 * down], "rod 2", "receiver", "start"),
      label([(zero[0] + total[0]) / 2 - 8, total[1] / 2 + 14 * down], "sum", "projection", "end"),
    ],
  );
}

export default {
  own: { phase: { value: 0 } },
  play: oscillation,
  draw({ beta, phase }, _, { grip, narrow }) {
    const [up, right] = terms(beta).map((term) => term ** 2);
    const ends = twoEnds({ sent: waveOf(beta, 0), matched: waveOf(0, 45), phase, narrow }, (see) =>
      grip("antenna", {
        keys: ["beta"],
        detent: 45,
        at: (s) => see(slantedBy(s.beta)),
        colour: "antenna",
        label: "The sender's tip, to roll it",
      }),
    );
    const meters = [
      powerBar("This receiver", "share", up + right),
      powerBar("A vertical rod alone", "single", 2 * up, "faint"),
    ];
    const [across, , along] = slantedBy(beta);
    return {
      panels: [
        panel("", [ends, `<div class="abreast">${meters.join("")}</div>`], "most"),
        panel("The signals, as phasors", phasors(beta, narrow), narrow ? "full" : "third"),
      ],
      words: `The two ${tinted("projections", "projection")} are ${quantity("vertical", along, 2)} and ${quantity("horizontal", across, 2)}. When one shrinks, the other grows.<br>Their squares add up to 1. Each signal is scaled by 1/√2, so the power is always half.`,
    };
  },
};
