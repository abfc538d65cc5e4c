// A row of antennas, the circuit that feeds it, and the names of the users in front of it.
import { clamp, range, rotation } from "../mathematics/model.js";
import { USERS, circle, label, lines, offset, polar, polygon } from "./svg.js";
import { endOn, rod, subArray } from "./things.js";

const place = (i, count) => i - (count - 1) / 2;

// Antennas half a wavelength apart, which is `pitch` in the picture. They may stand on `plates`.
export function antennaRow(middle, count, pitch, plates = 0) {
  const [see, width] = [endOn(middle, 2 * pitch), 2 + pitch / 12];
  if (!plates)
    return range(count, (m) => {
      const ends = [-0.14, 0.14].map((z) => see([place(m, count) / 2, 0, z]));
      return rod(ends, "antenna", width);
    });
  const each = count / plates;
  const offsets = range(each, (m) => [place(m, each) / 2, 0, 0]);
  return range(plates, (n) =>
    subArray(see, rotation([0, 0, 0]), [(place(n, plates) * each) / 2, 0, 0], offsets, { width }),
  );
}

// The circuit under such a row, from its `top` down. `feeds` lists each antenna's RF chains. With
// fewer chains than antennas, every connection has a phase shifter.
export function circuit(top, feeds, pitch, depth) {
  const chains = new Set(feeds.flat()).size;
  const hybrid = chains < feeds.length;
  const at = (x, share) => offset(top, x * pitch, share * depth);
  const chainAt = (n) => at((place(n, chains) * feeds.length) / chains, 1);
  const links = feeds.flatMap((own, m) =>
    own.map((n, i) => {
      const x = place(m, feeds.length);
      const lane = x + place(i, own.length) / own.length;
      const wire = [at(x, 0), at(x, 0.08), at(lane, 0.18), at(lane, 0.42)];
      return { wire: [...wire, offset(chainAt(n), 0, -10)], ring: at(lane, 0.3) };
    }),
  );
  const half = Math.min(15, (pitch * feeds.length) / chains / 2 - 1);
  const box = (middle) =>
    [-1, 1, 1, -1].map((side, i) => offset(middle, side * half, i < 2 ? -10 : 10));
  const rings = hybrid ? links.map(({ ring }) => ring) : [];
  return {
    chains,
    shifters: rings.length,
    levels: { shifters: at(0, 0.3)[1], chains: at(0, 1)[1] },
    drawing: [
      lines(
        links.map(({ wire }) => wire),
        "faint",
      ),
      rings.map((ring) => circle(ring, 1.5 + pitch / 9, "paper", "green", 1.6)),
      range(chains, (n) => polygon(box(chainAt(n)), "paper", 1, "ink")),
      range(chains, (n) => label(chainAt(n), "RF")),
    ],
  };
}

// Two users' names, outside a circle. Where the users are close, the names stay apart.
export function userNames(middle, radius, azimuths, names) {
  const half = 3.6 * names[0].length;
  const gap = azimuths[1] - azimuths[0];
  const spread = Math.max(Math.abs(gap) / 2, (half + 7) / (radius + 20));
  const mean = clamp(azimuths[0] + gap / 2, spread, Math.PI - spread);
  return (gap < 0 ? [1, -1] : [-1, 1]).map((side, k) => {
    const angle = mean + side * spread;
    const away = [(half + 17) * Math.cos(angle), -22 * Math.sin(angle)];
    return label(offset(polar(middle, radius, angle), ...away), names[k], USERS[k]);
  });
}
