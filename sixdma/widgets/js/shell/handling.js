// Mouse, touch and keyboard, for the grips in a view's pictures and for its camera.
import { follow, snap } from "./state.js";

const ARROWS = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowDown: [1, -1], ArrowUp: [1, 1] };
const CAMERA = ["orbit", "height"];

function inPicture(svg, { clientX, clientY }) {
  const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM().inverse());
  return [x, y];
}

// Where grips overlap, the one on top need not be the one that is meant.
function nearestGrip(svg, { clientX, clientY }) {
  const away = (grip) => {
    const { x, y, width, height } = grip.getBoundingClientRect();
    return Math.hypot(x + width / 2 - clientX, y + height / 2 - clientY);
  };
  return [...svg.querySelectorAll("[data-grip]")].reduce((a, b) => (away(b) <= away(a) ? b : a));
}

// `widget` has the `fields`, the present `state` and `grips`, and `set(changes, grip)`.
export function listen(el, widget) {
  const { fields } = widget;
  const nudged = (from, key, steps) => ({
    [key]: snap(fields[key], from[key] + steps * fields[key].step),
  });
  let drag = null;

  el.addEventListener("pointerdown", (event) => {
    const svg = event.target.closest("svg.picture");
    if (!svg || event.button) return;
    const held = event.target.closest("[data-grip]") && nearestGrip(svg, event);
    // A finger on the background must still scroll the page.
    const scrolls = event.pointerType === "touch" && !("sideways" in svg.dataset);
    const name = held?.dataset.grip ?? (scrolls ? null : svg.dataset.surface);
    const [start, from] = [inPicture(svg, event), widget.state];
    if (name) {
      const offset = held ? widget.grips[name].at(from).map((x, i) => x - start[i]) : [0, 0];
      drag = ([x, y]) =>
        widget.grips[name] &&
        widget.set(
          follow(widget.grips[name], widget.state, fields, [x + offset[0], y + offset[1]]),
          name,
        );
    } else if ("orbit" in svg.dataset) {
      drag = ([x, y]) =>
        widget.set(
          {
            ...nudged(from, "orbit", (start[0] - x) / 2.5),
            ...nudged(from, "height", (y - start[1]) / 2.5),
          },
          "camera",
        );
    } else return;
    drag.svg = svg;
    svg.setPointerCapture(event.pointerId);
    drag(start);
  });
  el.addEventListener("pointermove", (event) => drag?.(inPicture(drag.svg, event)));
  for (const end of ["pointerup", "pointercancel"]) el.addEventListener(end, () => (drag = null));
  el.addEventListener(
    "touchstart",
    (event) => event.target.closest("[data-grip]") && event.preventDefault(),
    { passive: false },
  );

  el.addEventListener("keydown", (event) => {
    const { grip, orbit } = event.target.dataset;
    const keys = grip ? widget.grips[grip].keys : orbit === undefined ? null : CAMERA;
    if (!keys || !ARROWS[event.key] || event.altKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation(); // or the book turns the page
    const [axis, sign] = ARROWS[event.key];
    const key = keys[axis] ?? keys[0];
    // The grip goes the way of the arrow, if that can be told from the picture.
    const place = (steps) =>
      widget.grips[grip].at({ ...widget.state, ...nudged(widget.state, key, steps) })[axis];
    const backwards =
      grip && axis < keys.length && (place(1) - place(-1)) * (axis ? -1 : 1) < -1e-6;
    widget.set(
      nudged(widget.state, key, sign * (backwards ? -1 : 1) * (event.shiftKey || !grip ? 10 : 1)),
      grip ?? "camera",
    );
  });
}
