// A wave from any antenna, along any path, to any receiver.
import { chart } from "../drawing/chart.js";
import { current, field, link, linkScene, travel } from "../drawing/link.js";
import { panel, quantity, tinted } from "../drawing/panels.js";
import { ring } from "../drawing/scene.js";
import { arrow, circle, faded, line, picture } from "../drawing/svg.js";
import { dot, radians, slanted, sphericalFrame, times } from "../mathematics/model.js";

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
const SMALL = [220, 170];

// The wave as it leaves the reader, with up as up.
function endOn(state, now, grip) {
  const flat = (frame) => (vector) => [-68 * dot(vector, frame.phi), 68 * dot(vector, frame.theta)];
  const see = flat(now.frame);
  const outline = ({ re, im }, size) => ring(times(size, re), times(size, im)).map(see);
  const tip = (s) => {
    const frame = sphericalFrame(0, 0);
    return flat(frame)(times(-1, slanted(frame, radians(s.slant))));
  };
  return picture(
    "The wave's ellipse and the receiver's, looking along the path",
    SMALL,
    [
      circle([0, 0], 68, "none", "edge"),
      faded(0.55, line(outline(now.received, 1), "blue", 5)),
      line(outline(now.sent, now.strength), "red", 1.4, "3 4"),
      arrow([0, 0], see(field(now, state.phase)), "red", 3),
      grip("dial", { keys: ["slant"], at: tip, colour: "blue", label: "The receiver's slant" }),
    ],
    { surface: "dial" },
  );
}

function scope(state, now) {
  const axes = chart(
    SMALL,
    { from: 0, to: 2, title: "Time (cycles)", ticks: [0, 1, 2] },
    { from: -1.1, to: 1.1, ticks: [-1, 0, 1] },
  );
  const cycles = state.phase / (2 * Math.PI);
  return picture("The receiver's current against time, beside that of a perfect match", SMALL, [
    axes.frame,
    line(
      axes.curve((t) => Math.cos(2 * Math.PI * t)),
      "faint",
      1,
      "3 4",
    ),
    line(
      axes.curve((t) => current(now, 2 * Math.PI * t)),
      "blue",
      2.5,
    ),
    [cycles, cycles + 1].map((t) =>
      circle(axes.at(t, current(now, state.phase)), 4.5, "glow", "blue"),
    ),
  ]);
}

function rolling(state, grip) {
  const axes = chart(
    SMALL,
    { from: -90, to: 90, title: "Roll β (°)", ticks: [-90, 0, 90] },
    { from: 0, to: 105, ticks: [0, 50, 100], margin: 36 },
  );
  const share = (s) => 100 * link(s).share;
  return picture(
    "The received power against the antenna's roll",
    SMALL,
    [
      axes.frame,
      line(
        axes.curve((beta) => share({ ...state, beta }), 61),
        "ink",
        2,
      ),
      grip("roll", {
        keys: ["beta"],
        level: true,
        at: (s) => axes.at(s.beta, share(s)),
        colour: "red",
        label: "The roll",
      }),
    ],
    { surface: "roll" },
  );
}

function remark({ strength, match, share }, state) {
  if (strength < 0.04)
    return state.element === 2
      ? "Almost nothing is radiated along this path: it is behind the element."
      : "A null of the pattern: the path leaves along the dipole's axis, so nothing is radiated.";
  if (share < 1e-3 * strength ** 2) {
    return state.sent
      ? "A null of polarization: the field rotates in the wrong direction for this receiver."
      : "A null of polarization: the wave arrives, but its field is perpendicular to the receiver.";
  }
  if (Math.abs(state.heard) === 45 && !state.sent)
    return "At every roll, this receiver takes half of the power that arrives. Only the phase changes.";
  if (match.re < 0 && Math.abs(match.im) < 1e-9)
    return "The sign is reversed, which is a phase shift of 180°.";
  return "";
}

export default {
  link: true,
  own: {
    phase: { value: 0 },
    element: { value: 0 },
    sent: { value: 0 },
    heard: { value: 0 },
  },
  play: travel,
  buttons: {
    crossed: preset("Crossed", { slant: 90 }),
    along: preset("Along the dipole", { alpha: -60, elevation: 30 }),
    flipped: preset("Reversed sign", { beta: 70, slant: -60 }),
    steady: preset("Circular receiver", { beta: 30, heard: 45 }),
    corkscrew: preset("Circular wave", { sent: 45, heard: 45 }),
    sector: preset("3GPP element", { element: 2, azimuth: 70, elevation: 10 }),
  },
  draw(state, _, { grip, narrow }) {
    const now = link(state);
    const { re, im } = now.match;
    const complex = Math.abs(im) > 5e-4;
    const match = now.amplitude
      ? quantity("match", re) +
        (complex ? ` ${im < 0 ? "−" : "+"} ${quantity("imaginary", Math.abs(im))}j` : "")
      : quantity("match", null);
    return {
      panels: [
        panel(
          "",
          linkScene(state, narrow ? [340, 260] : [700, 360], grip, {
            names: ["Antenna", "Receiver"],
            free: true,
          }),
          "full",
        ),
      ],
      more: [
        panel("Looking along the path", endOn(state, now, grip), "third"),
        panel("Current (dashed: best)", scope(state, now), "third"),
        panel("Power (%) against roll", rolling(state, grip), "third"),
      ],
      words: `${tinted("Pattern", "orange")} A<sub>E</sub> = ${quantity("pattern", now.amplitude)}.
        ${tinted("Polarization", "blue")} A<sub>P</sub> = ${match}.
        The receiver gets ${quantity("share", 100 * now.share, 1)}% of the greatest possible power.
        <br><b class="found">${remark(now, state)}</b>`,
    };
  },
};
