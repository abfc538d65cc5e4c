// The whole system: the reader chooses the poses and moves the paths, and then runs Algorithm 2.
import { panelView } from "../drawing/boards.js";
import { rateAxis } from "../drawing/figure.js";
import { rateInWords } from "../drawing/numbers.js";
import { fixed, legend, panel, tinted } from "../drawing/panels.js";
import { allPaths, alongPath } from "../drawing/paths.js";
import { roundsChart } from "../drawing/rounds.js";
import { USERS as COLOURS, circle, label, line, picture, polygon } from "../drawing/svg.js";
import { subArray } from "../drawing/things.js";
import { clamp, column, degrees, plus, range, rotation, sum } from "../mathematics/model.js";
import {
  ANGLES,
  BOARDS,
  PATHS,
  USERS,
  boardKey,
  mismatch,
  pathKey,
  poseLimits,
  posesOf,
  site,
} from "../mathematics/site.js";

const ZERO_RATE = 1e-25; // as in model/design.py: a lower rate is only rounding error
const ANGLE_NAMES = { alpha: "pitch", beta: "roll", gamma: "yaw" };
const PATH_KEYS = range(USERS, (k) =>
  range(PATHS, (l) => ["az", "el", "slant"].map((what) => pathKey(what, k, l))),
).flat(2);
const zeroed = (keys) => Object.fromEntries(keys.map((key) => [key, 0]));
const total = (design, key = "rates") => (sum(design[key]) > ZERO_RATE ? sum(design[key]) : 0);
const written = (rate) => rateInWords(rate, 0)[0];
const shownRate = (name, rate) => `<b data-quantity="${name}">${written(rate)}</b>`;
// The colour and the dashes of Proposed 6DMA, or of Unpolarized 6DMA.
const lookOf = ({ polarized }) => (polarized ? ["red", "none"] : ["pink", "1 5"]);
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

// Rotate the chosen path's receiver until it is at an angle to the chosen sub-array's dipoles.
const receiverAt =
  (wanted) =>
  (state, { defaults }) => {
    const { home, users } = site(state, defaults);
    const axis = column(rotation(posesOf(state, home).angles[state.board]), 2);
    const key = pathKey("slant", state.user, state.path);
    const apart = degrees(mismatch(users[state.user][state.path], axis)) || 0;
    return { [key]: Math.round(state[key] + wanted - apart) % 180 };
  };

function limitInWords(state) {
  const stopped = ANGLES.filter((name) => Math.abs(state[name]) >= state.range - 1e-9);
  if (!stopped.length) return `Seen from behind. No angle can exceed ±${Math.round(state.range)}°.`;
  const what = stopped.length > 1 ? "rotation" : ANGLE_NAMES[stopped[0]];
  return `<b data-limit>The range ζ = ${Math.round(state.range)}° stops the ${what}.</b>`;
}

function drawBoards(state, { home, offsets }, { hand }, theirs, grip, side) {
  const { see, scale, outlines, boards } = panelView(side, home, state.region / 2);
  const [poses, chosen, width] = [posesOf(state, home), state.board, 0.09 * scale];
  const knob = (s) => {
    const { centers, angles } = posesOf(s, home);
    return see(plus(centers[chosen], column(rotation(angles[chosen]), 2), 0.7));
  };
  const middle = see(poses.centers[chosen]);
  const inQuarter = (n, point) => see(home[n]).map((x, i) => Math.sign(x) * point[i]);
  const quarter = (n) => {
    const corners = [2, side / 2, side / 2, 2].map((x, i) => [x, i < 2 ? 2 : side / 2]);
    return [
      polygon(
        corners.map((each) => inQuarter(n, each)),
        "edge",
        n === chosen ? 0.55 : 0.2,
      ),
      label(inQuarter(n, [side / 2 - 11, side / 2 - 12]), n + 1, n === chosen ? "ink" : "faint"),
    ];
  };
  const [colour] = lookOf(state);
  const icon = (outline) =>
    `<svg class="icon" viewBox="-10 -10 20 20" aria-hidden="true">${subArray(([x, , z]) => [20 * x, 20 * z], rotation([0, 0, 0]), [0, 0, 0], offsets, { outline, width: 2 })}</svg>`;
  const score = [
    `${icon()}${theirs ? "You" : "Your sum rate"}: ${shownRate("hand", total(hand))}`,
    theirs
      ? `${icon(colour)}${tinted(`Algorithm 2: ${written(total(theirs))}`, colour)}`
      : "bit/s/Hz",
  ];
  return panel(score.join(" "), [
    picture(
      "The four sub-arrays in their movable regions, from behind",
      [340, side],
      [
        range(BOARDS, quarter),
        outlines,
        circle(middle, 0.7 * scale, "none", "ink", 1.5),
        boards(poses, offsets, { width }),
        theirs && boards(theirs, offsets, { outline: colour }),
        range(BOARDS, (n) =>
          grip(`board${n + 1}`, {
            keys: [boardKey("x", n), boardKey("z", n)],
            at: (s) => see(posesOf(s, home).centers[n]),
            colour: n === chosen ? "ink" : "faint",
            label: `Sub-array ${n + 1}`,
          }),
        ),
        grip(`roll${chosen + 1}`, {
          keys: [boardKey("beta", chosen)],
          at: knob,
          colour: "antenna",
          label: `The top of sub-array ${chosen + 1}, to roll it`,
        }),
      ],
    ),
    `<div class="caption">${limitInWords(state)}</div>`,
  ]);
}

function drawRace(state, result, grip, height) {
  const { rest, hand, run } = result;
  const [j, size, [colour, dashes]] = [roundOf(state, result), [340, height], lookOf(state)];
  const rates = [rest, hand, ...run].map((design) => total(design));
  const top = Math.max(...rates, total(run.at(-1), "believed"));
  const title = "Iteration (at 0, no beam is optimised yet)";
  const axes = roundsChart(size, Math.max(1, run.length - 1), top, rateAxis([0, top]), title);
  const upTo = (key) => run.slice(0, j + 1).map((design, i) => axes.at(i, total(design, key)));
  const level = (design) => axes.curve(() => total(design), 2);
  return [
    picture("Algorithm 2's sum rate against the iteration, beside yours", size, [
      axes.frame,
      line(level(rest), "faint", 6, "0.1 11"), // wide, to show when the next line lies on it
      line(level(hand), "ink", 2),
      j >= 0 && [
        !state.polarized && line(upTo("believed"), colour, 1.2),
        line(upTo("rates"), colour, 2.4, dashes),
        grip("round", {
          keys: ["round"],
          level: true,
          at: (s) => ((i) => axes.at(i, total(run[i])))(Math.max(0, roundOf(s, result))),
          colour,
          label: "The iteration",
        }),
      ],
    ]),
    legend([
      ["Initial poses", "faint", "dotted"],
      ["You", "ink"],
      ["Algorithm 2", colour, state.polarized ? "solid" : "dotted"],
      ...(state.polarized ? [] : [["Its prediction", colour]]),
    ]),
  ];
}

// A column for each user, and a row of bars for each design.
function drawShares({ hand, run }, theirs) {
  const [left, pitch] = [-86, 256 / hand.rates.length];
  const most = Math.max(ZERO_RATE, ...[hand, ...run].flatMap(({ rates }) => rates));
  const middle = (k) => left + (k + 0.5) * pitch;
  const bar = (k, y, share, colour) => {
    const [from, to] = [0, share].map((each) => left + k * pitch + 3 + each * (pitch - 6));
    return polygon(
      [from, to, to, from].map((x, i) => [x, y + (i < 2 ? 9 : 16)]),
      colour,
    );
  };
  const row = (name, { rates }, y) => [
    label([left - 6, y + 4], name, "ink", "end"),
    rates.map((rate, k) => [
      bar(k, y, 1, "edge"),
      bar(k, y, rate / most, COLOURS[k]),
      label([middle(k), y - 1], fixed(rate, 2)),
    ]),
  ];
  return picture(
    `Each user's rate. Yours are ${hand.rates.map(written).join(", ")}.${theirs ? ` Algorithm 2's are ${theirs.rates.map(written).join(", ")}.` : ""}`,
    [340, 88],
    [
      label([left - 6, -35], "User", "faint", "end"),
      hand.rates.map((_, k) => label([middle(k), -35], k + 1, COLOURS[k])),
      row("You", hand, -14),
      row("Algorithm 2", theirs || { rates: [] }, 19),
      !theirs && label([left + 3, 23], "has not run yet", "faint", "start"),
    ],
  );
}

function verdict(state, result) {
  const { rest, hand, run, knowing } = result;
  const j = roundOf(state, result);
  const yours = `The initial poses give ${shownRate("rest", total(rest))} bit/s/Hz, and yours give <b>${written(total(hand))}</b>.`;
  if (j < 0) return yours;
  const theirs = `${tinted("Algorithm 2", lookOf(state)[0])} has ${shownRate("algorithm", total(run[j]))} after iteration ${j}.`;
  if (j < run.length - 1) return `${yours} ${theirs}`;
  const cost = state.polarized
    ? ""
    : `Its model predicts ${shownRate("believed", total(run[j], "believed"))}, and with polarization it would reach ${shownRate("knowing", total(knowing))}.`;
  const winner = total(hand) > total(run[j]) ? "You win." : "Algorithm 2 wins.";
  const equal = written(total(hand)) === written(total(run[j]));
  return `${yours} ${theirs} ${cost} <b class="found">${equal ? "The rates are equal." : winner}</b>`;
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
    crossed: { press: receiverAt(90) },
    aligned: { press: receiverAt(0) },
  },
  draw(state, { defaults }, { grip, narrow, result }) {
    const here = site(state, defaults);
    const theirs = state.round >= 0 && result.run[roundOf(state, result)];
    return {
      panels: [
        drawBoards(state, here, result, theirs, grip, narrow ? 280 : 340),
        panel("The rates, in bit/s/Hz", [
          drawShares(result, theirs),
          ...drawRace(state, result, grip, narrow ? 164 : 250),
        ]),
      ],
      more: [allPaths(state, here, grip, narrow ? 210 : 260), alongPath(state, here, grip, narrow)],
      words: verdict(state, result),
    };
  },
};
