// The 3D view: the camera, the section plane and the stage that a mesh and a volume share.

import {
  SHARE,
  live,
  section,
  segments,
  slider,
  text,
  toggle,
  when,
  zoomButtons,
} from "../controls.js";
import { html, set, svg } from "../dom.js";
import { ARROWS, drag, wheelZoom, within } from "../pointer.js";
import { look, part, refresh, root } from "../store.js";
import { colour } from "../theme.js";
import { OUTLOOKS, toStage } from "./camera.js";
import { Canvas } from "./canvas.js";
import { meshSubject } from "./mesh.js";
import { volumeSubject } from "./volume.js";

/** @typedef {import("../document.js").Vector} Vector */

/** What the view shows: a mesh or a volume.
 * @typedef {object} Subject
 * @property {import("./camera.js").Camera} camera
 * @property {HTMLElement[]} panel
 * @property {Element[]} overlay What lies over the canvas.
 * @property {() => {isCurrent: boolean}[]} channels
 * @property {() => void} ask Asks for what the document needs.
 * @property {() => Vector[] | undefined} bounds
 * @property {() => string} error Why there is nothing to show.
 * @property {() => Pick<import("./renderer.js").Scene, "layers" | "colours">} scene */

const AXES = ["x", "y", "z"];
const KEY_PIXELS = 25;
const HINT = "Drag to orbit, with Shift to pan. Drop a mesh, a volume model or a grid here.";

const cut = part(part(root(), "space"), "section");
const chosen = part(part(root(look), "space"), "subject");

/** The section plane on the stage. It cuts away the side that the first outlook sees.
 * @param {Vector[] | undefined} bounds */
function sectionPlane(bounds) {
  const { on, axis, at, flip } = cut.get();
  if (!on || !bounds) return null;
  const [a, sign] = [AXES.indexOf(axis), (axis === "y") === flip ? 1 : -1];
  const half = toStage(bounds, bounds[1])[a];
  return [...AXES.map((name) => (name === axis ? sign : 0)), -sign * half * (2 * at - 1)];
}

const sectionControls = () =>
  section(
    toggle("Section plane", part(cut, "on")),
    when(
      () => cut.get().on,
      segments("Section axis", part(cut, "axis"), [
        ["x", "X"],
        ["y", "Y"],
        ["z", "Z"],
      ]),
      slider("Cut at", part(cut, "at"), () => [0, 1], SHARE),
      toggle("Keep the other side", part(cut, "flip")),
    ),
  );

/** The three axes as they point now. @param {() => import("./camera.js").Camera} camera */
function triad(camera) {
  const [lines, labels] = [svg("path"), AXES.map((name) => svg("text", { class: "label" }, name))];
  const element = svg(
    "svg",
    { class: "triad", viewBox: "-40 -40 80 80", "aria-hidden": "true" },
    lines,
    ...labels,
  );
  return live(element, () => {
    const [right, up] = camera().axes;
    set(lines, { d: AXES.map((_, a) => `M0 0L${22 * right[a]} ${-22 * up[a]}`).join("") });
    labels.forEach((label, a) => set(label, { x: 31 * right[a], y: -31 * up[a] }));
  });
}

/** @param {HTMLElement} stage @param {HTMLElement} canvas @param {() => import("./camera.js").Camera} camera */
function listen(stage, canvas, camera) {
  canvas.onpointerdown = (press) => {
    const way = press.button === 0 && !press.shiftKey ? "orbit" : "pan";
    drag(canvas, press, (_, dx, dy) => camera()[way](dx, dy));
  };
  canvas.oncontextmenu = (event) => event.preventDefault();
  const onWheel = (/** @type {WheelEvent} */ event) => {
    event.preventDefault();
    camera().zoom(wheelZoom(event), within(canvas, event));
  };
  stage.addEventListener("wheel", onWheel, { passive: false });
}

/** @param {KeyboardEvent} event @param {import("./camera.js").Camera} camera */
function onKey(event, camera) {
  const [way, key] = [ARROWS[event.key], event.key.toLowerCase()];
  if (way) camera[event.shiftKey ? "pan" : "orbit"](KEY_PIXELS * way[0], -KEY_PIXELS * way[1]);
  else if (key in OUTLOOKS) camera.lookFrom(key);
  else if (key === "s") part(cut, "on").set(!cut.get().on);
  else return false;
  return true;
}

/** @returns {import("../main.js").View} */
export function spaceView() {
  /** @type {Record<string, Subject>} */
  const subjects = { mesh: meshSubject(), volume: volumeSubject() };
  const [canvas, subject] = [new Canvas(), () => subjects[chosen.get()]];
  const camera = () => subject().camera;
  const lens = {
    zoom: (/** @type {number} */ factor) => camera().zoom(factor),
    fit: () => camera().fit(),
  };
  const each = (/** @type {"panel" | "overlay"} */ key) =>
    Object.values(subjects).map((one) => when(() => subject() === one, ...one[key]));
  const fault = text(() => canvas.error || subject().error(), "fault");
  const stage = html(
    "div",
    { class: "stage" },
    canvas.element,
    ...each("overlay"),
    triad(camera),
    fault,
    html("p", { class: "hint" }, HINT),
    zoomButtons(lens),
  );
  const choice = html(
    "section",
    {},
    segments("Subject", chosen, [
      ["mesh", "Mesh"],
      ["volume", "Volume"],
    ]),
  );
  const panel = html(
    "aside",
    { "aria-label": "3D settings" },
    choice,
    ...each("panel"),
    sectionControls(),
  );
  new ResizeObserver(([{ contentRect }]) => {
    if (!contentRect.width) return;
    for (const one of Object.values(subjects))
      one.camera.size = [contentRect.width, contentRect.height];
    refresh();
  }).observe(stage);
  listen(stage, canvas.element, camera);
  return {
    name: "space",
    title: "3D",
    element: html("div", { class: "view space" }, stage, panel),
    camera: lens,
    onKey: (event) => onKey(event, camera()),
    isBusy: () =>
      !camera().size[0] || [canvas, ...subject().channels()].some(({ isCurrent }) => !isCurrent),
    update() {
      subject().ask();
      const { axes, scale, size, pose } = camera();
      if (!scale) return;
      const [plane, background, inside] = [
        sectionPlane(subject().bounds()),
        colour("canvas"),
        colour("cut"),
      ];
      canvas.show({
        ...subject().scene(),
        axes,
        scale,
        size,
        target: pose.target,
        plane,
        background,
        inside,
      });
    },
  };
}
