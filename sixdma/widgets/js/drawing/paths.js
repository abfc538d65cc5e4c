// The laboratory's paths and their receivers. Both pictures look outwards from the panel, as its
// own picture does, so south is down and east is to the left.
import { abs2 } from "../mathematics/complex.js";
import { column, degrees, dot, radians, rotation, sphericalFrame } from "../mathematics/model.js";
import { changedPath, mismatch, pathKey, posesOf } from "../mathematics/site.js";
import { chart } from "./chart.js";
import { legend, panel, quantity, tinted } from "./panels.js";
import { USERS as COLOURS, arc, circle, faded, line, picture, polar } from "./svg.js";
import { disc, rod, subArray } from "./things.js";

const MIDDLE = [0, 0];
const end = (middle, length, slant) => polar(middle, length, Math.PI / 2 - slant);
const ends = (middle, length, slant) => [-length, length].map((each) => end(middle, each, slant));

// Every path at its angle of departure. The axes go beyond the limits, to hold a rod that is on one.
export function allPaths(state, { drawn, users }, grip, height) {
  const axes = chart(
    [340, height],
    { from: 197, to: -12, title: "Azimuth (°)", ticks: [0, 45, 90, 135, 180] },
    { from: -113, to: 104, title: "Elevation (°)", margin: 54, ticks: [-90, -45, 0, 45, 90] },
  );
  const place = ({ azimuth, elevation }) => axes.at(degrees(azimuth), degrees(elevation));
  const strongest = Math.max(...users.flat().map(({ gain }) => abs2(gain)));
  const radius = ({ gain }) => 8 + 13 * (abs2(gain) / strongest) ** 0.25;
  const each = (draw) => users.map((paths, k) => paths.map((path, l) => draw(path, k, l)));
  return panel("The paths, and the receiver on each", [
    picture(
      "Each user's paths, by angle of departure. A larger disc is a stronger path, and the rod on it is the receiver.",
      [340, height],
      [
        axes.frame,
        each((path, k) => faded(0.2, circle(place(path), radius(path), COLOURS[k]))),
        circle(place(users[state.user][state.path]), 24, "none", "ink", 1.5),
        each((path, k) => rod(ends(place(path), 19, path.slant), COLOURS[k], 5)),
        each((_, k, l) =>
          grip(`path${k + 1}_${l + 1}`, {
            keys: ["az", "el"].map((what) => pathKey(what, k, l)),
            at: (s) => place(changedPath(s, drawn[k][l], k, l)),
            colour: COLOURS[k],
            label: `Path ${l + 1} of user ${k + 1}`,
          }),
        ),
      ],
    ),
    legend(users.map((_, k) => [`User ${k + 1}`, COLOURS[k]])),
  ]);
}

// The chosen sub-array as the chosen path sees it, with that path's receiver. The slant's knob is
// alone in this picture, so it can hide no other. The buttons are here, so that their effect is in view.
export function alongPath(state, { home, offsets, drawn, users }, grip, narrow) {
  const height = narrow ? 160 : 200;
  const { board, user: k, path: l } = state;
  const [path, radius] = [users[k][l], height / 2 - 14];
  const { theta, phi } = sphericalFrame(path.elevation, path.azimuth);
  const see = (point) => [-dot(point, phi), dot(point, theta)].map((x) => 1.45 * radius * x);
  const matrix = rotation(posesOf(state, home).angles[board]);
  const apart = mismatch(path, column(matrix, 2));
  const dipoles = path.slant - apart;
  const receiver = tinted("receiver", COLOURS[k]);
  const words = Number.isNaN(apart)
    ? `The path leaves along the ${tinted("dipoles", "antenna")}, so the ${receiver} gets nothing.`
    : `The ${receiver} is at ${quantity("apart", Math.abs(degrees(apart)), 0)}° to the ${tinted("dipoles", "antenna")}, so it gets ${quantity("share", 100 * Math.cos(apart) ** 2, 0)}% of the power that arrives on this path.`;
  const drawing = picture(
    "The chosen sub-array and the receiver, seen along the chosen path",
    [narrow ? height : 340, height],
    [
      disc(MIDDLE, radius),
      subArray(see, matrix, [0, 0, 0], offsets, { width: 3 + radius / 30 }),
      !Number.isNaN(apart) && [
        line(ends(MIDDLE, radius, dipoles), "antenna", 1.2, "2 5"),
        line(arc(MIDDLE, radius, radians(90) - dipoles, radians(90) - path.slant), "ink", 2),
      ],
      rod(ends(MIDDLE, radius, path.slant), COLOURS[k], 3 + radius / 30),
      grip("slant", {
        keys: [pathKey("slant", k, l)],
        at: (s) => end(MIDDLE, radius, changedPath(s, drawn[k][l], k, l).slant),
        colour: COLOURS[k],
        label: "The receiver's slant on the chosen path",
      }),
    ],
  );
  const buttons = Object.entries({ crossed: "Cross", aligned: "Align" }).map(
    ([action, verb]) =>
      `<button type="button" data-action="${action}">${verb} the receiver</button>`,
  );
  const text = `<div><div class="caption two-lines">${words}</div><div class="buttons presets">${buttons.join("")}</div></div>`;
  return panel(
    `Sub-array ${board + 1}, along path ${l + 1} of user ${k + 1}`,
    narrow ? `<div class="abreast">${drawing}${text}</div>` : [drawing, text],
  );
}
