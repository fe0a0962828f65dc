// The morph view: what pointer and keys do to the control shapes.

import { MAX_CONTROLS } from "../document.js";
import { html, roundTo } from "../dom.js";
import { notify } from "../notices.js";
import { Plane, snapAngle } from "../plane.js";
import { ARROWS, drag, handleOf } from "../pointer.js";
import { Channel, ask, attempt, showWarnings } from "../server.js";
import { beginGesture, endGesture, local, look, part, patch, root, store } from "../store.js";
import { morphDock } from "./dock.js";
import { morphDrawing, radiusOf } from "./drawing.js";
import { morphPanel } from "./panel.js";

/** @typedef {import("../document.js").Control} Control */
/** @typedef {import("../document.js").Shape} Shape */
/** @typedef {{shape: Shape, bounds: import("../document.js").Vector[], area: number}} Frame */
/** @typedef {typeof model} Model */

const morph = part(root(), "morph");
const selected = local(/** @type {number | null} */ (1));
const controls = () => morph.get().controls;

/** Keeps one blossom argument for each shape but the first. @param {Control[]} shapes @param {number} index */
function arrange(shapes, index) {
  const { blossom, t } = morph.get();
  patch(morph, {
    controls: shapes,
    blossom: blossom && shapes.slice(1).map((_, i) => blossom[i] ?? t),
  });
  selected.set(index);
}

/** What the panel, the dock and the drawing show and do. */
const model = {
  morph,
  selected,
  isPlaying: local(false),
  frame: /** @type {Channel<Frame>} */ (new Channel("Morphing", "morph/frame")),
  strip: /** @type {Channel<{frames: Frame[]}>} */ (
    new Channel("Drawing the in-betweens", "morph/strip")
  ),
  /** Whether the frame is one of the morph's own, as it is unless the blossom's arguments differ. */
  isOnPath: () => new Set(morph.get().blossom).size < 2,
  /** Blossom arguments all follow it. Scrubbing is a step of the history only where it evens them out.
   * @type {import("../store.js").Binding<number>} */
  t: {
    get: () => morph.get().t,
    set(t) {
      const blossom = morph.get().blossom?.map(() => t) ?? null;
      patch(model.isOnPath() ? part(root(look), "morph") : morph, { t, blossom });
    },
  },
  /** The selected shape, of which there must be one. @type {import("../store.js").Binding<Control>} */
  control: {
    get: () => controls()[selected.get() ?? 0],
    set: (control) => part(part(morph, "controls"), selected.get() ?? 0).set(control),
  },
  /** Adds a shape after the selected one or at the end, as large as the largest.
   * @param {string} name @param {Shape} shape */
  add(name, shape) {
    const all = controls();
    if (all.length >= MAX_CONTROLS)
      return notify("action", "error", `A morph has at most ${MAX_CONTROLS} shapes.`);
    const index = (selected.get() ?? all.length - 1) + 1;
    const size = Math.max(...all.map((one) => radiusOf(one.shape) * one.scale)) || 50;
    const [before, after] = [all[index - 1], all[index]];
    const place = after
      ? [(before.x + after.x) / 2, (before.y + after.y) / 2 + 1.5 * size]
      : [before.x + 3 * size, before.y];
    const isNear = (/** @type {Control} */ one) =>
      Math.hypot(one.x - place[0], one.y - place[1]) < 2.2 * size;
    // Each shape can block a few steps at most.
    for (let step = 0; step < 5 * all.length && all.some(isNear); step++) place[1] += size;
    const [x, y] = place.map((c) => roundTo(10 ** Math.floor(Math.log10(size / 10)), c));
    const ratio = size / (radiusOf(shape) || size);
    const scale = Math.abs(Math.log(ratio)) < 0.2 ? 1 : Number(ratio.toPrecision(2));
    arrange(all.toSpliced(index, 0, { name, shape, x, y, scale, turn: 0 }), index);
    plane.fit();
  },
  addCurve: () =>
    attempt(async () => {
      const answer = await ask("Filling the curve", "morph/enclose", store.doc.curve);
      model.add("Curve", answer.shape);
      showWarnings(answer);
    }),
  remove() {
    const index = selected.get() ?? 0;
    if (controls().length > 2) arrange(controls().toSpliced(index, 1), Math.max(index - 1, 0));
  },
  /** Moves the selected shape in the row. Places stay in their order, so the path keeps its form.
   * @param {number} to */
  reorder(to) {
    const [all, from] = [controls(), selected.get() ?? 0];
    const moved = all.toSpliced(from, 1).toSpliced(to, 0, all[from]);
    arrange(
      moved.map((control, i) => ({ ...control, x: all[i].x, y: all[i].y })),
      to,
    );
  },
};

// The frame and the strip are one piece of work to the user, so either Cancel stops it all.
for (const channel of [model.frame, model.strip]) {
  channel.onCancel = () => {
    model.isPlaying.set(false);
    model.frame.cancel();
    model.strip.cancel();
  };
}

/** @type {Plane} */
const plane = new Plane("Morph", () =>
  controls().flatMap(({ x, y, shape, scale }) =>
    [-1, 1].map((side) => [x, y].map((c) => c + side * scale * radiusOf(shape))),
  ),
);

/** @param {PointerEvent} press */
function onPress(press) {
  const { kind, index } = press.button === 0 ? handleOf(press) : { kind: null, index: 0 };
  if (!kind) return plane.grab(press, press.button === 0 ? () => selected.set(null) : undefined);
  if (kind === "shape") selected.set(index);
  const start = model.control.get();
  const reach = (/** @type {PointerEvent} */ event) => {
    const [x, y] = plane.pointOf(event);
    return Math.hypot(x - start.x, y - start.y);
  };
  if (kind === "shape") return plane.carry(press, start, (to) => patch(model.control, to));
  drag(plane.svg, press, (event) => {
    const turned = start.turn + plane.bearing(start, event) - plane.bearing(start, press);
    const scaled = start.scale * Math.max(reach(event) / reach(press), 0.01);
    const scale = Number(scaled.toPrecision(event.shiftKey ? 1 : 3));
    patch(model.control, kind === "turn" ? { turn: snapAngle(turned, event.shiftKey) } : { scale });
  });
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const [index, { length }, way] = [selected.get(), controls(), ARROWS[event.key]];
  const turn = (/** @type {number} */ by) => () =>
    patch(model.control, { turn: snapAngle(model.control.get().turn + by) });
  /** @type {Record<string, () => void>} */
  const commands = {
    " ": () => model.isPlaying.set(!model.isPlaying.get()),
    ",": () => selected.set(((index ?? 0) + length - 1) % length),
    ".": () => selected.set(((index ?? -1) + 1) % length),
    ...(index !== null && {
      Escape: () => selected.set(null),
      Delete: model.remove,
      Backspace: model.remove,
      "[": turn(1),
      "]": turn(-1),
      "{": turn(15),
      "}": turn(-15),
    }),
  };
  if (way && index !== null) {
    patch(model.control, plane.nudged(model.control.get(), way, event.shiftKey));
    return true;
  }
  commands[event.key]?.();
  return event.key in commands || plane.panByKey(event);
}

/** @param {import("../document.js").Upload[]} files */
export async function openShapes(files) {
  const answers = await Promise.all(
    files.map((file) => ask(`Opening ${file.name}`, "morph/open", file)),
  );
  part(root(look), "view").set("morph");
  if ((selected.get() ?? -1) >= controls().length) selected.set(null);
  beginGesture();
  answers.forEach(({ shape }, i) => model.add(files[i].name, shape));
  endGesture();
  const warnings = answers.flatMap(({ report }) => report.warnings);
  showWarnings({ report: { ...answers[0].report, warnings } });
}

/** @returns {import("../main.js").View} */
export function morphView() {
  const draw = morphDrawing(plane, model);
  plane.element.append(
    html(
      "p",
      { class: "hint" },
      "Drag a control shape to move it, its round knob to turn it, and its square knob to scale it.",
    ),
  );
  plane.svg.addEventListener("pointerdown", onPress);
  return {
    name: "morph",
    title: "Morph",
    element: html(
      "div",
      { class: "view morph" },
      plane.element,
      morphDock(model),
      morphPanel(model),
    ),
    camera: plane,
    onKey,
    isBusy: () => !model.frame.isCurrent || !model.strip.isCurrent,
    update() {
      if ((selected.get() ?? -1) >= controls().length) selected.set(null);
      const question = { ...morph.get(), frames: 0, in_place: false };
      model.frame.want(question);
      model.strip.want({ ...question, t: 0, blossom: null });
      if (plane.prepare()) draw();
    },
  };
}
