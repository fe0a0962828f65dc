// A volume model in the 3D view: a slice, an isosurface, streamlines and critical points.

import { roundTo } from "../dom.js";
import { Channel, ask, showWarnings } from "../server.js";
import { edit, part, root, store } from "../store.js";
import { colour } from "../theme.js";
import { Camera, sizeOf } from "./camera.js";
import { Example } from "./example.js";
import { volumeOverlay } from "./volume-overlay.js";
import { volumePanel } from "./volume-panel.js";

/** @typedef {import("../document.js").Vector} Vector */
/** @typedef {import("./mesh.js").Surface} Surface */
/** @typedef {import("./mesh.js").Lines} Lines */
/** @typedef {import("./mesh.js").Reported} Reported */
/** @typedef {Surface & Lines & {bounds: Vector[], quantities: string[], parameters: string[], curved: boolean,
 *   shape: number[], blocks: number, flow: boolean, ramp: Vector[], rake: Vector[]}} Opened */
/** @typedef {{points: {position: Vector, kind: string}[]} & Reported} Critical */
/** @typedef {typeof model} Model */

const volume = part(part(root(), "space"), "volume");
const example = new Example("vortex.vtk");

/** What the panel and the overlay show and do. */
const model = {
  volume,
  camera: new Camera("volume"),
  opened: /** @type {Channel<Opened>} */ (new Channel("Opening the volume", "volume/open")),
  range: /** @type {Channel<{range: number[]}>} */ (
    new Channel("Finding the range", "volume/range")
  ),
  slice: /** @type {Channel<Surface & {range: number[]}>} */ (
    new Channel("Slicing", "volume/slice")
  ),
  iso: /** @type {Channel<Surface>} */ (new Channel("Finding the isosurface", "volume/iso")),
  streamlines: /** @type {Channel<Lines & {outside: number}>} */ (
    new Channel("Tracing the streamlines", "volume/streamlines")
  ),
  critical: /** @type {Channel<Critical>} */ (
    new Channel("Finding the critical points", "volume/critical")
  ),
  /** @returns {import("../document.js").Upload[]} */
  files: () => (volume.get().files.length ? volume.get().files : [example.get() ?? []].flat()),
  /** What every question about a quantity starts with. */
  field: () => ({ files: model.files(), quantity: volume.get().quantity }),
  /** @returns {boolean} */
  isSolid: () => model.opened.answer?.parameters.length === 3,
  /** The isosurface's level: as given, or else the middle of the range. @returns {number} */
  level() {
    const [low, high] = model.range.answer?.range ?? [0, 0];
    return volume.get().iso.level ?? low / 2 + high / 2;
  },
  /** @returns {import("./renderer.js").Scene["colours"]} */
  colours() {
    const range = ((volume.get().slice.own_scale && model.slice.answer) || model.range.answer)
      ?.range;
    return range && model.opened.answer ? { range, ramp: model.opened.answer.ramp } : null;
  },
};

function askAll() {
  const [{ slice, iso, rake, critical }, field, files] = [
    volume.get(),
    model.field(),
    model.files(),
  ];
  model.opened.want(files.length ? files : null, files);
  const opened = model.opened.answer;
  model.range.want(opened && field, field);
  model.slice.want(opened && slice.on ? { ...field, axis: slice.axis, at: slice.at } : null, field);
  model.iso.want(
    model.isSolid() && model.range.answer && iso.on ? { ...field, level: model.level() } : null,
    field,
  );
  model.streamlines.want(opened?.flow && rake.on ? { ...field, rake } : null, field);
  model.critical.want(opened?.flow && critical ? files : null, files);
}

function layers() {
  const [opened, slice, iso, streamlines] = [
    model.opened.answer,
    model.slice.answer,
    model.iso.answer,
    model.streamlines.answer,
  ];
  if (!opened) return [];
  /** @param {Surface} surface */
  const arrays = ({ vertices, triangles }) => ({ vertices, triangles });
  /** @type {import("./renderer.js").Layer[]} */
  const all = [{ vertices: opened.lines, colour: colour("faint"), isUncut: true }];
  if (model.colours()) {
    if (slice) all.push({ ...arrays(slice), finish: "map" });
    if (streamlines) all.push({ vertices: streamlines.lines, width: 3.2 });
    if (iso) all.push({ ...arrays(iso), finish: "glass", opacity: 0.4 });
  }
  // Walls may enclose the flow, so one sees through them.
  all.push({ ...arrays(opened), colour: colour("solid"), finish: "wall", opacity: 0.28 });
  return all;
}

/** Shows a model, or a grid and its solutions, once they have been read.
 * @param {import("../document.js").Upload[]} files */
export async function openVolume(files) {
  /** @type {Opened} */
  const answer = await ask(`Opening ${files[0].name}`, "volume/open", files);
  // Few digits fit the boxes; but a flat model's seeds must stay in its plane.
  const step = 10 ** Math.floor(Math.log10(sizeOf(answer.rake) / 50));
  const tidy = (/** @type {number} */ c, /** @type {number} */ a) =>
    answer.bounds[1][a] - answer.bounds[0][a] < 20 * step ? c : roundTo(step, c);
  const [from, to] = answer.rake.map((end) => end.map(tidy));
  const settings = {
    files,
    quantity: answer.quantities[0],
    slice: { on: true, axis: answer.curved ? "w" : "z", at: 0.5, own_scale: false },
    iso: { on: false, level: null },
    rake: {
      on: answer.flow,
      from,
      to,
      seeds: 12,
      length: Number(sizeOf(answer.bounds).toPrecision(2)),
    },
    critical: false,
  };
  model.opened.settle(files, answer);
  edit({
    ...store.doc,
    view: "space",
    space: { ...store.doc.space, subject: "volume", volume: settings },
  });
  model.camera.fit();
  model.camera.lookFrom(answer.bounds[0][2] === answer.bounds[1][2] ? "z" : "corner");
  showWarnings(answer);
}

/** @returns {import("./view.js").Subject} */
export function volumeSubject() {
  const { opened, range, slice, iso, streamlines, critical } = model;
  return {
    camera: model.camera,
    panel: volumePanel(model),
    overlay: volumeOverlay(model),
    channels: () => [example, opened, range, slice, iso, streamlines, critical],
    ask: askAll,
    bounds: () => opened.answer?.bounds,
    error: () => opened.error,
    scene: () => ({ layers: layers(), colours: model.colours() }),
  };
}
