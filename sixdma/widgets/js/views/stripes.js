// One isotropic antenna among equal paths: their waves from above, their phasors, and the power.
import { bitmap, cached, colourScale } from "../drawing/chart.js";
import { MAP, bareAntenna, cells, poseMap } from "../drawing/maps.js";
import { fixed, panel, quantity } from "../drawing/panels.js";
import { headToTail, pathColour } from "../drawing/phasors.js";
import { arrow, label, lines, offset, picture, polar } from "../drawing/svg.js";
import { highest, normalised, powerMap } from "../mathematics/fading.js";
import { arrows, range, sum } from "../mathematics/model.js";

const [WIDTH, DEPTH, STRIP] = [340, 186, 12]; // of the space before the panel, and of the panel
const PANEL = DEPTH / 2 - 15; // the height of its face in the picture
const [surveyOnce, sliceOnce] = [cached(), cached()];

const phasorsAt = (used, position) =>
  arrows(
    used,
    used.map(() => 1),
    position,
  );

const survey = (state, { paths, maxShift, offsets }) =>
  surveyOnce([state.paths], () => {
    const used = normalised(paths, state.paths);
    const antennas = [phasorsAt(used, [0, 0, 0])];
    const best = highest(used, antennas, maxShift);
    const places = cells(poseMap(maxShift, offsets).reach, 121);
    const top = Math.max(best.power, 2);
    const image = bitmap(powerMap(used, antennas, places, places), (each) => each / top);
    return { used, best, top, image };
  });

// A path's crests in the horizontal plane at height z, as the ends of lines in x and y. If the user
// transmits, the wave at t is Re(h* e^{jωt}), so its crests are where t·ρ − arg σ + time is whole.
export function crests({ direction: [a, b, c], gain }, z, time, radius) {
  const flat = Math.hypot(a, b);
  const start = Math.atan2(gain[1], gain[0]) / (2 * Math.PI) - z * c - time;
  const count = Math.ceil(radius * flat);
  return range(2 * count + 2, (i) => {
    const along = (i - count + start - Math.ceil(start)) / flat;
    return [-radius, radius].map((side) => [
      (along * a - side * b) / flat,
      (along * b + side * a) / flat,
    ]);
  });
}

function fromAbove(state, { used, top }, reach, grip) {
  const scale = WIDTH / (2 * reach);
  const see = ([x, y]) => [scale * x, PANEL - scale * y];
  const strip = sliceOnce([state.paths, state.z], () => {
    const antennas = [phasorsAt(used, [0, 0, state.z])];
    return bitmap(powerMap(used, antennas, cells(reach, 96), [0]), (each) => each / top);
  });
  const box = (y, height) => `x="${-WIDTH / 2}" y="${y}" width="${WIDTH}" height="${height}"`;
  const waves = used.map((path, l) =>
    lines(
      crests(path, state.z, state.time, 1.5 * reach).map((ends) => ends.map(see)),
      pathColour(l),
      used.length > 3 ? 1.3 : 2.2,
    ),
  );
  // Each pair of arrows has its own distance, because some paths have almost the same azimuth.
  const ways = used.map(({ direction: [x, y] }, l) => {
    const [azimuth, far] = [Math.atan2(y, x), 166 - 52 * (Math.floor(l / 2) % 3)];
    const [tail, tip] = [far, far - 26].map((radius) => polar([0, PANEL], radius, azimuth));
    return [
      lines([[tail, tip]], "paper", 7),
      arrow(tail, tip, pathColour(l), 3),
      label(polar([0, PANEL], far + 9, azimuth), l + 1, pathColour(l)),
    ];
  });
  const place = ({ x }) => offset(see([x, 0]), 0, STRIP / 2);
  return picture(
    "The crests of each path's wave, seen from above, as they reach the panel",
    [WIDTH, DEPTH + 42],
    [
      `<svg ${box(PANEL - DEPTH, DEPTH)} viewBox="${-WIDTH / 2} ${PANEL - DEPTH} ${WIDTH} ${DEPTH}">${waves.join("")}</svg>`,
      `<image ${box(PANEL, STRIP)} preserveAspectRatio="none" href="${strip}"/>`,
      ways,
      bareAntenna(place(state)),
      label([state.x < -0.9 ? 128 : -128, PANEL + STRIP + 13], "The panel", "faint"),
      grip("above", {
        keys: ["x"],
        level: true,
        at: place,
        colour: "antenna",
        label: "The antenna, from above",
      }),
    ],
    { surface: "above" },
  );
}

export default {
  own: { time: { value: 0 } }, // in periods
  play: { ambient: true, tick: ({ time }, _, { seconds }) => ({ time: (time + seconds / 3) % 1 }) },
  buttons: {
    peak: {
      label: "Go to the peak",
      press: (state, data) => (({ x, z }) => ({ x, z }))(survey(state, data).best),
    },
  },
  draw(state, data, { grip, narrow }) {
    const found = survey(state, data);
    const { used, top, image } = found;
    // On a phone the map stands beside the phasors, so that all three pictures stay in view.
    const map = poseMap(data.maxShift, data.offsets, narrow && { middle: [104, 0], side: 132 });
    const terms = phasorsAt(used, [state.x, 0, state.z]);
    const here = sum([0, 1].map((i) => sum(terms.map((term) => term[i])) ** 2));
    const onMap = [
      map.ground(image),
      bareAntenna(map.middle(state)),
      map.moveKnob(grip, "antenna", "The antenna"),
    ];
    const chained = picture(
      `The paths' phasors, placed head to tail, and their sum${narrow ? ", and a map of the power" : ""}`,
      [WIDTH, narrow ? 132 : 120],
      [
        label([-WIDTH / 2, narrow ? 56 : 0], "Phasors", "faint", "start"),
        narrow
          ? [headToTail(terms, 1.2, [-70, 0], [200, 120]), onMap]
          : headToTail(terms, 1.2, [30, 0], [270, 118]),
      ],
    );
    const waves = [fromAbove(state, found, map.reach, grip), chained];
    const scale = colourScale(0, fixed(top, 1), here / top);
    const face = picture("A map of the power over the panel", MAP, onMap, { surface: "antenna" });
    return {
      panels: narrow
        ? [panel("The crests from above, and the power", [...waves, scale])]
        : [
            panel("The waves' crests, from above", waves),
            panel("The power on the panel", [face, scale]),
          ],
      words: `The power at the antenna is ${quantity("power", here, 2)} times its mean.
        <b class="found">${here < 0.01 ? "Here the waves cancel: a null." : ""}</b>`,
    };
  },
};
