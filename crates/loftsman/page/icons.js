// Line icons on a 20 by 20 grid.

import { svg } from "./dom.js";

const PATHS = {
  back: "M12 5l-5 5 5 5",
  close: "M5.5 5.5l9 9M14.5 5.5l-9 9",
  curve:
    "M3 15C9 15 9 5 17 5M1.8 15a1.2 1.2 0 1 0 2.4 0a1.2 1.2 0 1 0-2.4 0M15.8 5a1.2 1.2 0 1 0 2.4 0a1.2 1.2 0 1 0-2.4 0",
  fit: "M3.5 7.5v-4h4M12.5 3.5h4v4M16.5 12.5v4h-4M7.5 16.5h-4v-4",
  forward: "M8 5l5 5-5 5",
  help: "M2.5 10a7.5 7.5 0 1 0 15 0a7.5 7.5 0 1 0-15 0M8 8a2 2 0 1 1 3 1.7c-.7.4-1 .8-1 1.5M10 13.8v.1",
  minus: "M5 10h10",
  morph: "M12 7V3H3v9h4M7 12a5 5 0 1 0 10 0a5 5 0 1 0-10 0",
  pause: "M7 5v10M13 5v10",
  play: "M7 4.5v11l9-5.5z",
  plus: "M5 10h10M10 5v10",
  redo: "M13 4l4 4-4 4M17 8H7.5a4 4 0 0 0 0 8H11",
  space: "M10 2.5l6.5 3.7v7.6L10 17.5l-6.5-3.7V6.2zM3.5 6.2L10 10l6.5-3.8M10 10v7.5",
  theme: "M16.5 11.5A6.8 6.8 0 1 1 8.5 3.5a5.5 5.5 0 0 0 8 8z",
  undo: "M7 4L3 8l4 4M3 8h9.5a4 4 0 0 1 0 8H9",
};

/** @typedef {keyof typeof PATHS} Icon */

/** @param {Icon} name */
export function icon(name) {
  const attributes = { class: "icon", viewBox: "0 0 20 20", "aria-hidden": "true" };
  return svg("svg", attributes, svg("path", { d: PATHS[name] }));
}
