import { bar, label, line, panel, picture, quantity, view } from "./drawing.js";
import { landscape, radians, rotation } from "./mathematics.js";

const [CELLS, LOW_DB, HIGH_DB] = [81, -15, 5];
// From dark to light, so that the map reads in grey too.
const RAMP = [[20, 16, 60], [106, 28, 129], [200, 62, 100], [249, 142, 60], [252, 250, 180]];
const share = (db) => Math.min(1, Math.max(0, (db - LOW_DB) / (HIGH_DB - LOW_DB)));

function shade(db) {
  const place = share(db) * (RAMP.length - 1);
  const i = Math.min(RAMP.length - 2, Math.floor(place));
  return [...RAMP[i].map((low, c) => low + (place - i) * (RAMP[i + 1][c] - low)), 255];
}

export default view((state, { paths, offsets, reach }) => {
  const used = paths.slice(0, state.paths);
  const total = used.reduce((sum, { gain }) => sum + gain[0] ** 2 + gain[1] ** 2, 0);
  const matrix = rotation([state.alpha, state.beta, state.gamma].map(radians));
  const power = landscape(used, matrix, offsets, state.polarized);
  const decibels = (x, z) => 10 * Math.log10(power([x, 0, z]) / total + 1e-12);

  const image = new ImageData(CELLS, CELLS);
  const middle = decibels(0, 0);
  let best = { x: 0, z: 0, db: middle };
  for (let i = 0; i < CELLS * CELLS; i++) {
    const x = reach * ((2 * (i % CELLS)) / (CELLS - 1) - 1);
    const z = reach * (1 - (2 * Math.floor(i / CELLS)) / (CELLS - 1));
    const db = decibels(x, z);
    if (db > best.db + 1e-9) best = { x, z, db };
    image.data.set(shade(db), 4 * i);
  }
  const canvas = Object.assign(document.createElement("canvas"), { width: CELLS, height: CELLS });
  canvas.getContext("2d").putImageData(image, 0, 0);

  const ring = (colour, width) =>
    `<circle cx="${12 + (100 * best.x) / reach}" cy="${-12 - (100 * best.z) / reach}" r="6" fill="none"
      stroke="${colour}" stroke-width="${width}"/>`;
  const map = picture("A heat map of the gain over the region, with the best spot ringed", [
    `<image href="${canvas.toDataURL()}" x="-88" y="-112" width="200" height="200"/>`,
    line([[7, -12], [17, -12]], "sky", 2) + line([[12, -17], [12, -7]], "sky", 2),
    ring("#000", 4) + ring("#fff", 2),
    ...[-1, 0, 1].flatMap((t) => {
      const text = String(t * reach).replace("-", "−");
      return [label([12 + 100 * t, 99], text), label([-98, -12 - 100 * t], text)];
    }),
    label([62, 108], "x (λ)") + label([-105, -62], "z (λ)"),
  ]);
  const ramp = `<div class="ramp" style="background:linear-gradient(90deg,${RAMP.map((c) => `rgb(${c})`)})"></div>
    <div class="ends"><span>−${-LOW_DB} dB</span><span>+${HIGH_DB} dB</span></div>`;
  const bars =
    bar("At the centre, +", quantity("middle", middle, 2), 0, share(middle), "sky") +
    bar("At the best spot, ○", quantity("best", best.db, 2), 0, share(best.db), "orange");
  return {
    panels: [panel("The movable region", map), panel("Gain per antenna (dB)", bars + ramp)],
    words: `The best spot is at x = ${quantity("x", best.x, 2)} λ, z = ${quantity("z", best.z, 2)} λ.
      Moving there is worth ${quantity("worth", best.db - middle, 2)} dB.`,
  };
});
