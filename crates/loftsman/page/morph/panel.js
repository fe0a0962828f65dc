// The morph view's controls.

import {
  SHARE,
  button,
  exportButtons,
  live,
  number,
  row,
  section,
  slider,
  text,
  toggle,
  when,
} from "../controls.js";
import { SHAPES } from "../document.js";
import { html, list } from "../dom.js";
import { pickFiles } from "../files.js";
import { exportFile } from "../server.js";
import { part, patch } from "../store.js";
import { ownOutline, thumbnail } from "./drawing.js";

/** @typedef {import("./view.js").Model} Model */

/** @param {Model} model */
function shapeSection({ morph, control, selected, reorder, remove }) {
  const [index, last] = [() => selected.get() ?? 0, () => morph.get().controls.length - 1];
  const of = () => `A${index()}`;
  return section(
    text(() => `A${index()} ${control.get().name}`, "title"),
    row(number("X", part(control, "x"), { of }), number("Y", part(control, "y"), { of })),
    row(
      number("Scale", part(control, "scale"), { positive: true, of }),
      number("Turn", part(control, "turn"), { unit: "°", of }),
    ),
    row(
      button("Earlier", () => reorder(index() - 1), { enabled: () => index() > 0 }),
      button("Later", () => reorder(index() + 1), { enabled: () => index() < last() }),
      button("Remove", remove, { keys: "Delete", enabled: () => last() > 1 }),
    ),
  );
}

/** @param {Model} model */
function addSection({ add, addCurve }) {
  const choices = Object.entries(SHAPES).map(([name, shape]) => {
    const choice = html(
      "button",
      { type: "button", title: name, "aria-label": `Add ${name}` },
      thumbnail(ownOutline(shape)),
    );
    choice.onclick = () => add(name, shape);
    return choice;
  });
  return section(
    "Add a shape",
    html("div", { class: "palette" }, ...choices),
    row(
      button("From a file", () => pickFiles(".svg,.dxf,.wkt,.geojson,.json")),
      button("From the curve", addCurve),
    ),
  );
}

/** @param {Model} model */
function blossomControls({ morph, isPlaying }) {
  const values = () => morph.get().blossom ?? [];
  const isOn = {
    get: () => morph.get().blossom !== null,
    set: (/** @type {boolean} */ on) =>
      patch(morph, {
        blossom: on
          ? morph
              .get()
              .controls.slice(1)
              .map(() => morph.get().t)
          : null,
      }),
  };
  const all = {
    get: values,
    set(/** @type {number[]} */ blossom) {
      isPlaying.set(false);
      const mean = blossom.reduce((sum, t) => sum + t) / blossom.length;
      patch(morph, { blossom, t: Number(mean.toPrecision(4)) });
    },
  };
  const sliders = html("div", { class: "group" });
  const make = (/** @type {number} */ i) => slider(`t${i + 1}`, part(all, i), () => [0, 1], SHARE);
  live(sliders, () => list(sliders, values(), make, () => {}));
  return [
    toggle("Blossom: a t for each level", isOn),
    when(
      isOn.get,
      sliders,
      text(() => "t is their mean, and moving it sets them all."),
    ),
  ];
}

/** @param {Model} model */
export function morphPanel(model) {
  const { morph, frame, strip } = model;
  const write = (/** @type {boolean} */ animated) => (/** @type {string} */ extension) =>
    exportFile(
      "morph/export",
      { morph: morph.get(), extension, animated },
      `${animated ? "morph" : "frame"}.${extension}`,
    );
  return html(
    "aside",
    { "aria-label": "Morph settings" },
    when(() => model.selected.get() !== null, shapeSection(model)),
    addSection(model),
    section(
      "Morph",
      text(() => frame.error || strip.error, "fault"),
      toggle("Keep area", part(morph, "keep_area")),
      ...blossomControls(model),
      number("Tolerance, for speed", part(morph, "tolerance"), { least: 0 }),
    ),
    section(
      "Export an animation",
      row(
        number("Frames", part(morph, "frames"), { whole: true, least: 2, most: 1000 }),
        toggle("In place", part(morph, "in_place")),
      ),
      exportButtons(
        "the animation",
        [
          ["svg", "SVG"],
          ["gif", "GIF"],
          ["apng", "APNG"],
          ["png", "PNG strip"],
        ],
        write(true),
      ),
    ),
    section(
      "Export this frame",
      exportButtons(
        "the frame",
        [
          ["svg", "SVG"],
          ["dxf", "DXF"],
          ["wkt", "WKT"],
          ["geojson", "GeoJSON"],
        ],
        write(false),
      ),
    ),
  );
}
