// The curve view: what pointer and keys do to the points.

import { MAX_POINTS } from "../document.js";
import { html } from "../dom.js";
import { notify } from "../notices.js";
import { Plane, snapAngle } from "../plane.js";
import { ARROWS, drag, handleOf } from "../pointer.js";
import { Channel, ask, showWarnings } from "../server.js";
import { edit, local, part, root, store } from "../store.js";
import { curveDrawing } from "./drawing.js";
import { curvePanel } from "./panel.js";

/** @typedef {import("../document.js").Point} Point */
/** @typedef {import("../document.js").Vector} Vector */
/** @typedef {{chords: (number | null)[], angles: (number | null)[], heading: number, wedge: number | null,
 *   k: number | null, paper_share: number, halfway: Vector}} Joint */
/** @typedef {{segments: Vector[][], starts: number[], comb: Vector[][], bounds?: Vector[], length?: number,
 *   joint?: Joint | null, fault: {message: string, point: number | null} | null}} Spline */
/** @typedef {{methods: {method: string, count: number, deviation: number}[], vertices: Vector[]}} Chords */
/** @typedef {typeof model} Model */

/** More teeth of the comb than this, along one cell of the grid, would run together. */
const TEETH_A_CELL = 14;

const curve = part(root(), "curve");
const points = part(curve, "points");
const selected = local(/** @type {number | null} */ (1));

/** An insert needs the curve as it is now, which may not have come yet. */
const insertsWaiting = local(0);

/** What the panel and the drawing show and do. */
const model = {
  curve,
  selected,
  spline: /** @type {Channel<Spline>} */ (new Channel("Drawing the curve", "curve/spline")),
  chords: /** @type {Channel<Chords>} */ (new Channel("Finding the chords", "curve/chords")),
  /** The selected point, of which there must be one. @type {import("../store.js").Binding<Point>} */
  point: {
    get: () => points.get()[selected.get() ?? 0],
    set: (point) => part(points, selected.get() ?? 0).set(point),
  },
  /** The direction given at that point, or else the one that the curve has there. @returns {number} */
  heading: () => model.point.get().direction ?? model.spline.answer?.joint?.heading ?? 0,
  /** @param {Omit<Point, "x" | "y">} tangent */
  steer(tangent) {
    const { x, y } = model.point.get();
    model.point.set({ x, y, ...tangent });
  },
  insert() {
    if (selected.get() === null && points.get().length) selected.set(points.get().length - 1);
    insertsWaiting.set(insertsWaiting.get() + 1);
  },
  remove() {
    const index = selected.get() ?? 0;
    points.set(points.get().toSpliced(index, 1));
    selected.set(Math.max(index - 1, 0));
  },
};

/** @type {Plane} */
const plane = new Plane("Curve", () => points.get().map(({ x, y }) => [x, y]));

/** @param {number} index @param {Point} point */
function add(index, point) {
  if (points.get().length >= MAX_POINTS)
    return notify("action", "error", `A curve has at most ${MAX_POINTS} points.`);
  points.set(points.get().toSpliced(index, 0, point));
  selected.set(index);
}

/** Adds a point halfway to the next, or in an empty view. */
function insertHalfway() {
  const [index, { length }] = [selected.get() ?? -1, points.get()];
  const halfway = model.spline.answer?.joint?.halfway;
  const [x, y] = plane.size.map((side) => side / 2);
  if (!halfway) return add(length, plane.snap(plane.point([x + 80 * length, y])));
  const isEnd = index === length - 1 && !curve.get().closed;
  add(isEnd ? index : index + 1, plane.snap(halfway));
}

/** The index of a point added by a click: within the segment under it, or else at an end.
 * @param {PointerEvent} press */
function placeAt({ clientX, clientY }) {
  const under = document.elementsFromPoint(clientX, clientY);
  const segment = under.find((element) => element.matches("[data-handle=segment]"));
  if (segment) return Number(segment.getAttribute("data-index")) + 1;
  // With the first point selected, an open curve grows at its start.
  const { length } = points.get();
  return selected.get() === 0 && length > 1 && !curve.get().closed ? 0 : length;
}

/** @param {PointerEvent} press */
function onPress(press) {
  const { kind, index } = press.button === 0 ? handleOf(press) : { kind: "pan", index: 0 };
  const here = plane.snap(plane.pointOf(press), press.shiftKey);
  const carry = (/** @type {Point} */ point) =>
    plane.carry(press, point, (to) => model.point.set({ ...point, ...to }));
  if (kind === "point") {
    selected.set(index);
    carry(model.point.get());
  } else if (kind === "segment") {
    carry(here);
    add(index + 1, here);
  } else if (kind === "direction") {
    const turn = (/** @type {PointerEvent} */ event) =>
      model.steer({
        direction: snapAngle(plane.bearing(model.point.get(), event), event.shiftKey),
      });
    // The ring is only for dragging, so a click on it is one on whatever lies under it.
    const isOnRing = /** @type {Element} */ (press.target).matches(".ring-grip");
    drag(plane.svg, press, turn, isOnRing ? () => add(placeAt(press), here) : undefined);
  } else {
    plane.grab(press, kind === "pan" ? undefined : () => add(placeAt(press), here));
  }
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const [index, { length }, way] = [selected.get(), points.get(), ARROWS[event.key]];
  const turn = (/** @type {number} */ by) => () =>
    model.steer({ direction: snapAngle(model.heading() + by) });
  /** @type {Record<string, () => void>} */
  const commands = {
    ",": () => selected.set(length ? ((index ?? 0) + length - 1) % length : null),
    ".": () => selected.set(length ? ((index ?? -1) + 1) % length : null),
    i: model.insert,
    ...(index !== null && {
      escape: () => selected.set(null),
      delete: model.remove,
      backspace: model.remove,
      a: () => model.steer({}),
      c: () => model.steer(model.point.get().corner ? {} : { corner: true }),
      "[": turn(1),
      "]": turn(-1),
      "{": turn(15),
      "}": turn(-15),
    }),
  };
  if (way && index !== null) {
    model.point.set({
      ...model.point.get(),
      ...plane.nudged(model.point.get(), way, event.shiftKey),
    });
    return true;
  }
  const command = commands[event.key.toLowerCase()];
  command?.();
  return Boolean(command) || plane.panByKey(event);
}

/** @param {import("../document.js").Upload} file */
export async function openPoints(file) {
  const answer = await ask(`Opening ${file.name}`, "curve/open", file);
  edit({
    ...store.doc,
    view: "curve",
    curve: { ...curve.get(), points: answer.points, closed: false },
  });
  selected.set(null);
  plane.fit();
  showWarnings(answer);
}

/** @returns {import("../main.js").View} */
export function curveView() {
  const draw = curveDrawing(plane, model);
  const hint =
    "Click to add a point, or on the curve to insert one. Drag the arrow to steer, and the background to pan.";
  plane.element.append(html("p", { class: "hint" }, hint));
  plane.svg.addEventListener("pointerdown", onPress);
  return {
    name: "curve",
    title: "Curve",
    element: html("div", { class: "view curve" }, plane.element, curvePanel(model)),
    camera: plane,
    onKey,
    isBusy: () => !model.spline.isCurrent || !model.chords.isCurrent,
    update() {
      if ((selected.get() ?? -1) >= points.get().length) selected.set(null);
      const hasRoom = plane.prepare();
      const comb_gap = hasRoom ? plane.pitch / TEETH_A_CELL : null;
      model.spline.want({ curve: curve.get(), selected: selected.get(), comb_gap });
      model.chords.want(curve.get().chords && points.get().length > 1 ? curve.get() : null);
      if (hasRoom) draw();
      if (insertsWaiting.get() && model.spline.isCurrent) {
        insertsWaiting.set(model.spline.error ? 0 : insertsWaiting.get() - 1);
        if (!model.spline.error) insertHalfway();
      }
    },
  };
}
