// Proposition 1: the axis rotates past the path. Its projection is smooth where the factors are not.
import { callouts, visible } from "../drawing/callouts.js";
import { chart } from "../drawing/chart.js";
import { panel, quantity, tinted } from "../drawing/panels.js";
import { backAndForth } from "../drawing/playing.js";
import { ORIGIN, camera, ring } from "../drawing/scene.js";
import { arrow, circle, line, offset, picture, polygon } from "../drawing/svg.js";
import { fieldArrow, rod } from "../drawing/things.js";
import {
  column,
  degrees,
  dipole,
  plus,
  radians,
  rotation,
  spaced,
  times,
} from "../mathematics/model.js";

const PATH = [0, 1, 0];
const RECEIVER = [0, 0, -1]; // south, as for a slant of zero
const [PLANE, USER] = [times(1.65, PATH), times(2.9, PATH)];
const RIM = ring([1.08, 0, 0], [0, 0, 1.08], PLANE);

// An upright dipole is rolled aside by `miss`, and then pitched until it is `swing` above the path.
const turned = ({ swing, miss }) => rotation([radians(swing - 90), radians(miss), 0], true);
const axisOf = (state) => column(turned(state), 2);
const gains = (state) => dipole(turned(state), PATH, RECEIVER);

// The scene is long, so the camera steps back until it fits, whatever the dipole's tilt.
function fitted(state, frame) {
  const focus = times(1.05, PATH);
  const see = camera(state, 1, focus, 40);
  const outline = [
    ...ring(see.up, see.right),
    ...RIM,
    ...[-1, 1.3].map((t) => plus(USER, RECEIVER, t)),
  ];
  const room = outline.flatMap((point) =>
    see(point).map((x, i) => (frame[i] / 2 - 14) / Math.abs(x)),
  );
  return camera(state, Math.min(...room), focus, 40);
}

function scene(state, grip, frame) {
  const [see, axis, { match }] = [fitted(state, frame), axisOf(state), gains(state)];
  const onPlane = (vector) => see(plus(PLANE, vector));
  const onReceiver = (t) => see(plus(USER, RECEIVER, t));
  const across = [axis[0], 0, axis[2]];
  const antenna = [see(times(-1, axis)), see(axis)];
  const [path, receiver] = [[ORIGIN, USER].map(see), [-1, 1].map(onReceiver)];
  const [projected, field] = [1, -1].map((t) => [see(PLANE), onPlane(times(t, across))]);
  const matched = [0, match ?? 0].map((t) => offset(onReceiver(t), 12, 0));
  const sense = [1, 1.3].map(onReceiver);
  const atEnd = ([from, at], text, colour) => ({ from, at, text, colour });
  const names = [
    atEnd(antenna, "axis", "antenna"),
    visible(projected) && [
      atEnd(projected, "projection", "pattern"),
      atEnd(field, "field", "field"),
    ],
    visible(matched) &&
      atEnd(
        [0, 12].map((right) => offset(onReceiver(match / 2), right, 0)),
        ["A", "P"],
        "projection",
      ),
    atEnd(receiver.toReversed(), "receiver", "receiver"),
    atEnd([offset(sense[1], -1, 0), sense[1]], "pʳ", "receiver"),
    atEnd([see([0, 2.45, 0.1]), see([0, 2.45, 0])], "path", "ink"),
  ];
  return picture(
    "A dipole, the projection of its axis on the plane across the path, the field, and a receiver",
    frame,
    [
      polygon(RIM.map(see), "edge", 0.3, "edge"),
      line(path, "ink", 1.3),
      line(
        spaced(-90, 90, 40).map((swing) => see(axisOf({ ...state, swing }))),
        "faint",
        1,
        "2 4",
      ),
      line([antenna[1], projected[1]], "pattern", 1.3, "4 4"),
      arrow(...sense, "receiver", 1.5),
      rod(receiver, "receiver"),
      match !== null && [
        arrow(...matched, "projection", 3),
        arrow(...projected, "pattern", 3),
        fieldArrow(onPlane, times(-1, across)),
      ],
      circle(see(PLANE), 2.5, "ink"),
      rod(antenna),
      callouts(frame, names.flat().filter(Boolean), {
        knobs: [antenna[1]],
        strokes: [
          antenna,
          path,
          receiver,
          sense,
          projected,
          field,
          matched,
          [antenna[1], projected[1]],
        ],
      }),
      grip("axis", {
        keys: ["swing"],
        at: (s) => see(axisOf(s)),
        colour: "antenna",
        label: "The axis's tip",
      }),
    ],
    { orbit: true },
  );
}

// Each curve's key, colour, width and name. The name stands at a tilt, above (1) or below (−1).
const CURVES = [
  ["pattern", "pattern", 6, ["A", "E"], -68, -1],
  ["match", "projection", 2.5, ["A", "P"], 18, 1],
  ["product", "ink", 2.2, "weight", -45, 1],
];

function factors(state, grip, frame) {
  const axes = chart(
    frame,
    { from: -90, to: 90, title: "Tilt from the path (°)", ticks: [-90, -45, 0, 45, 90] },
    { from: -1.4, to: 1.4, ticks: [-1, 0, 1] },
  );
  const point = (key, swing) => axes.at(swing, gains({ ...state, swing })[key]);
  // In two halves, so that no line joins the sides of a jump.
  const halves = CURVES.map(([key]) =>
    [-1, 1].map((side) => spaced(0.003, 1, 50).map((t) => point(key, 90 * side * t * t))),
  );
  const names = CURVES.map(([key, colour, , text, swing, side]) => {
    const at = point(key, swing);
    return { text, colour, at, from: offset(at, 0, side) };
  });
  const jumps = !gains({ ...state, swing: 0 }).sent;
  return picture(
    "The pattern, the polarization match and their product, against the tilt",
    frame,
    [
      axes.frame,
      line(
        [-1.4, 1.4].map((y) => axes.at(state.swing, y)),
        "faint",
        1,
      ),
      CURVES.map(([, colour, width], i) => halves[i].map((half) => line(half, colour, width))),
      jumps && [-1, 1].map((y) => circle(axes.at(0, y), 3.5, "paper", "projection", 1.5)),
      CURVES.map(
        ([key, colour]) => gains(state)[key] !== null && circle(point(key, state.swing), 5, colour),
      ),
      callouts(frame, names, {
        knobs: [point("product", state.swing)],
        strokes: [...halves.flat(), [-90, 90].map((x) => axes.at(x, -1.4))],
      }),
      grip("swing", {
        keys: ["swing"],
        level: true,
        at: (s) => point("product", s.swing),
        colour: "ink",
        label: "The tilt",
      }),
    ],
    { surface: "swing" },
  );
}

export default {
  own: { way: { value: -1 } },
  play: backAndForth("swing"),
  draw(state, _, { grip, narrow }) {
    const space = scene(state, grip, [340, narrow ? 205 : 270]);
    const curves = factors(state, grip, [340, narrow ? 175 : 270]);
    const { pattern, match, product, sent } = gains(state);
    const [AE, AP] = [tinted("A<sub>E</sub>", "pattern"), tinted("A<sub>P</sub>", "projection")];
    const angle = degrees(Math.acos(axisOf(state)[1]));
    return {
      panels: narrow
        ? [panel("", [space, curves])]
        : [panel("The projection", space), panel("The factors and their product", curves)],
      words: `The axis is ${quantity("angle", angle, 1)}° from the path.
        ${AE} = ${quantity("pattern", pattern)}, and ${AP} ${sent ? `= ${quantity("match", match)}` : "is undefined"}.
        The path weight is ${quantity("product", product)}.
        <b class="found">${sent ? "" : "A zero projection has no direction."}</b>`,
    };
  },
};
