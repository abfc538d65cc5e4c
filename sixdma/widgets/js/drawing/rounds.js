// The sum rate against the iteration, on a square-root axis that gives the first ones room.
import { chart } from "./chart.js";

export const roundsChart = (size, last, top, up = {}, title = "Iteration (square-root scale)") =>
  chart(
    size,
    {
      from: 0,
      to: last,
      title,
      warp: Math.sqrt,
      ticks: [0, 1, 5, 10, 20, 50, 100, 200].filter((x) => x <= last && (x !== 10 || last < 90)),
    },
    { from: 0, to: 1.08 * top || 1, title: "Sum rate (bit/s/Hz)", margin: 52, ...up },
  );
