// The panel from behind: each sub-array in its movable region.
import { plus, rotation } from "../mathematics/model.js";
import { label, line, offset } from "./svg.js";
import { subArray } from "./things.js";

export function panelView(side, home, maxShift) {
  const scale = (side / 2 - 4) / (Math.max(...home.flat()) + maxShift + 0.7);
  const see = ([x, , z]) => [scale * x, -scale * z];
  const square = [
    [-1, 1],
    [1, 1],
    [1, -1],
    [-1, -1],
    [-1, 1],
  ].map(([x, z]) => [x * maxShift, 0, z * maxShift]);
  const outlines = home.map((middle) =>
    line(
      square.map((corner) => see(plus(middle, corner))),
      "faint",
      1,
      "4 4",
    ),
  );
  return {
    see,
    scale,
    outlines,
    regions: home.map((middle, n) => {
      const corner = see(plus(middle, [-Math.max(maxShift, 0.5), 0, Math.max(maxShift, 0.5)]));
      return outlines[n] + label(offset(corner, -7, -7), n + 1, "faint");
    }),
    boards: ({ centers, angles }, offsets, look) =>
      centers.map((center, n) => subArray(see, rotation(angles[n]), center, offsets, look)),
  };
}
