// Small SVG and HTML pieces, and the glue between a view and its controls.
// Colours are the variables of widgets.css.
import { apply, dot, plus, radians, sphericalFrame, times } from "./mathematics.js";

export const escaped = (text) => String(text).replace(/[&<>"]/g, (c) => `&#${c.charCodeAt(0)};`);
const xy = (point) => `${point[0].toFixed(1)},${point[1].toFixed(1)}`;

// A number that a reader, or a test, can find by name.
export function quantity(name, value, digits = 3) {
  const text = value === null ? "none" : value.toFixed(digits).replace(/^-(?=[0.]*$)/, "");
  return `<b data-quantity="${escaped(name)}">${text.replace("-", "−")}</b>`;
}

export const panel = (title, body) => `<div class="panel"><div class="title">${title}</div>${body}</div>`;

// A square picture with its origin in the middle, 240 units wide.
export const picture = (alternative, parts) =>
  `<svg viewBox="-120 -120 240 240" role="img" aria-label="${alternative}">${parts.join("")}</svg>`;

export const line = (points, colour, width = 1, dashes = "none") =>
  `<polyline points="${points.map(xy).join(" ")}" fill="none" stroke="var(--${colour})"
    stroke-width="${width}" stroke-dasharray="${dashes}" stroke-linecap="round"/>`;

export const polygon = (points, colour, opacity = 1, edge = "none") =>
  `<polygon points="${points.map(xy).join(" ")}" fill="var(--${colour})"
    fill-opacity="${opacity}" stroke="${edge === "none" ? edge : `var(--${edge})`}"/>`;

export const label = ([x, y], text, colour = "ink") =>
  `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" fill="var(--${colour})">${text}</text>`;

export function arrow(from, to, colour, width = 2, text = "") {
  const length = Math.hypot(to[0] - from[0], to[1] - from[1]) || 1;
  const [u, v] = [0, 1].map((i) => (to[i] - from[i]) / length);
  const at = (along, aside) => [to[0] + along * u - aside * v, to[1] + along * v + aside * u];
  const head = Math.min(length, 5 + 1.6 * width);
  const tip = polygon([to, at(-head, head / 2.3), at(-head, -head / 2.3)], colour);
  return line([from, at(-head, 0)], colour, width) + tip + label(at(10, 0), text, colour);
}

// An orthographic view from the given azimuth: a point's place on the page, and its depth.
export function camera(azimuthDegrees, scale) {
  const { rho, theta, phi } = sphericalFrame(radians(18), radians(azimuthDegrees));
  return (point) => [scale * dot(point, phi), scale * dot(point, theta), dot(point, rho)];
}

export const globalAxes = (see, length) =>
  [[length, 0, 0], [0, length, 0], [0, 0, length]]
    .map((end, i) => arrow([0, 0], see(end), "faint", 1, "xyz"[i]))
    .join("");

// A 2×2 sub-array: its board, and a dipole at each offset.
export function subArray(see, matrix, center, offsets) {
  const at = (local) => see(plus(center, apply(matrix, local)));
  const corners = [[-1, 0, -1], [1, 0, -1], [1, 0, 1], [-1, 0, 1]].map((c) => at(times(0.45, c)));
  const dipoles = offsets.map((o) => [-0.14, 0.14].map((z) => at(plus(o, [0, 0, z]))));
  return polygon(corners, "blue", 0.18, "blue") + dipoles.map((d) => line(d, "red", 3)).join("");
}

// A labelled bar. `from` and `to` are shares of the track, and so is the optional `interval`.
export function bar(name, number, from, to, colour, interval = null) {
  const span = (kind, a, b, style = "") =>
    `<i class="${kind}" style="left:${100 * Math.min(a, b)}%;width:${100 * Math.abs(b - a)}%;${style}"></i>`;
  const fill = span("fill", from, to, `background:var(--${colour})`);
  return `<div class="bar"><span>${name}</span>${number}<div class="track">${fill}
    ${span("zero", from, from)}${interval ? span("interval", ...interval) : ""}</div></div>`;
}

// An anywidget view. `draw` takes the controls' values and the data, and returns the panels and a
// sentence that says the same in words.
export function view(draw) {
  return {
    render({ model, el }) {
      el.innerHTML = '<div class="panels"></div><p class="readout" aria-live="polite"></p>';
      const names = model.get("names");
      const update = () => {
        const state = Object.fromEntries(names.map((name) => [name, model.get(name)]));
        const { panels, words } = draw(state, model.get("data"));
        el.children[0].innerHTML = panels.join("");
        el.children[1].innerHTML = words;
      };
      names.forEach((name) => model.on(`change:${name}`, update));
      update();

      // ipywidgets gives a slider's handle no name for a screen reader. It may appear after us.
      let tries = 100;
      const timer = setInterval(() => {
        const handles = el.closest(".sixdma-widget")?.querySelectorAll(".noUi-handle") ?? [];
        for (const handle of handles) {
          const name = handle.closest(".widget-slider").querySelector("label").textContent;
          handle.setAttribute("aria-label", name);
        }
        if (handles.length || !tries--) clearInterval(timer);
      }, 100);
      return () => clearInterval(timer);
    },
  };
}
