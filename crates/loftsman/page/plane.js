// A plane that pans and zooms, with y up. Everything is drawn in pixels, since SVG's own transforms
// are in single precision.

import { zoomButtons } from "./controls.js";
import { clamp, figure, html, list, onChange, roundTo, set, setText, svg } from "./dom.js";
import { remember } from "./draft.js";
import { ARROWS, drag, wheelZoom, within } from "./pointer.js";
import { refresh } from "./store.js";

/** @typedef {import("./document.js").Vector} Vector */

const LEAST_GRID_PIXELS = 48;
/** Fit leaves this share of each side free, for the comb, the dial and labels. */
const MARGIN = 0.13;

/** The box around points. @param {Vector[]} points */
export function boundsOf(points) {
  return [Math.min, Math.max].map((pick) =>
    [0, 1].map((a) => points.reduce((all, p) => pick(all, p[a]), points[0]?.[a] ?? 0)),
  );
}

/** Degrees within a half turn of 0, to a tenth or, with Shift, to 15. @param {number} degrees */
export function snapAngle(degrees, isCoarse = false) {
  const wrapped = degrees - 360 * Math.round(degrees / 360);
  return isCoarse ? 15 * Math.round(wrapped / 15) : Math.round(10 * wrapped) / 10;
}

/** The pixel at an angle in degrees from another. @param {Vector} centre @param {number} degrees @param {number} radius */
export function around([x, y], degrees, radius) {
  const angle = (degrees * Math.PI) / 180;
  return [x + radius * Math.cos(angle), y - radius * Math.sin(angle)];
}

export class Plane {
  /** The point in the middle, and pixels a unit; 0 until something has been fitted. */
  camera = { x: 0, y: 0, zoom: 0 };
  size = [0, 0];
  #grid = svg("path", { class: "grid" });
  #axes = svg("path", { class: "axes" });
  #numbers = svg("g", { class: "grid-numbers", "aria-hidden": "true" });

  /** @param {string} label @param {() => Vector[]} extent The points that Fit shows. */
  constructor(label, extent) {
    this.extent = extent;
    const attributes = { class: "canvas", tabindex: 0, role: "application", "aria-label": label };
    this.svg = svg("svg", attributes, this.#grid, this.#axes, this.#numbers);
    this.element = html("div", { class: "stage" }, this.svg, zoomButtons(this));
    remember(label, this.camera);
    new ResizeObserver(([{ contentRect }]) => {
      if (contentRect.width) this.size = [contentRect.width, contentRect.height];
      refresh();
    }).observe(this.element);
    const onWheel = (/** @type {WheelEvent} */ event) => {
      event.preventDefault();
      this.zoom(wheelZoom(event), within(this.svg, event));
    };
    this.svg.addEventListener("wheel", onWheel, { passive: false });
    this.svg.addEventListener("contextmenu", (event) => event.preventDefault());
  }

  /** The numbers on which every pixel's place depends. */
  get outlook() {
    return [...this.size, this.camera.x, this.camera.y, this.camera.zoom];
  }

  /** @param {Vector} point */
  pixel([x, y]) {
    const { camera, size } = this;
    return [size[0] / 2 + (x - camera.x) * camera.zoom, size[1] / 2 - (y - camera.y) * camera.zoom];
  }

  /** @param {Vector} pixel */
  point([x, y]) {
    const { camera, size } = this;
    return [camera.x + (x - size[0] / 2) / camera.zoom, camera.y - (y - size[1] / 2) / camera.zoom];
  }

  /** @param {MouseEvent} event */
  pointOf(event) {
    return this.point(within(this.svg, event));
  }

  /** The direction of the pointer from a point, in degrees. @param {{x: number, y: number}} from @param {MouseEvent} event */
  bearing(from, event) {
    const [x, y] = this.pointOf(event);
    return (Math.atan2(y - from.y, x - from.x) * 180) / Math.PI;
  }

  /** Points as a path's coordinates. @param {Vector[]} points */
  path(points) {
    let text = "";
    for (const point of points) {
      const [x, y] = this.pixel(point);
      text += `${Math.round(100 * x) / 100} ${Math.round(100 * y) / 100} `;
    }
    return text;
  }

  /** The grid's pitch: 1, 2 or 5 times a power of ten. */
  get pitch() {
    const least = LEAST_GRID_PIXELS / this.camera.zoom;
    const power = 10 ** Math.floor(Math.log10(least));
    return power * ([1, 2, 5].find((step) => step * power >= least) ?? 10);
  }

  /** A place without the digits that no pixel shows, or else on the grid. @param {Vector} point */
  snap(point, toGrid = false) {
    const step = toGrid ? this.pitch / 2 : 10 ** Math.floor(-Math.log10(this.camera.zoom));
    const [x, y] = point.map((c) => roundTo(step, c));
    return { x, y };
  }

  /** Drags something by the spot at which it was taken.
   * @param {PointerEvent} press @param {{x: number, y: number}} from @param {(to: {x: number, y: number}) => void} move */
  carry(press, from, move) {
    const start = this.pointOf(press);
    drag(this.svg, press, (event) => {
      const [x, y] = this.pointOf(event);
      move(this.snap([from.x + x - start[0], from.y + y - start[1]], event.shiftKey));
    });
  }

  /** Where an arrow key moves something. @param {{x: number, y: number}} from @param {Vector} way @param {boolean} isFar */
  nudged({ x, y }, way, isFar) {
    const step = isFar ? this.pitch : this.pitch / 10;
    const tidy = (/** @type {number} */ c) => Number(c.toPrecision(15));
    return { x: tidy(x + way[0] * step), y: tidy(y + way[1] * step) };
  }

  /** @param {PointerEvent} press @param {() => void} [click] */
  grab(press, click) {
    drag(this.svg, press, (_, dx, dy) => this.pan(dx, dy), click);
  }

  /** @param {number} dx @param {number} dy */
  pan(dx, dy) {
    this.camera.x -= dx / this.camera.zoom;
    this.camera.y += dy / this.camera.zoom;
    refresh();
  }

  /** Pans by an arrow key, if it is one. @param {KeyboardEvent} event */
  panByKey({ key }) {
    const way = ARROWS[key];
    if (way) this.pan(-LEAST_GRID_PIXELS * way[0], LEAST_GRID_PIXELS * way[1]);
    return Boolean(way);
  }

  /** @param {number} factor */
  zoom(factor, pixel = this.size.map((side) => side / 2)) {
    const held = this.point(pixel);
    // Nearer than this, neighbouring pixels would be the same number.
    const most = 1e13 / Math.max(...held.map(Math.abs), 1e-12);
    this.camera.zoom = clamp(this.camera.zoom * factor, 1e-30, most);
    const moved = this.pixel(held);
    this.pan(pixel[0] - moved[0], pixel[1] - moved[1]);
  }

  /** Takes effect when the plane is next drawn, and so has a size. */
  fit() {
    this.camera.zoom = 0;
    refresh();
  }

  /** Draws the grid, and says whether there is room to draw anything. */
  prepare() {
    if (!this.size[0]) return false;
    if (!this.camera.zoom) {
      const [low, high] = boundsOf(this.extent());
      const zooms = this.size.map((side, a) => (side * (1 - 2 * MARGIN)) / (high[a] - low[a]));
      const [x, y] = [0, 1].map((a) => low[a] / 2 + high[a] / 2);
      Object.assign(this.camera, {
        x,
        y,
        zoom: Number.isFinite(Math.min(...zooms)) ? Math.min(...zooms) : 4,
      });
    }
    this.#updateGrid(...this.outlook);
    return true;
  }

  #updateGrid = onChange(() => this.#drawGrid());

  #drawGrid() {
    const [width, height] = this.size;
    const [corner, { pitch }] = [this.point([0, height]), this];
    const [across, up] = this.size.map((side, a) =>
      Array.from({ length: Math.ceil(side / (pitch * this.camera.zoom)) }, (_, i) => {
        const value = (Math.ceil(corner[a] / pitch) + i) * pitch;
        return { value, at: Math.round(this.pixel([value, value])[a]) + 0.5 };
      }),
    );
    const lines = (/** @type {boolean} */ isAxis) => [
      ...across.filter(({ value }) => !value === isAxis).map(({ at }) => `M${at} 0V${height}`),
      ...up.filter(({ value }) => !value === isAxis).map(({ at }) => `M0 ${at}H${width}`),
    ];
    set(this.#grid, { d: lines(false).join("") });
    set(this.#axes, { d: lines(true).join("") });
    const numbers = [
      ...across
        .filter(({ at }) => at > 32 && at < width - 32)
        .map(({ value, at }) => ({ value, x: at + 4, y: 14 })),
      ...up
        .filter(({ at }) => at > 36 && at < height - 44)
        .map(({ value, at }) => ({ value, x: 6, y: at - 4 })),
    ];
    list(
      this.#numbers,
      numbers,
      () => svg("text"),
      (text, { value, x, y }) => {
        set(text, { x, y });
        setText(text, figure(value, 12));
      },
    );
  }
}
