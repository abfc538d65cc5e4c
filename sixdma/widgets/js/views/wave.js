// The simplest form of the polarization scene: two dipoles and a wave, with no symbols.
import { link, linkScene, travel } from "../drawing/link.js";
import { bar, panel, quantity, tinted } from "../drawing/panels.js";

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

export default {
  own: { phase: { value: 0 }, ...FIXED },
  play: travel,
  draw(state, _, { grip, narrow }) {
    const { share } = link(state);
    const scene = linkScene(state, narrow ? [340, 220] : [700, 280], grip, {
      names: ["Transmit antenna", "Your phone"],
    });
    const [sender, hearer] = [tinted("wave", "red"), tinted("phone's antenna", "blue")];
    let words = `The ${hearer} receives only the part of the ${sender} that oscillates along it.`;
    if (share > 0.99)
      words = `The ${sender} oscillates along the ${hearer}, so the signal is strongest.`;
    if (share < 0.005)
      words = `The ${sender} is still as strong, but it oscillates across the ${hearer}. <b class="found">Nothing is received.</b>`;
    const meter = bar(
      "The signal",
      `<span>${quantity("share", 100 * share, 0)}%</span>`,
      0,
      share,
      "blue",
    );
    return { panels: [panel("", [scene, meter], "full")], words };
  },
};
