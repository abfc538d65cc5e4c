import { arrow, camera, globalAxes, panel, picture, quantity, subArray, view } from "./drawing.js";
import { column, dot, radians, rotation, times } from "./mathematics.js";

export default view((state, { offsets }) => {
  const angles = [state.alpha, state.beta, state.gamma].map(radians);
  const [matrix, other] = [state.order === 1, state.order !== 1].map((r) => rotation(angles, r));
  const [see, colours] = [camera(35, 112), ["red", "green", "blue"]];
  const space = picture("A sub-array with its own axes, turned in the global frame", [
    globalAxes(see, 1),
    subArray(see, matrix, [0, 0, 0], offsets),
    ...colours.map((colour, j) =>
      arrow([0, 0], see(times(0.85, column(matrix, j))), colour, 2.2, `${"xyz"[j]}′`)),
  ]);
  const cell = (value, i, j) => `<span style="color:var(--${colours[j]})">${quantity(`R${i}${j}`, value)}</span>`;
  const cells = matrix.flatMap((row, i) => row.map((value, j) => cell(value, i, j)));
  const entries = `<div class="matrix">${cells.join("")}</div><p>Its columns are the axes x′, y′ and z′.</p>`;

  const trace = matrix.reduce((sum, row, i) => sum + dot(row, other[i]), 0);
  const apart = (180 / Math.PI) * Math.acos(Math.max(-1, Math.min(1, (trace - 1) / 2)));
  let words = `The other order ends ${quantity("apart", apart, 1)}° away from this one.`;
  if (Math.abs(state.beta) === 90) words += ' <b class="found">Locked: α and γ now turn about one axis.</b>';
  return { panels: [panel("The sub-array", space), panel("The matrix R", entries)], words };
});
