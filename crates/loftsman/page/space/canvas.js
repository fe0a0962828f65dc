// The canvas: it draws a scene once a frame at most, and only if the scene has changed.

import { html } from "../dom.js";
import { messageOf } from "../server.js";
import { refresh } from "../store.js";
import { Renderer } from "./renderer.js";

/** @typedef {import("./renderer.js").Scene} Scene */

const NO_WEBGL =
  "This browser has no WebGL2, so nothing is drawn. Checks and downloads still work.";

/** @type {WeakMap<object, number>} */
const serials = new WeakMap();
let nextSerial = 0;

/** A text that two scenes share if they look the same. Arrays never change, so each goes by a number.
 * @param {Scene} scene */
const fingerprint = (scene) =>
  JSON.stringify([scene, devicePixelRatio], (_, value) => {
    if (!ArrayBuffer.isView(value)) return value;
    if (!serials.has(value)) serials.set(value, nextSerial++);
    return serials.get(value);
  });

export class Canvas {
  element = html("canvas", {
    class: "canvas",
    tabindex: 0,
    role: "application",
    "aria-label": "3D",
  });
  /** Why nothing can be drawn. */
  error = "";
  /** Made when first needed, and again after the browser has taken the graphics card away.
   * @type {Renderer | null} */
  #renderer = null;
  /** @type {Scene | null} */
  #waiting = null;
  #shown = "";

  constructor() {
    this.element.addEventListener("webglcontextlost", (event) => event.preventDefault());
    this.element.addEventListener("webglcontextrestored", () => {
      [this.#renderer, this.#shown, this.error] = [null, "", ""];
      refresh();
    });
  }

  get isCurrent() {
    return this.#waiting === null;
  }

  /** @param {Scene} scene */
  show(scene) {
    const print = fingerprint(scene);
    if (print === this.#shown || this.error) return;
    if (!this.#waiting) requestAnimationFrame(() => this.#draw());
    [this.#shown, this.#waiting] = [print, scene];
  }

  #draw() {
    const [scene, { element }] = [/** @type {Scene} */ (this.#waiting), this];
    this.#waiting = null;
    refresh();
    const [width, height] = scene.size.map((side) => Math.round(side * devicePixelRatio));
    if (element.width !== width || element.height !== height)
      Object.assign(element, { width, height });
    try {
      const gl = element.getContext("webgl2", { alpha: false });
      if (!gl) throw new Error(NO_WEBGL);
      if (!gl.isContextLost()) (this.#renderer ??= new Renderer(gl)).draw(scene);
    } catch (error) {
      this.error = messageOf(error);
    }
  }
}
