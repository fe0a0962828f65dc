// The settings that every G-code export has. An empty box shows the value that it stands for.

import { number } from "./controls.js";
import { figure } from "./dom.js";
import { optional } from "./store.js";

/** @typedef {import("./document.js").Machine} Machine */

/** The commands' defaults: the feed a minute, and how far rapid moves stay above the work.
 * @type {Record<string, {feed: number, clearance: number}>} */
export const USUAL = { mm: { feed: 600, clearance: 5 }, in: { feed: 24, clearance: 0.2 } };
const USUAL_POWER = 1000;

/** @param {import("./store.js").Binding<any>} settings Holds a `Machine`.
 * @param {{unit: () => string, feed: () => number, top: () => number}} work */
export const machineBoxes = (settings, { unit, feed, top }) => [
  number("Plunge feed", optional(settings, "plunge_feed"), {
    positive: true,
    empty: () => figure(feed() / 3),
    unit: () => `${unit()}/min`,
  }),
  number("Safe height", optional(settings, "safe_height"), {
    empty: () => figure(top() + USUAL[unit()].clearance),
    unit,
  }),
  number("Spindle", optional(settings, "power"), {
    least: 0,
    empty: () => String(USUAL_POWER),
    unit: "rpm",
  }),
];
