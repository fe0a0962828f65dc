// What lies over a volume: the colour scale, the rake with its two knobs, and the critical points.

import { live, text, when } from "../controls.js";
import { clamp, figure, html, list, roundTo, set, setText, svg } from "../dom.js";
import { drag } from "../pointer.js";
import { part } from "../store.js";
import { fromStage, sizeOf, toStage } from "./camera.js";

/** @typedef {import("./volume.js").Model} Model */
/** @typedef {import("../document.js").Vector} Vector */

/** More labels than this would cover each other. */
const MAX_LABELS = 12;

/** @param {Model} model */
function legend(model) {
  const [ramp, ticks] = [html("div", { class: "ramp" }), html("div", { class: "ticks" })];
  const name = text(() => model.volume.get().quantity, "title");
  const element = html(
    "div",
    { class: "legend", role: "group", "aria-label": "Colour scale" },
    name,
    ramp,
    ticks,
  );
  return live(element, () => {
    const colours = model.colours();
    set(element, { hidden: !colours });
    if (!colours) return;
    const [low, high] = colours.range;
    const digits = 3 + clamp(Math.floor(Math.log10(Math.abs(high) / (high - low))) || 0, 0, 4);
    ramp.style.background = `linear-gradient(to right, ${colours.ramp.map((stop) => `rgb(${stop})`)})`;
    list(
      ticks,
      [low, low / 2 + high / 2, high],
      () => html("span"),
      (tick, value) => setText(tick, figure(value, digits)),
    );
  });
}

/** @param {Model} model @param {Vector} position */
const pixelOf = ({ camera, opened }, position) =>
  camera.pixel(opened.answer ? toStage(opened.answer.bounds, position) : position);

/** A knob moves across the screen, and stays in the model's box. @param {Model} model */
function rake(model) {
  const [settings, line] = [part(model.volume, "rake"), svg("path", { class: "rake" })];
  const knobs = /** @type {const} */ (["from", "to"]).map((end) => {
    const [knob, place] = [
      svg("circle", { class: "knob", r: 6, "data-handle": end }),
      part(settings, end),
    ];
    knob.onpointerdown = (press) => {
      const bounds = model.opened.answer?.bounds;
      if (!bounds) return;
      const [start, step] = [
        toStage(bounds, place.get()),
        10 ** Math.floor(Math.log10(sizeOf(bounds) / (2 * model.camera.scale))),
      ];
      drag(knob, press, ({ clientX, clientY }) => {
        const moved = fromStage(
          bounds,
          model.camera.shifted(start, clientX - press.clientX, clientY - press.clientY),
        );
        place.set(moved.map((c, a) => clamp(roundTo(step, c), bounds[0][a], bounds[1][a])));
      });
    };
    return knob;
  });
  const element = live(svg("svg", { class: "overlay" }, line, ...knobs), () => {
    const ends = [settings.get().from, settings.get().to].map((end) => pixelOf(model, end));
    set(line, { d: `M${ends.join(" ")}` });
    ends.forEach(([cx, cy], i) => set(knobs[i], { cx, cy }));
  });
  return when(() => model.opened.answer?.flow && settings.get().on, element);
}

/** @param {Model} model */
function criticalPoints(model) {
  const element = svg("svg", { class: "overlay", "aria-hidden": "true" });
  const make = () =>
    svg(
      "g",
      {},
      svg("circle", { class: "critical", r: 5 }),
      svg("text", { class: "label strong", y: -15 }),
    );
  return live(element, () => {
    const points = model.critical.answer?.points ?? [];
    list(element, points, make, (mark, { position, kind }) => {
      set(mark, { transform: `translate(${pixelOf(model, position)})` });
      setText(mark.children[1], points.length > MAX_LABELS ? "" : kind);
    });
  });
}

/** @param {Model} model */
export const volumeOverlay = (model) => [criticalPoints(model), rake(model), legend(model)];
