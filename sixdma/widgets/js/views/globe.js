// South and east at a path, on the global globe and on that of a rolled dipole: (9) to (11).
import { callouts } from "../drawing/callouts.js";
import { panel, quantity, tinted } from "../drawing/panels.js";
import { backAndForth } from "../drawing/playing.js";
import { ORIGIN, camera } from "../drawing/scene.js";
import { arc, arrow, faded, line, lines, picture } from "../drawing/svg.js";
import { disc, fieldArrow, rod } from "../drawing/things.js";
import {
  column,
  cross,
  degrees,
  dot,
  plus,
  radians,
  radiated,
  range,
  rotation,
  spaced,
  sphericalFrame,
  times,
} from "../mathematics/model.js";

const [RADIUS, ROD] = [126, 0.42];
const SIZE = [340, 312];
// From behind the antenna, and far away. So the path leaves through the far side of the globe.
const see = camera({ orbit: -76, height: 12 }, RADIUS, ORIGIN, 1e6);

const frameOf = (state) => sphericalFrame(radians(state.elevation), radians(state.azimuth));
const rolled = ({ beta }) => rotation([0, radians(beta), 0]);

// The runs of a curve on the globe that are on its far side.
function farSide(points) {
  const runs = [[]];
  for (const point of points) {
    if (dot(point, see.eye) <= 0) runs.at(-1).push(see(point));
    else runs.push([]);
  }
  return runs.filter((run) => run.length > 1);
}

const point = (elevation, azimuth) => sphericalFrame(radians(elevation), radians(azimuth)).rho;
const parallel = (elevation) => spaced(-180, 180, 121).map((azimuth) => point(elevation, azimuth));
const GRID = [
  ...[-60, -30, 0, 30, 60].map(parallel),
  ...range(12, (i) => spaced(-90, 90, 46).map((elevation) => point(elevation, 30 * i))),
].flatMap(farSide);

// The half circle from a pole, through a path, to the opposite pole.
function meridian(pole, rho) {
  const out = plus(rho, pole, -dot(rho, pole));
  const unit = times(1 / Math.hypot(...out), out);
  return spaced(0, Math.PI, 61).map((t) => plus(times(Math.cos(t), pole), unit, Math.sin(t)));
}

function globe(state, { rho, theta, phi }, [south, east], grip) {
  const [here, axis] = [see(rho), column(rolled(state), 2)];
  const from = (vector) => see(plus(rho, vector, 0.42));
  const [ends, poles] = [ROD, 1].map((length) => [-length, length].map((t) => see(times(t, axis))));
  return picture(
    "A globe around a dipole. Where the path leaves it, arrows point south and east.",
    SIZE,
    [
      disc([0, 0], RADIUS),
      faded(0.3, lines(GRID, "faint")),
      line(meridian([0, 0, 1], rho).map(see), "faint", 1.2),
      faded(0.7, line(meridian(axis, rho).map(see), "antenna", 1.2)),
      line([see(ORIGIN), here], "ink", 1.4),
      [theta, phi].map((vector) => arrow(here, from(vector), "faint", 2.4)),
      arrow(here, from(east), "antenna", 2.4),
      arrow(here, from(south), "field", 3),
      line(poles, "antenna", 1, "2 4"),
      rod(ends),
      callouts(
        SIZE,
        [
          { text: "north pole", colour: "faint", at: see([0, 0, 1]), from: [0, 0] },
          { text: "own north pole", colour: "antenna", at: poles[1], from: [0, 0] },
          { text: "path", colour: "ink", at: here, from: from(theta) },
        ],
        { knobs: [here, ends[1]], strokes: [theta, phi, south, east].map((v) => [here, from(v)]) },
      ),
      grip("antenna", {
        keys: ["beta"],
        detent: 90,
        at: (s) => see(times(ROD, column(rolled(s), 2))),
        colour: "antenna",
        label: "The antenna's tip, to roll it",
      }),
      grip("path", {
        keys: ["azimuth", "elevation"],
        detent: 90,
        at: (s) => see(frameOf(s).rho),
        colour: "ink",
        label: "The path",
      }),
    ],
    { surface: "path" },
  );
}

// Looking along the path, with south down. The dipole is drawn as it looks from there.
function across(state, { theta, phi }, [south, east], narrow) {
  const radius = narrow ? 78 : 104;
  const size = [340, 2.4 * radius + 50];
  const flat = (vector) => [-radius * dot(vector, phi), radius * dot(vector, theta)];
  const [x, y] = flat(south);
  const tip = (vector) => flat(times(1.18, vector));
  const dipole = [-0.7, 0.7].map((t) => flat(times(t, column(rolled(state), 2))));
  const named = [
    ["south", "faint", tip(theta)],
    ["east", "faint", tip(phi)],
    ["field, own south", "field", [x, y]],
    ["own east", "antenna", tip(east)],
    [["F", "θ"], "field", [0, y]],
    [["F", "φ"], "field", [x, 0]],
  ];
  return picture(
    "The same arrows in the plane across the path, with the field's two components",
    size,
    [
      disc([0, 0], radius),
      lines(
        [
          [
            [radius, 0],
            [0, 0],
            [0, -radius],
          ],
        ],
        "edge",
      ),
      faded(0.3, rod(dipole, "antenna", 12)),
      line(arc([0, 0], 0.36 * radius, -Math.PI / 2, -Math.PI / 2 + Math.atan2(x, y)), "ink", 1.2),
      line(
        [
          [x, 0],
          [x, y],
          [0, y],
        ],
        "field",
        1.2,
        "4 4",
      ),
      [theta, phi].map((vector) => arrow([0, 0], tip(vector), "faint", 2)),
      arrow([0, 0], tip(east), "antenna", 2),
      fieldArrow(flat, south),
      callouts(
        size,
        named.map(([text, colour, at], i) => ({ text, colour, at, from: i < 4 ? [0, 0] : [x, y] })),
        { strokes: [dipole, ...[theta, phi, south, east].map((vector) => [[0, 0], tip(vector)])] },
      ),
    ],
  );
}

export default {
  own: { way: { value: -1 } },
  play: backAndForth("beta"),
  draw(state, _, { grip, narrow }) {
    const frame = frameOf(state);
    const south = radiated(rolled(state), frame.rho, { pattern: "dipole", slant: 0 }).along;
    const own = [south, cross(frame.rho, south)];
    const [down, right] = [dot(south, frame.theta), dot(south, frame.phi)];
    return {
      panels: [
        panel("The globe, from behind the antenna", globe(state, frame, own, grip)),
        panel("Looking along the path", across(state, frame, own, narrow)),
      ],
      words: `The ${tinted("field", "field")} points along the ${tinted("antenna's own south", "antenna")}, so it is slanted by ${quantity("slant", degrees(Math.atan2(right, down)), 0)}°.<br>Its parts along south and east are F<sub>θ</sub> = ${quantity("south", down, 2)} and F<sub>φ</sub> = ${quantity("east", right, 2)}.`,
    };
  },
};
