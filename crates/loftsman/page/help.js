// The list of keys and gestures.

import { button } from "./controls.js";
import { html } from "./dom.js";

const KEYS = {
  Everywhere: [
    ["1  2  3", "Curve, Morph, 3D"],
    ["Ctrl+Z  Ctrl+Shift+Z", "Undo, redo"],
    ["Ctrl+O  Ctrl+S", "Open, save"],
    ["+  -  F", "Zoom in, out, fit"],
    ["Shift", "Snap while dragging"],
  ],
  Curve: [
    [",  .  Esc", "Select previous, next, none"],
    ["Arrows", "Move the point, or pan"],
    ["[  ]", "Turn its direction"],
    ["A  C", "Automatic tangent, corner"],
    ["I  Delete", "Insert, delete"],
  ],
  Morph: [
    [",  .  Esc", "Select previous, next, none"],
    ["Arrows", "Move the shape, or pan"],
    ["[  ]", "Turn it"],
    ["Delete", "Remove it"],
    ["Space", "Play, pause"],
  ],
  "3D": [
    ["Arrows", "Orbit"],
    ["Shift+Arrows", "Pan"],
    ["X  Y  Z", "Look along an axis"],
    ["S", "Section plane"],
  ],
};

const groups = Object.entries(KEYS).map(([title, keys]) => {
  const entries = keys.flatMap(([names, meaning]) => [
    html("dt", {}, meaning),
    html("dd", {}, ...names.split("  ").map((name) => html("kbd", {}, name))),
  ]);
  return html("div", {}, html("h3", {}, title), html("dl", {}, ...entries));
});

/** @type {HTMLDialogElement} */
export const help = html(
  "dialog",
  { "aria-label": "Keys" },
  html(
    "header",
    {},
    html("h2", {}, "Keys"),
    button("Close", () => help.close(), { icon: "close" }),
  ),
  html("div", { class: "keys" }, ...groups),
);
