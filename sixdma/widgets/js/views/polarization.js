// A wave from any antenna, along any path, to any receiver.
import { cached, chart } from "../drawing/chart.js";
import { linkScene } from "../drawing/link.js";
import { bar, panel, quantity, tinted } from "../drawing/panels.js";
import { oscillation } from "../drawing/playing.js";
import { alongPath, dial, reception } from "../drawing/reception.js";
import { label, line, picture } from "../drawing/svg.js";
import { disc } from "../drawing/things.js";
import { link } from "../mathematics/link.js";
import { times } from "../mathematics/model.js";

const AHEAD = {
  alpha: 0,
  beta: 0,
  gamma: 0,
  elevation: 0,
  azimuth: 90,
  slant: 0,
  element: 0,
  sent: 0,
  heard: 0,
};
const preset = (label, changes) => ({
  label,
  preset: true,
  press: () => ({ ...AHEAD, ...changes }),
});
const NEGLIGIBLE = 5e-4; // a share of power that is shown as 0.0%
const A_P = "A<sub>P</sub>";
const isComplex = ({ im }) => Math.abs(im) > 5e-4;

function endOn(state, size, grip) {
  const radius = size[1] / 2 - 15;
  const see = alongPath(state, radius);
  return picture(
    "The field, the receiver and the field's projection on it, seen along the path",
    size,
    [
      disc([0, 0], radius),
      reception(see, state, 12),
      label(see(times(-1.1, link({ ...state, slant: state.slant + 13 }).axis)), "+", "receiver"),
      dial(grip, radius),
    ],
    { surface: "dial" },
  );
}

const curveOnce = cached();

function rolling(state, size, grip) {
  const axes = chart(
    size,
    { from: -90, to: 90, title: "Roll β (°)", ticks: [-90, 0, 90] },
    { from: -8, to: 104, ticks: [0, 50, 100], margin: 40 },
  );
  const share = (s) => 100 * link(s).share;
  const curve = curveOnce([{ ...state, phase: 0 }, size], () =>
    axes.curve((beta) => share({ ...state, beta }), 91),
  );
  return picture(
    "The received power against the sender's roll",
    size,
    [
      axes.frame,
      line(curve, "projection", 2.2),
      grip("roll", {
        keys: ["beta"],
        level: true,
        detent: 45,
        at: (s) => axes.at(s.beta, share(s)),
        colour: "antenna",
        label: "The roll",
      }),
    ],
    { surface: "roll" },
  );
}

function remark({ strength, taken, match, element }, { sent, heard }) {
  if (element.pattern !== "dipole" && strength < 0.04)
    return "The element faces away from this path, and sends almost nothing along it.";
  if (strength ** 2 < NEGLIGIBLE)
    return sent
      ? "A null of the pattern: the model keeps the pattern of only one of the two rods."
      : "A null of the pattern: this element sends nothing along its own axis.";
  if (taken < NEGLIGIBLE)
    return sent * heard < 0
      ? "A null of polarization: the hands are opposite, and the rods' signals cancel."
      : "A null of polarization: the field is at right angles to the receiver.";
  if (sent * heard === 0 && Math.abs(sent + heard) === 45)
    return `With circular polarization, ${A_P} is complex. A roll changes only the phase of ${A_P}.`;
  if (isComplex(match))
    return `${A_P} is complex, because an end with two rods also shifts the phase.`;
  if (match.re < 0 && Math.abs(match.im) < 1e-9)
    return "The sign is reversed, which is a phase shift of 180°.";
  if (taken > 1 - NEGLIGIBLE)
    return strength ** 2 > 1 - NEGLIGIBLE
      ? "The polarizations match, and the path is at the pattern's peak."
      : "The polarizations match, but the path is not at the pattern's peak.";
  return element.slant
    ? "This element is not a dipole: its field is slanted by 45° from its own south."
    : "";
}

function readout(now, state) {
  const { amplitude, strength, taken } = now;
  const { re, im } = now.match;
  const imaginary = isComplex(now.match)
    ? ` ${im < 0 ? "−" : "+"} ${quantity("imaginary", Math.abs(im))}j`
    : "";
  const takes = amplitude
    ? `the receiver takes ${quantity("taken", 100 * taken, 0)}% of what arrives`
    : "no field arrives";
  const match = amplitude ? quantity("match", re) + imaginary : quantity("match", null);
  return `${tinted("Pattern", "pattern")} A<sub>E</sub> = ${quantity("pattern", amplitude)}:
    this path gets ${quantity("radiated", 100 * strength ** 2, 0)}% of the peak power.
    <br>${tinted("Polarization", "projection")} ${A_P} = ${match}: ${takes}.
    <br><b class="found">${remark(now, state)}</b>`;
}

export default {
  link: true,
  own: { phase: { value: Math.PI } }, // the field starts towards the sender's tip
  play: oscillation,
  buttons: {
    crossed: preset("Crossed", { slant: 90 }),
    along: preset("Pattern null", { alpha: -60, elevation: 30 }),
    flipped: preset("Reversed", { beta: -70, slant: 60 }),
    steady: preset("Circular", { beta: 30, heard: 45 }),
    corkscrew: preset("Same hand", { sent: 45, heard: 45 }),
    opposed: preset("Opposite hand", { sent: 45, heard: -45 }),
  },
  draw(state, _, { grip, narrow }) {
    const now = link(state);
    const scene = linkScene(state, narrow ? [330, 250] : [440, 294], grip, {
      names: ["Sender", "Receiver"],
      full: true,
    });
    const percent = `<span>${quantity("share", 100 * now.share, 1)}%</span>`;
    const meter = bar("Received power ÷ element's peak", percent, 0, now.share, "projection");
    const side = alongPath(state, 1).behind ? "sender" : "receiver";
    const small = [
      panel(`Seen from the ${side}`, endOn(state, [210, narrow ? 194 : 168], grip), "third"),
      panel("Power (%) against roll", rolling(state, [210, narrow ? 194 : 124], grip), "third"),
    ];
    return {
      panels: [
        panel("", [scene, meter], "most link-scene"),
        ...(narrow ? small : [panel("", small, "third")]),
      ],
      words: readout(now, state),
    };
  },
};
