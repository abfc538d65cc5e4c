// The whole system: the reader chooses the poses and moves the paths, and then runs Algorithm 2.
import { panelView } from "../drawing/boards.js";
import { chart } from "../drawing/chart.js";
import { bar, fixed, legend, panel, quantity, tinted } from "../drawing/panels.js";
import { roundsChart } from "../drawing/rounds.js";
import {
  USERS as COLOURS,
  circle,
  faded,
  line,
  lines,
  offset,
  picture,
  polar,
} from "../drawing/svg.js";
import { abs2, entry } from "../mathematics/complex.js";
import { apply, clamp, column, degrees, plus, range, rotation, sum } from "../mathematics/model.js";
import {
  ANGLES,
  BOARDS,
  PATHS,
  USERS,
  boardKey,
  changedPath,
  pathKey,
  poseLimits,
  posesOf,
  site,
} from "../mathematics/site.js";

const PATH_KEYS = range(USERS, (k) =>
  range(PATHS, (l) => ["az", "el", "slant"].map((what) => pathKey(what, k, l))),
).flat(2);
const zeroed = (keys) => Object.fromEntries(keys.map((key) => [key, 0]));
const total = (design) => sum(design.rates);
const roundOf = (state, { run }) => Math.min(state.round, run.length - 1);

// A grip chooses its sub-array or its path. The angle sliders belong to the chosen sub-array.
function settle(state, before, by) {
  const [, kind, i, j] = /^(board|roll|path)(\d)_?(\d)?$/.exec(by) ?? [];
  const next = { ...state };
  if (kind) Object.assign(next, kind === "path" ? { user: i - 1, path: j - 1 } : { board: i - 1 });
  if (state.site !== before.site) Object.assign(next, zeroed(PATH_KEYS));
  for (const name of ANGLES)
    if (state[name] !== before[name]) next[boardKey(name, next.board)] = state[name];
  for (const [key, most] of poseLimits(next)) next[key] = clamp(next[key], -most, most);
  for (const name of ANGLES) next[name] = next[boardKey(name, next.board)];
  return {
    ...next,
    user: Math.min(next.user, next.users - 1),
    path: Math.min(next.path, next.paths - 1),
  };
}

function object(state) {
  const [key, most] =
    poseLimits(state).find(([each, limit]) => Math.abs(state[each]) > limit + 1e-9) ?? [];
  if (key) return `${key} is ${state[key]}, but its limit is ±${most}.`;
  const odd = ANGLES.find((name) => state[name] !== state[boardKey(name, state.board)]);
  if (odd) return `${odd} must equal ${boardKey(odd, state.board)}, that of the chosen sub-array.`;
  return state.user >= state.users || state.path >= state.paths
    ? "the chosen path does not exist."
    : "";
}

function drawBoards(state, { home, offsets }, result, grip) {
  const { see, regions, boards } = panelView(340, home, state.region / 2);
  const poses = posesOf(state, home);
  const needles = poses.centers.flatMap((center, n) =>
    offsets.map((each, m) => {
      const [place, [re, im]] = [
        see(plus(center, apply(rotation(poses.angles[n]), each))),
        entry(result.hand.shifts, n * offsets.length + m),
      ];
      return [place, polar(place, 8, Math.atan2(im, re))];
    }),
  );
  const top = (s, n) => {
    const { centers, angles } = posesOf(s, home);
    const [x, , z] = column(rotation(angles[n]), 2);
    return offset(see(centers[n]), 42 * x, -42 * z);
  };
  return picture(
    "The four sub-arrays in their movable regions, from behind",
    [340, 340],
    [
      regions,
      state.round >= 0 && boards(result.run[roundOf(state, result)], offsets, { ghost: true }),
      boards(poses, offsets),
      needles.map(([place]) => circle(place, 2.2, "blue")),
      lines(needles, "blue", 1.5),
      range(BOARDS, (n) => [
        line([see(poses.centers[n]), top(state, n)], "blue", 1, "2 3"),
        grip(`roll${n + 1}`, {
          keys: [boardKey("beta", n)],
          at: (s) => top(s, n),
          colour: "sky",
          label: `The top of sub-array ${n + 1}, to roll it`,
        }),
        grip(`board${n + 1}`, {
          keys: [boardKey("x", n), boardKey("z", n)],
          at: (s) => see(posesOf(s, home).centers[n]),
          colour: n === state.board ? "ink" : "blue",
          label: `Sub-array ${n + 1}`,
        }),
      ]),
    ],
  );
}

// The paths as the panel sees them, with azimuth falling to the right as x rises.
function drawSky(state, { drawn, users }, grip) {
  const axes = chart(
    [340, 316],
    { from: 180, to: 0, title: "Azimuth (°)", ticks: [0, 45, 90, 135, 180] },
    { from: -90, to: 90, title: "Elevation (°)", ticks: [-90, -45, 0, 45, 90] },
  );
  const path = (s, k, l) => changedPath(s, drawn[k][l], k, l);
  const place = ({ azimuth, elevation }) => axes.at(degrees(azimuth), degrees(elevation));
  const end = (each, length) => polar(place(each), length, Math.PI / 2 - each.slant);
  const strongest = Math.max(...users.flat().map(({ gain }) => abs2(gain)));
  const { user, path: chosen } = state;
  return picture(
    "Each user's paths, by angle of departure. A larger disc is a stronger path, and the line through it shows the receiver's slant.",
    [340, 316],
    [
      axes.frame,
      users.map((paths, k) =>
        paths.map(
          (each) =>
            faded(
              0.35,
              circle(place(each), 8 + 14 * (abs2(each.gain) / strongest) ** 0.25, COLOURS[k]),
            ) + line([end(each, -19), end(each, 19)], COLOURS[k], 2.6),
        ),
      ),
      line([place(users[user][chosen]), end(users[user][chosen], 38)], "ink", 1.2, "2 3"),
      users.map((paths, k) =>
        paths.map((_, l) =>
          grip(`path${k + 1}_${l + 1}`, {
            keys: ["az", "el"].map((what) => pathKey(what, k, l)),
            at: (s) => place(path(s, k, l)),
            colour: COLOURS[k],
            label: `Path ${l + 1} of user ${k + 1}`,
          }),
        ),
      ),
      grip("slant", {
        keys: [pathKey("slant", user, chosen)],
        at: (s) => end(path(s, user, chosen), 38),
        colour: "ink",
        label: "The chosen path's slant",
      }),
    ],
  );
}

function drawRace(state, result, grip) {
  const { rest, hand, run } = result;
  const j = roundOf(state, result);
  const axes = roundsChart(
    [340, 230],
    Math.max(1, run.length - 1),
    Math.max(...[rest, hand, result.knowing, ...run].map(total), sum(run.at(-1).believed)),
  );
  const upTo = (key) => run.slice(0, j + 1).map((design, i) => axes.at(i, sum(design[key])));
  return picture(
    "Algorithm 2's sum rate against the iteration, beside yours",
    [340, 230],
    [
      axes.frame,
      line(
        axes.curve(() => total(rest), 2),
        "faint",
        1.5,
        "5 4",
      ),
      line(
        axes.curve(() => total(hand), 2),
        "blue",
        2.4,
      ),
      j >= 0 && [
        !state.polarized && line(upTo("believed"), "pink", 2, "2 4"),
        line(upTo("rates"), "red", 2.4),
        grip("round", {
          keys: ["round"],
          level: true,
          at: (s) => ((i) => axes.at(i, total(run[i])))(Math.max(0, roundOf(s, result))),
          colour: "red",
          label: "The iteration",
        }),
      ],
    ],
  );
}

function verdict(state, result) {
  const { rest, hand, run, knowing } = result;
  const j = roundOf(state, result);
  const yours = `The initial poses give ${quantity("rest", total(rest), 2)} bit/s/Hz. ${tinted("Your poses", "blue")} give ${quantity("hand", total(hand), 2)}.`;
  if (j < 0) return `${yours} When you cannot improve them, run Algorithm 2.`;
  const theirs = `${tinted("Algorithm 2", "red")} has ${quantity("algorithm", total(run[j]), 2)} after iteration ${j}.`;
  if (j < run.length - 1) return `${yours} ${theirs}`;
  const lead = total(hand) - total(run[j]);
  const cost = state.polarized
    ? ""
    : `Its model predicts ${quantity("believed", sum(run[j].believed), 2)}, and with polarization it would reach ${quantity("knowing", total(knowing), 2)}.`;
  return `${yours} ${theirs} ${cost} <b class="found">${Math.abs(lead) < 0.005 ? "The rates are equal." : lead > 0 ? "You win." : "Algorithm 2 wins."}</b>`;
}

export default {
  link: true,
  settle,
  object,
  async prepare(state, { defaults }, ask, last) {
    const { scenario, users, home } = site(state, defaults);
    const job = [scenario, users, posesOf(state, home), state.polarized];
    const key = JSON.stringify(job);
    return key === last?.key ? last : { key, ...(await ask("contest", ...job)) };
  },
  play: {
    labels: ["Run Algorithm 2", "Pause Algorithm 2"],
    pace: 0.09,
    start: ({ round }, _, { run }) => (round < 0 || round >= run.length - 1) && { round: 0 },
    // Late iterations change little, so they play faster. The last stands for the end of any run.
    tick: ({ round }, _, { result }) =>
      round < 200 && {
        round:
          round < result.run.length - 1 ? Math.min(200, round + 1 + Math.floor(round / 15)) : 200,
      },
  },
  buttons: {
    rest: {
      label: "Initial poses",
      press: (state) => zeroed(poseLimits(state).map(([key]) => key)),
    },
  },
  draw(state, { defaults }, { grip, result }) {
    const here = site(state, defaults);
    const theirs = state.round >= 0 && result.run[roundOf(state, result)];
    const most = Math.max(1e-9, ...[result.hand, ...result.run].flatMap((design) => design.rates));
    const bars = (design, name, colour) =>
      `<div><div class="title">${tinted(name, colour)}</div>${range(state.users, (k) => {
        const rate = design?.rates?.[k];
        return bar(
          `User ${k + 1}`,
          rate === undefined ? "" : quantity(`${name} ${k + 1}`, rate, 2),
          0,
          (rate ?? 0) / most,
          COLOURS[k],
        );
      }).join("")}</div>`;
    const lineKey = [
      ["Initial poses", "faint", "dashed"],
      ["You", "blue"],
      ["Algorithm 2", "red"],
      ...(state.polarized ? [] : [["Its prediction", "pink", "dotted"]]),
    ];
    return {
      panels: [
        panel(
          `The panel, from behind. Sum rate ${fixed(total(result.hand), 2)}`,
          drawBoards(state, here, result, grip),
        ),
        panel("The paths' angles of departure", [
          drawSky(state, here, grip),
          legend(range(state.users, (k) => [`User ${k + 1}`, COLOURS[k]])),
        ]),
      ],
      more: [
        panel("", [drawRace(state, result, grip), legend(lineKey)]),
        panel(
          "",
          `<div class="abreast pair">${bars(result.hand, "You", "blue")}${bars(theirs, "Algorithm 2", "red")}</div>`,
        ),
      ],
      words: verdict(state, result),
    };
  },
};
