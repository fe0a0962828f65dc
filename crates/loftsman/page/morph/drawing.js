// Drawing the control shapes, the in-betweens and the frame at t.

import { list, onChange, set, setText, svg } from "../dom.js";
import { around } from "../plane.js";

/** @typedef {import("../document.js").Shape} Shape */

/** Remembers what was worked out for a shape. @template T @param {(shape: Shape) => T} work */
function byShape(work) {
  /** @type {WeakMap<Shape, T>} */
  const known = new WeakMap();
  return (/** @type {Shape} */ shape) => {
    if (!known.has(shape)) known.set(shape, work(shape));
    return /** @type {T} */ (known.get(shape));
  };
}

/** How far a shape reaches from its origin. */
export const radiusOf = byShape((shape) =>
  shape.flat(2).reduce((most, [x, y]) => Math.max(most, Math.hypot(x, y)), 0),
);

/** A path with y down, in hundredths of `radius` from `centre`.
 * @param {Shape} shape @param {number} radius */
export function outline(shape, radius, centre = [0, 0]) {
  const place = (/** @type {number[]} */ [x, y]) =>
    [x - centre[0], centre[1] - y].map((c) => Number(((100 * c) / (radius || 1)).toFixed(3)));
  return shape
    .flat()
    .map((ring) => `M${ring.map(place).join(" ")}Z`)
    .join("");
}

export const ownOutline = byShape((shape) => outline(shape, radiusOf(shape)));

/** A small picture, whose path is an `outline`. */
export const thumbnail = (d = "") =>
  svg(
    "svg",
    { class: "thumbnail", viewBox: "-100 -100 200 200", "aria-hidden": "true" },
    svg("path", { d }),
  );

/** @param {import("../plane.js").Plane} plane @param {import("./view.js").Model} model */
export function morphDrawing(plane, model) {
  const [polygon, frame] = ["polygon", "frame"].map((name) => svg("path", { class: name }));
  const [ghosts, shapes, names] = [svg("g", { class: "ghosts" }), svg("g"), svg("g")];
  const ring = svg("circle", { class: "ring" });
  const turnKnob = svg("circle", { class: "knob", r: 6, "data-handle": "turn" });
  const scaleKnob = svg("rect", {
    class: "knob",
    width: 11,
    height: 11,
    rx: 2,
    "data-handle": "scale",
  });
  const knobs = svg("g", {}, ring, turnKnob, scaleKnob);
  plane.svg.append(ghosts, polygon, frame, shapes, names, knobs);
  const path = (/** @type {Shape} */ shape) =>
    shape
      .flat()
      .map((points) => `M${plane.path(points)}Z`)
      .join("");
  const reach = (/** @type {import("../document.js").Control} */ { shape, scale }) =>
    radiusOf(shape) * scale * plane.camera.zoom;
  const drawFrame = onChange(() => set(frame, { d: path(model.frame.answer?.shape ?? []) }));
  const drawControls = onChange(() => {
    const [{ controls }, index] = [model.morph.get(), model.selected.get()];
    set(polygon, { d: `M${plane.path(controls.map(({ x, y }) => [x, y]))}` });
    list(
      ghosts,
      model.strip.answer?.frames.slice(1, -1) ?? [],
      () => svg("path"),
      (ghost, { shape }) => set(ghost, { d: path(shape) }),
    );
    const make = (/** @type {number} */ i) =>
      svg("path", {
        "data-handle": "shape",
        "data-index": i,
        "vector-effect": "non-scaling-stroke",
      });
    list(shapes, controls, make, (element, control, i) => {
      const transform = `translate(${plane.pixel([control.x, control.y])}) rotate(${-control.turn}) scale(${reach(control) / 100})`;
      set(element, {
        d: ownOutline(control.shape),
        transform,
        class: i === index ? "control selected" : "control",
      });
    });
    list(
      names,
      controls,
      () => svg("text", { class: "label angle" }),
      (label, control, i) => {
        const [x, y] = around(plane.pixel([control.x, control.y]), -90, reach(control) + 22);
        set(label, { x, y });
        setText(label, `A${i}`);
      },
    );
    set(knobs, { display: index === null ? "none" : null });
    if (index === null) return;
    const control = controls[index];
    const [centre, r] = [plane.pixel([control.x, control.y]), reach(control) + 10];
    const [[cx, cy], [x, y]] = [90, -45].map((angle) => around(centre, control.turn + angle, r));
    set(ring, { cx: centre[0], cy: centre[1], r });
    set(turnKnob, { cx, cy });
    set(scaleKnob, { x: x - 5.5, y: y - 5.5 });
  });
  return () => {
    const { outlook } = plane;
    drawFrame(model.frame.answer, ...outlook);
    drawControls(model.morph.get().controls, model.selected.get(), model.strip.answer, ...outlook);
  };
}
