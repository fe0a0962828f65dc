// The document, as `src/edit/document.rs` reads it, and the one that a new user starts from.

import builtIn from "./examples/shapes.json" with { type: "json" };

/** @typedef {number[]} Vector */
/** @typedef {Vector[][][]} Shape Polygons, each its outline and then its holes. */
/** @typedef {{id: string, name: string}} Upload */
/** @typedef {{x: number, y: number, direction?: number, k?: number, corner?: boolean}} Point */
/** @typedef {{name: string, shape: Shape, x: number, y: number, scale: number, turn: number}} Control */
/** @typedef {{plunge_feed?: number, safe_height?: number, power?: number}} Machine */
/** @typedef {{on: boolean, tool_radius: number, step: number, units?: string, feed?: number} & Machine} Waterlines */
/** The mark of a document that came by New or Open. It travels with undo, and is never saved.
 * @typedef {{id: string, name: string}} Origin */
/** @typedef {ReturnType<typeof example> & {origin?: Origin}} Doc */

export const HEADER = { format: "loftsman-editor", version: 1 };
export const MAX_POINTS = 10_000;
export const MAX_CONTROLS = 49;

/** Shapes about 100 across. @type {Record<string, Shape>} */
export const SHAPES = builtIn;

/** @param {string} name @param {number} x @param {number} y @returns {Control} */
const control = (name, x, y, scale = 1) => ({ name, shape: SHAPES[name], x, y, scale, turn: 0 });

export function example() {
  return {
    view: "curve",
    curve: {
      /** @type {Point[]} */
      points: [
        { x: 0, y: 10 },
        { x: 30, y: 55, direction: 20 },
        { x: 75, y: 45 },
        { x: 100, y: 5, direction: -12 },
        { x: 145, y: 25 },
        { x: 150, y: 68 },
        { x: 120, y: 72 },
      ],
      closed: false,
      strict: false,
      spacing: "centripetal",
      comb: true,
      chords: false,
      tolerance: 0.25,
      method: "fewest",
      feed: 600,
      depth: 0,
    },
    morph: {
      controls: [
        control("Star", 0, 0),
        control("Disc", 200, 190, 0.5),
        control("Triangle", 450, -50, 0.8),
        control("Heart", 660, 120),
      ],
      t: 0.2,
      blossom: /** @type {number[] | null} */ (null),
      keep_area: false,
      tolerance: 0,
      frames: 30,
      in_place: true,
    },
    space: {
      subject: "mesh",
      section: { on: false, axis: "y", at: 0.5, flip: false },
      mesh: {
        file: /** @type {Upload | null} */ (null),
        marks: true,
        operation: {
          kind: "none",
          fill: "positive",
          weld: 0,
          distance: 2,
          tolerance: /** @type {number | null} */ (null),
          shell: false,
          format: "stl",
        },
        compare: "split",
        /** @type {Waterlines} */
        waterlines: { on: false, tool_radius: 3, step: 4 },
      },
      volume: {
        files: /** @type {Upload[]} */ ([]),
        quantity: "temperature",
        slice: { on: true, axis: "y", at: 1, own_scale: false },
        iso: { on: true, level: /** @type {number | null} */ (70) },
        rake: { on: true, from: [0.1, 0, 0], to: [0.4, 0, 0], seeds: 6, length: 12 },
        critical: true,
      },
    },
  };
}

/** The files that a document needs. @param {Doc} doc @returns {Upload[]} */
export const uploadsOf = ({ space }) => [
  ...(space.mesh.file ? [space.mesh.file] : []),
  ...space.volume.files,
];

/** Whether two documents hold the same work, whichever view is open. @param {Doc} a @param {Doc} b */
export const isSameWork = (a, b) => isEqual(workOf(a), workOf(b));

/** @param {Doc} doc */
const workOf = ({ curve, morph, space }) => [curve, morph, { ...space, subject: "" }];

/** Quick where parts are shared, as they are between edits. @param {any} a @param {any} b @returns {boolean} */
export function isEqual(a, b) {
  if (a === b) return true;
  if (!a || !b || typeof a !== "object" || typeof b !== "object") return false;
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => isEqual(a[key], b[key]));
}
