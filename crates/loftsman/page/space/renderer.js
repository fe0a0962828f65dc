// Drawing a scene with WebGL2.

import { reachOf } from "./camera.js";
import { FINISHES, LINES, ROW, SURFACE } from "./shaders.js";

/** @typedef {import("../document.js").Vector} Vector */

/** Triangles or line segments, and how they look.
 * @typedef {object} Layer
 * @property {Float32Array} vertices Each x, y, z and a value; without `triangles`, two a segment.
 * @property {Uint32Array} [triangles]
 * @property {Vector} [colour] Without it, the values pick colours from the scene's ramp.
 * @property {keyof typeof FINISHES} [finish]
 * @property {number} [width] Of lines, in pixels.
 * @property {number} [opacity]
 * @property {boolean} [showsThrough] Drawn over whatever hides it.
 * @property {boolean} [isUncut] Kept whole by the section plane.
 * @property {number[]} [between] The shares of the canvas's width between which it shows. */

/** @typedef {object} Scene
 * @property {Layer[]} layers
 * @property {Vector[]} axes
 * @property {Vector} target
 * @property {number} scale
 * @property {number[]} size
 * @property {number[] | null} plane Points at which this is positive are cut away.
 * @property {Vector} background
 * @property {Vector} inside
 * @property {{range: number[], ramp: Vector[]} | null} colours */

/** @typedef {{reach: number, draw: () => void, release: () => void}} Resident */

/** The normals that shade a surface as smooth. @param {Float32Array} vertices @param {Uint32Array} triangles */
function shadingNormals(vertices, triangles) {
  const normals = new Float32Array(vertices.length);
  for (let t = 0; t < triangles.length; t += 3) {
    const [a, b, c] = [4 * triangles[t], 4 * triangles[t + 1], 4 * triangles[t + 2]];
    for (let axis = 0; axis < 3; axis++) {
      const [i, j] = [(axis + 1) % 3, (axis + 2) % 3];
      const area =
        (vertices[b + i] - vertices[a + i]) * (vertices[c + j] - vertices[a + j]) -
        (vertices[b + j] - vertices[a + j]) * (vertices[c + i] - vertices[a + i]);
      for (const corner of [a, b, c]) normals[corner + axis] += area;
    }
  }
  return normals;
}

export class Renderer {
  #gl;
  #surface;
  #lines;
  #ramp;
  /** What is on the graphics card. @type {Map<Float32Array, Resident>} */
  #residents = new Map();

  /** @param {WebGL2RenderingContext} gl */
  constructor(gl) {
    this.#gl = gl;
    this.#surface = this.#link(SURFACE);
    this.#lines = this.#link(LINES);
    this.#ramp = this.#texture(0, gl.LINEAR);
  }

  /** Returns the function that puts the program to use and finds its uniforms. @param {string[]} sources */
  #link(sources) {
    const gl = this.#gl;
    const program = gl.createProgram();
    const shaders = [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].map((type, i) => {
      const shader = /** @type {WebGLShader} */ (gl.createShader(type));
      gl.shaderSource(shader, sources[i]);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
      return shader;
    });
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS)) {
      const logs = [
        gl.getProgramInfoLog(program),
        ...shaders.map((shader) => gl.getShaderInfoLog(shader)),
      ];
      throw new Error(`WebGL2 failed: ${logs.join(" ")}`);
    }
    /** @type {Record<string, WebGLUniformLocation | null>} */
    const places = {};
    return () => {
      gl.useProgram(program);
      return (/** @type {string} */ name) =>
        (places[name] ??= gl.getUniformLocation(program, name));
    };
  }

  /** @param {number} unit @param {number} filter */
  #texture(unit, filter) {
    const gl = this.#gl;
    const texture = gl.createTexture();
    const bind = () => {
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.bindTexture(gl.TEXTURE_2D, texture);
    };
    bind();
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, filter);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, filter);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_S, gl.CLAMP_TO_EDGE);
    return { bind, release: () => gl.deleteTexture(texture) };
  }

  /** @param {Float32Array} vertices @returns {Resident} */
  #uploadLines(vertices) {
    const gl = this.#gl;
    const rows = Math.min(
      Math.ceil(vertices.length / (4 * ROW)),
      gl.getParameter(gl.MAX_TEXTURE_SIZE),
    );
    const [{ bind, release }, padded] = [
      this.#texture(1, gl.NEAREST),
      new Float32Array(4 * ROW * rows),
    ];
    const ends = vertices.subarray(0, padded.length);
    padded.set(ends);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA32F, ROW, rows, 0, gl.RGBA, gl.FLOAT, padded);
    const draw = () => {
      bind();
      gl.bindVertexArray(null);
      gl.drawArrays(gl.TRIANGLES, 0, (6 * ends.length) / 8);
    };
    return { reach: reachOf(vertices), draw, release };
  }

  /** @param {Float32Array} vertices @param {Uint32Array} triangles @param {boolean} isSmooth @returns {Resident} */
  #uploadSurface(vertices, triangles, isSmooth) {
    const gl = this.#gl;
    const array = gl.createVertexArray();
    gl.bindVertexArray(array);
    /** @param {number} target @param {Float32Array | Uint32Array} data */
    const fill = (target, data) => {
      const buffer = gl.createBuffer();
      gl.bindBuffer(target, buffer);
      gl.bufferData(target, data, gl.STATIC_DRAW);
      return buffer;
    };
    const buffers = [fill(gl.ELEMENT_ARRAY_BUFFER, triangles)];
    (isSmooth ? [vertices, shadingNormals(vertices, triangles)] : [vertices]).forEach(
      (data, place) => {
        buffers.push(fill(gl.ARRAY_BUFFER, data));
        gl.enableVertexAttribArray(place);
        gl.vertexAttribPointer(place, 4, gl.FLOAT, false, 0, 0);
      },
    );
    return {
      reach: reachOf(vertices),
      draw() {
        gl.bindVertexArray(array);
        gl.drawElements(gl.TRIANGLES, triangles.length, gl.UNSIGNED_INT, 0);
      },
      release() {
        buffers.forEach((buffer) => gl.deleteBuffer(buffer));
        gl.deleteVertexArray(array);
      },
    };
  }

  /** Uploads what is new in `layers`, and frees what has left them. @param {Layer[]} layers */
  #admit(layers) {
    for (const [vertices, resident] of this.#residents) {
      if (layers.some((layer) => layer.vertices === vertices)) continue;
      resident.release();
      this.#residents.delete(vertices);
    }
    for (const { vertices, triangles, finish } of layers) {
      if (this.#residents.has(vertices)) continue;
      const resident = triangles
        ? this.#uploadSurface(vertices, triangles, finish === "glass")
        : this.#uploadLines(vertices);
      this.#residents.set(vertices, resident);
    }
  }

  /** @param {Scene} scene */
  draw(scene) {
    const gl = this.#gl;
    const layers = scene.layers.filter(({ vertices }) => vertices.length);
    this.#admit(layers);
    const ramp = scene.colours?.ramp ?? [[0, 0, 0]];
    this.#ramp.bind();
    gl.texImage2D(
      gl.TEXTURE_2D,
      0,
      gl.RGB8,
      ramp.length,
      1,
      0,
      gl.RGB,
      gl.UNSIGNED_BYTE,
      new Uint8Array(ramp.flat()),
    );
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.disable(gl.SCISSOR_TEST);
    gl.depthMask(true);
    gl.clearColor(scene.background[0], scene.background[1], scene.background[2], 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.enable(gl.SCISSOR_TEST);
    gl.enable(gl.DEPTH_TEST);
    gl.blendFuncSeparate(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA, gl.ZERO, gl.ONE);
    const reach = Math.max(1, ...[...this.#residents.values()].map((resident) => resident.reach));
    const depth = 2 * (reach + Math.hypot(...scene.target));
    for (const layer of layers) this.#drawLayer(scene, layer, depth);
  }

  /** @param {Scene} scene @param {Layer} layer @param {number} depth */
  #drawLayer({ axes, target, scale, size, plane, inside, colours }, layer, depth) {
    const gl = this.#gl;
    const { colour, finish = "solid", width = 1, opacity = 1, between = [0, 1] } = layer;
    const [left, right] = between.map((share) => Math.round(share * gl.drawingBufferWidth));
    gl.scissor(left, 0, right - left, gl.drawingBufferHeight);
    gl.depthFunc(layer.showsThrough ? gl.ALWAYS : gl.LEQUAL);
    gl.depthMask(opacity === 1);
    if (opacity < 1) gl.enable(gl.BLEND);
    else gl.disable(gl.BLEND);
    const uniform = (layer.triangles ? this.#surface : this.#lines)();
    const [low, high] = colours?.range ?? [0, 1];
    gl.uniformMatrix3fv(uniform("turn"), true, axes.flat());
    gl.uniform3fv(uniform("target"), target);
    gl.uniform3f(uniform("toClip"), (2 * scale) / size[0], (2 * scale) / size[1], -1 / depth);
    gl.uniform4fv(uniform("plane"), plane && !layer.isUncut ? plane : [0, 0, 0, -1]);
    gl.uniform4fv(uniform("colour"), [...(colour ?? [0, 0, 0]), opacity]);
    gl.uniform1i(uniform("byValue"), Number(!colour));
    gl.uniform2f(uniform("range"), low, high > low ? 1 / (high - low) : 0);
    if (layer.triangles) {
      gl.uniform1i(uniform("finish"), FINISHES[finish]);
      gl.uniform3fv(uniform("inside"), inside);
    } else {
      gl.uniform1i(uniform("ends"), 1);
      gl.uniform1f(uniform("width"), width / scale);
    }
    this.#residents.get(layer.vertices)?.draw();
  }
}
