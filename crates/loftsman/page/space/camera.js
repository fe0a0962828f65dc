// An orthographic camera with z up. It looks at the stage of `src/edit/stage.rs`, on which all that
// was opened fits in the unit ball.

import { clamp } from "../dom.js";
import { remember } from "../draft.js";
import { refresh } from "../store.js";

/** @typedef {import("../document.js").Vector} Vector */

const DEGREES_A_PIXEL = 0.4;
/** The share of the stage's shorter side that the ball round the subject takes after Fit. */
const FILL = 0.9;
/** Nearer than this, single precision shows. */
const MAX_ZOOM = 2e4;

/** Azimuth and elevation of the eye, in degrees. @type {Record<string, number[]>} */
export const OUTLOOKS = { x: [0, 0], y: [-90, 0], z: [-90, 90], corner: [-62, 32] };

/** @param {Vector} a @param {Vector} b */
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export class Camera {
  pose = { azimuth: OUTLOOKS.corner[0], elevation: OUTLOOKS.corner[1], target: [0, 0, 0], zoom: 1 };
  size = [0, 0];
  /** The radius of the ball that Fit shows. */
  reach = 1;

  /** @param {string} name */
  constructor(name) {
    remember(`camera-${name}`, this.pose);
  }

  /** The screen's right, its up, and the way to the eye. */
  get axes() {
    const [a, e] = [this.pose.azimuth, this.pose.elevation].map((angle) => (angle * Math.PI) / 180);
    const { sin, cos } = Math;
    return [
      [-sin(a), cos(a), 0],
      [-sin(e) * cos(a), -sin(e) * sin(a), cos(e)],
      [cos(e) * cos(a), cos(e) * sin(a), sin(e)],
    ];
  }

  /** Pixels a unit of the stage. */
  get scale() {
    return (FILL * this.pose.zoom * Math.min(...this.size)) / (2 * this.reach);
  }

  /** @param {Vector} point */
  pixel(point) {
    const way = point.map((c, a) => c - this.pose.target[a]);
    const [x, y] = this.axes.map((axis) => this.scale * dot(axis, way));
    return [this.size[0] / 2 + x, this.size[1] / 2 - y];
  }

  /** A point moved across the screen by some pixels. @param {Vector} point @param {number} dx @param {number} dy */
  shifted(point, dx, dy) {
    const [right, up] = this.axes;
    return point.map((c, a) => c + (dx * right[a] - dy * up[a]) / this.scale);
  }

  /** @param {number} dx @param {number} dy */
  orbit(dx, dy) {
    this.pose.azimuth -= DEGREES_A_PIXEL * dx;
    this.pose.elevation = clamp(this.pose.elevation + DEGREES_A_PIXEL * dy, -90, 90);
    refresh();
  }

  /** @param {number} dx @param {number} dy */
  pan(dx, dy) {
    this.pose.target = this.shifted(this.pose.target, -dx, -dy);
    refresh();
  }

  /** @param {number} factor */
  zoom(factor, pixel = this.size.map((side) => side / 2)) {
    const [dx, dy] = pixel.map((c, a) => c - this.size[a] / 2);
    this.pan(-dx, -dy);
    this.pose.zoom = clamp(this.pose.zoom * factor, 0.01, MAX_ZOOM);
    this.pan(dx, dy);
  }

  fit() {
    Object.assign(this.pose, { target: [0, 0, 0], zoom: 1 });
    refresh();
  }

  /** @param {string} outlook */
  lookFrom(outlook) {
    [this.pose.azimuth, this.pose.elevation] = OUTLOOKS[outlook];
    refresh();
  }
}

/** The diagonal of a box. @param {Vector[]} bounds */
export const sizeOf = ([low, high]) => Math.hypot(...low.map((c, a) => high[a] - c)) || 2;

/** A position of the model on the stage. @param {Vector[]} bounds @param {Vector} point */
export const toStage = (bounds, point) =>
  point.map((c, a) => (2 * c - bounds[0][a] - bounds[1][a]) / sizeOf(bounds));

/** @param {Vector[]} bounds @param {Vector} point */
export const fromStage = (bounds, point) =>
  point.map((c, a) => (c * sizeOf(bounds) + bounds[0][a] + bounds[1][a]) / 2);

/** @type {WeakMap<Float32Array, number>} */
const reaches = new WeakMap();

/** The farthest that a vertex is from the origin. @param {Float32Array} vertices */
export function reachOf(vertices) {
  const known = reaches.get(vertices);
  if (known !== undefined) return known;
  let most = 0;
  for (let i = 0; i < vertices.length; i += 4) {
    most = Math.max(most, vertices[i] ** 2 + vertices[i + 1] ** 2 + vertices[i + 2] ** 2);
  }
  reaches.set(vertices, Math.sqrt(most));
  return Math.sqrt(most);
}
