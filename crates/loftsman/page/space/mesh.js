// A mesh in the 3D view: its check, the result of an operation beside it, and its waterlines.

import { live, when } from "../controls.js";
import { clamp, set, svg } from "../dom.js";
import { drag, within } from "../pointer.js";
import { Channel, ask } from "../server.js";
import { edit, local, part, root, store } from "../store.js";
import { colour } from "../theme.js";
import { Camera, reachOf, sizeOf } from "./camera.js";
import { Example } from "./example.js";
import { meshPanel } from "./mesh-panel.js";

/** @typedef {import("../document.js").Vector} Vector */
/** @typedef {import("./renderer.js").Layer} Layer */
/** @typedef {{report: import("../server.js").Report}} Reported */
/** @typedef {{vertices: Float32Array, triangles: Uint32Array} & Reported} Surface */
/** @typedef {{lines: Float32Array} & Reported} Lines */
/** @typedef {Record<string, any>} Check The fields of `mesh check --json`. */
/** @typedef {typeof model} Model */

const mesh = part(part(root(), "space"), "mesh");
const camera = new Camera("mesh");
const example = new Example("handwheel.off");
/** The share of the width at which "before" gives way to "after". */
const split = local(0.5);

/** What the panel shows and does. */
const model = {
  mesh,
  file: () => mesh.get().file ?? example.get(),
  source: /** @type {Channel<Surface & {bounds: Vector[]}>} */ (
    new Channel("Opening the mesh", "mesh/open")
  ),
  check: /** @type {Channel<Lines & {check: Check}>} */ (
    new Channel("Checking the mesh", "mesh/check")
  ),
  result: /** @type {Channel<Surface & {check: Check, file: Uint8Array<ArrayBuffer>}>} */ (
    new Channel("Making the solid", "mesh/result")
  ),
  waterlines: /** @type {Channel<Lines>} */ (
    new Channel("Finding the waterlines", "mesh/waterlines")
  ),
  /** The question about waterlines, of which there is none until the mesh has come. */
  passes() {
    const { tool_radius, step } = mesh.get().waterlines;
    const bounds = model.source.answer?.bounds;
    return bounds ? { file: model.file(), bounds, tool_radius, step, weld: 0 } : null;
  },
};

function askAll() {
  const [file, { operation, waterlines }] = [model.file(), mesh.get()];
  model.source.want(file, file);
  camera.reach = (model.source.answer && reachOf(model.source.answer.vertices)) || 1;
  const bounds = model.source.answer?.bounds;
  model.check.want(bounds ? { file, bounds } : null, file);
  model.result.want(bounds && operation.kind !== "none" ? { file, bounds, operation } : null, [
    file,
    operation.kind,
  ]);
  model.waterlines.want(waterlines.on ? model.passes() : null, file);
}

const comparison = () => (model.result.answer ? mesh.get().compare : "before");

function layers() {
  const [source, check, result, waterlines] = [
    model.source.answer,
    model.check.answer,
    model.result.answer,
    model.waterlines.answer,
  ];
  const divide = { before: 1, after: 0 }[comparison()] ?? split.get();
  const [before, after] = [
    [0, divide],
    [divide, 1],
  ];
  /** @type {(surface: Surface, name: string, between: number[]) => Layer} */
  const solid = ({ vertices, triangles }, name, between) => ({
    vertices,
    triangles,
    colour: colour(name),
    between,
  });
  /** @type {Layer[]} */
  const all = [];
  if (source && divide > 0) all.push(solid(source, "solid", before));
  if (result && divide < 1) all.push(solid(result, "result", after));
  if (waterlines) all.push({ vertices: waterlines.lines, colour: colour("comb"), width: 1.6 });
  if (check && divide > 0 && mesh.get().marks) {
    const marks = { vertices: check.lines, colour: colour("bad"), between: before };
    all.push({ ...marks, width: 1.5, opacity: 0.3, showsThrough: true }, { ...marks, width: 2.5 });
  }
  return all;
}

function divider() {
  const handle = svg(
    "g",
    { "data-handle": "split" },
    svg("line", { class: "reach", y2: "100%" }),
    svg("line", { class: "divider", y2: "100%" }),
    svg("circle", { class: "knob", cy: 28, r: 7 }),
    svg("text", { class: "strong", x: -16, y: 32, "text-anchor": "end" }, "Before"),
    svg("text", { class: "strong", x: 16, y: 32 }, "After"),
  );
  const overlay = svg("svg", { class: "overlay" }, handle);
  handle.onpointerdown = (press) =>
    drag(handle, press, (event) =>
      split.set(clamp(within(overlay, event)[0] / camera.size[0], 0.02, 0.98)),
    );
  live(handle, () =>
    set(handle, { transform: `translate(${Math.round(split.get() * camera.size[0])})` }),
  );
  return when(() => comparison() === "split", overlay);
}

/** Shows a file once it is known to be a mesh, with lengths that suit its size.
 * @param {import("../document.js").Upload} file */
export async function openMesh(file) {
  const answer = await ask(`Opening ${file.name}`, "mesh/open", file);
  const length = (/** @type {number} */ share) =>
    Number((share * sizeOf(answer.bounds)).toPrecision(1));
  const operation = {
    ...mesh.get().operation,
    kind: "none",
    weld: 0,
    distance: length(0.015),
    tolerance: null,
    shell: false,
  };
  const waterlines = {
    ...mesh.get().waterlines,
    on: false,
    tool_radius: length(0.02),
    step: length(0.025),
  };
  // Feeds belong to the machine, but a safe height to the part.
  delete waterlines.safe_height;
  const space = {
    ...store.doc.space,
    subject: "mesh",
    section: { ...store.doc.space.section, on: false },
    mesh: { ...mesh.get(), file, operation, waterlines },
  };
  model.source.settle(file, answer);
  edit({ ...store.doc, view: "space", space });
  camera.fit();
}

/** @returns {import("./view.js").Subject} */
export function meshSubject() {
  return {
    camera,
    panel: meshPanel(model),
    overlay: [divider()],
    channels: () => [example, model.source, model.check, model.result, model.waterlines],
    ask: askAll,
    bounds: () => model.source.answer?.bounds,
    error: () => model.source.error,
    scene: () => ({ layers: layers(), colours: null }),
  };
}
