// The simplest form of the polarization scene: two dipoles and a wave, with no symbols.
import { powerBar } from "../drawing/ends.js";
import { linkScene } from "../drawing/link.js";
import { panel, tinted } from "../drawing/panels.js";
import { oscillation } from "../drawing/playing.js";
import { FIELD, alongPath, dial, reception } from "../drawing/reception.js";
import { label, offset, picture, polygon } from "../drawing/svg.js";
import { disc } from "../drawing/things.js";
import { link } from "../mathematics/link.js";
import { dot, times } from "../mathematics/model.js";

const none = { value: 0 };
const FIXED = {
  alpha: none,
  gamma: none,
  elevation: none,
  azimuth: { value: 90 },
  element: none,
  sent: none,
  heard: none,
};
const MIDDLE = [0, 0];

const moved = (point, [x, y], distance) => offset(point, distance * x, distance * y);

// How far a label reaches from its middle, along a unit vector.
const extent = (text, [x, y]) => 3.7 * text.length * Math.abs(x) + 8 * Math.abs(y);

// A label to one `side` of the ray along [x, y], and far enough out to clear a ray at right angles.
function beside([x, y], side, distance, text, colour) {
  const normal = [side * y, -side * x];
  const onRay = moved(MIDDLE, [x, y], Math.max(distance, extent(text, [x, y]) + 8));
  return label(moved(onRay, normal, extent(text, normal) + 12), text, colour);
}

// The triangle of the field's peak and its projection stays still, so that it can carry the labels.
function endOn(state, size, grip) {
  const radius = size[1] / 2 - 16;
  const [{ field, axis, share }, see] = [link(state), alongPath(state, 1)];
  const cosine = dot(field.re, axis);
  const [toTip, toFoot] = [times(-1, field.re), times(cosine < 0 ? 1 : -1, axis)].map(see);
  const length = FIELD * radius;
  const [tip, foot] = [moved(MIDDLE, toTip, length), moved(MIDDLE, toFoot, length * share ** 0.5)];
  const turn = toTip[0] * toFoot[1] - toTip[1] * toFoot[0] > 1e-9 ? 1 : -1;
  const name = share < 1e-9 ? "no projection" : "projection";
  return picture(
    "The field, the phone's antenna and the field's projection on it, seen along the path",
    size,
    [
      disc(MIDDLE, radius),
      polygon([MIDDLE, tip, foot], "projection", 0.13),
      reception(alongPath(state, radius), state, 16),
      beside(toTip, turn, 0.6 * length, "field", "field"),
      beside(toFoot, -turn, (length * share ** 0.5) / 2, name, "projection"),
      dial(grip, radius),
    ],
    { surface: "dial" },
  );
}

function remark(share) {
  const [field, antenna] = [tinted("field", "field"), tinted("phone's antenna", "receiver")];
  const projection = tinted("projection", "projection");
  const almost = Math.min(share, 1 - share) > 1e-9 ? "almost " : "";
  if (share > 0.995)
    return `The ${field} oscillates ${almost}along the ${antenna}, so its ${projection} is ${almost}the whole field. <b class="found">The signal is ${almost}at its strongest.</b>`;
  if (share < 0.005)
    return `The ${field} is as strong as before, but it is ${almost}at right angles to the ${antenna}. <b class="found">It drives ${almost}no current in the antenna.</b>`;
  return `Only the part of the ${field} that lies along the ${antenna} drives a current in it. That part is the ${projection}.`;
}

export default {
  own: { phase: { value: Math.PI }, ...FIXED }, // the field starts at its upward peak
  play: oscillation,
  draw(state, _, { grip, narrow }) {
    const { share } = link(state);
    const scene = linkScene(state, [330, narrow ? 240 : 280], grip, {
      names: ["Sender", "Your phone"],
    });
    const meter = powerBar("The signal's power", "share", share);
    const end = panel(
      alongPath(state, 1).behind ? "Seen from the sender" : "Seen from beyond the phone",
      endOn(state, [330, narrow ? 240 : 280], grip),
    );
    const title = `A wave of ${tinted("electric field", "field")}`;
    return {
      panels: narrow
        ? [panel(title, [scene, meter]), end]
        : [panel(title, scene), end, panel("", meter, "full")],
      words: remark(share),
    };
  },
};
