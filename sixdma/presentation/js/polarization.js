import { arrow, bar, camera, globalAxes, label, line, panel, picture, polygon, quantity, view } from "./drawing.js";
import { apply, column, dipole, dot, plus, radians, rotation, sphericalFrame, times } from "./mathematics.js";

// The pattern as a surface whose distance from the origin is A_E, in patches from back to front.
function doughnut(see, matrix) {
  const [rows, columns, patches] = [16, 28, []];
  const point = (i, j) => {
    const elevation = Math.PI * (i / rows - 0.5);
    const { rho } = sphericalFrame(elevation, (2 * Math.PI * j) / columns);
    return see(apply(matrix, times(Math.sqrt(1.5) * Math.cos(elevation), rho)));
  };
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      const corners = [point(i, j), point(i + 1, j), point(i + 1, j + 1), point(i, j + 1)];
      const opacity = 0.05 + 0.13 * Math.sin((Math.PI * (i + 0.5)) / rows) ** 2;
      patches.push([corners[0][2], polygon(corners, "orange", opacity.toFixed(2), "mesh")]);
    }
  }
  return patches.sort((a, b) => a[0] - b[0]).map(([, patch]) => patch).join("");
}

export default view((state) => {
  const matrix = rotation([state.alpha, state.beta, state.gamma].map(radians));
  const { rho, theta, phi } = sphericalFrame(radians(state.elevation), radians(state.azimuth));
  const slant = radians(state.slant);
  const received = plus(times(Math.cos(slant), theta), times(Math.sin(slant), phi));
  const { sent, pattern, match, product } = dipole(matrix, rho, received);

  const see = camera(30, 68);
  const [axis, tip] = [column(matrix, 2), times(1.65, rho)];
  const atTip = (vector, colour) => arrow(see(tip), see(plus(tip, times(0.55, vector))), colour, 2.2);
  const [x, y] = see(times(pattern, rho));
  const space = picture("The dipole, its doughnut of radiation, and the path", [
    globalAxes(see, 1.55),
    doughnut(see, matrix),
    line([see(times(-1, axis)), see(axis)], "red", 4.5),
    line([[0, 0], see(tip)], "ink", 1.6),
    `<circle cx="${x}" cy="${y}" r="3.5" fill="var(--ink)"/>`,
    label(plus(see(tip), [0, -11, 0]), "path"),
    sent ? atTip(sent, "red") : "",
    atTip(received, "blue"),
  ]);

  const flat = (vector) => [-95 * dot(vector, phi), 95 * dot(vector, theta)];
  const shadow = flat(times(match ?? 0, received));
  const across = picture("The sent and the received polarization, looking along the path", [
    '<circle r="95" fill="none" stroke="var(--faint)"/>',
    line([flat(times(-1, received)), [0, 0]], "blue", 1, "3 4"),
    sent ? line([[0, 0], shadow], "mesh", 11) + line([flat(sent), shadow], "ink", 1, "2 3") : "",
    arrow([0, 0], flat(received), "blue", 3),
    sent ? arrow([0, 0], flat(sent), "red", 3) : "",
    label([-62, -110], "▬ sent, pᵗ", "red"),
    label([52, -110], "▬ receiver, pʳ", "blue"),
  ]);

  const signed = (name, key, value, colour) =>
    bar(name, quantity(key, value), 0.5, 0.5 + (value ?? 0) / 2.5, colour);
  const bars =
    signed("Pattern A<sub>E</sub>", "pattern", pattern, "orange") +
    signed("Polarization A<sub>P</sub>", "match", match, "blue") +
    signed("Product", "product", product, "red");

  let words = `The receiver gets ${quantity("share", (100 * product ** 2) / 1.5, 1)}% of the most power that it could.`;
  if (Math.abs(product) < 0.012) {
    const why = pattern < 0.1 ? "the path leaves along the dipole" : "the two polarizations cross";
    words += ` <b class="found">A null: ${why}.</b>`;
  }
  return {
    panels: [panel("The antenna", space), panel("Across the path", across), panel("Amplitudes", bars)],
    words,
  };
});
