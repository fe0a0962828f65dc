// The controls for a volume.

import {
  SHARE,
  button,
  exportRow,
  facts,
  number,
  row,
  section,
  segments,
  select,
  slider,
  text,
  toggle,
  when,
} from "../controls.js";
import { count, figure } from "../dom.js";
import { pickFiles, stem } from "../files.js";
import { exportFile } from "../server.js";
import { part, patch } from "../store.js";
import { sizeOf } from "./camera.js";

/** @typedef {import("./volume.js").Model} Model */

const MAX_SEEDS = 255;
const MAX_LISTED = 50;

/** @param {Model} model @param {string} what @param {() => object} settings */
const exporter = (model, what, settings) => (/** @type {string} */ extension) =>
  exportFile(
    `volume/export-${what}`,
    { ...model.field(), ...settings(), extension },
    `${stem(model.files()[0].name)}-${what}.${extension}`,
  );

/** @param {Model} model */
function modelSection(model) {
  const { volume, opened } = model;
  const quantity = {
    get: () => volume.get().quantity,
    // A level of one quantity means nothing for another.
    set: (/** @type {string} */ name) =>
      patch(volume, { quantity: name, iso: { ...volume.get().iso, level: null } }),
  };
  const size = () => {
    const { shape = [], blocks = 1 } = opened.answer ?? {};
    return blocks > 1 ? `${count(blocks)} blocks` : `${shape.join(" × ")} control points`;
  };
  const save = () =>
    exportFile("volume/export-model", model.files(), `${stem(model.files()[0].name)}-model.json`);
  return section(
    row(
      text(
        () =>
          model
            .files()
            .map(({ name }) => name)
            .join(", ") || "Volume",
        "title",
      ),
      button("Open a volume", pickFiles, { kind: "narrow" }),
    ),
    when(
      () => opened.answer,
      row(text(size), button("Save model", save, { kind: "narrow" })),
      select(
        "Quantity",
        quantity,
        () => opened.answer?.quantities.map((name) => [name, name]) ?? [],
      ),
      text(() => model.range.error, "fault"),
    ),
  );
}

/** @param {Model} model */
function sliceSection(model) {
  const slice = part(model.volume, "slice");
  /** Planes, and in a curved model also the surfaces of its parameters. @param {string[]} names */
  const axes = (names) =>
    segments(
      "Slice axis",
      part(slice, "axis"),
      names.map((name) => [name, name.toUpperCase()]),
    );
  const isCurved = () => model.opened.answer?.curved;
  return section(
    toggle("Slice", part(slice, "on")),
    when(
      () => slice.get().on,
      when(() => model.isSolid() && !isCurved(), axes([..."xyz"])),
      when(() => model.isSolid() && isCurved(), axes([..."xyzuvw"])),
      when(
        () => model.opened.answer?.parameters.length !== 2,
        slider("Slice at", part(slice, "at"), () => [0, 1], SHARE),
      ),
      toggle("Scale to the slice", part(slice, "own_scale")),
      text(() => model.slice.error, "fault"),
    ),
  );
}

/** @param {Model} model */
function isoSection(model) {
  const iso = part(model.volume, "iso");
  const level = { get: model.level, set: part(iso, "level").set };
  return section(
    toggle("Isosurface", part(iso, "on")),
    when(
      () => iso.get().on && model.range.answer,
      slider("Level", level, () => model.range.answer?.range ?? [0, 1]),
      text(() => model.iso.error, "fault"),
      text(() =>
        model.iso.answer?.triangles.length === 0 ? "The quantity nowhere has this level." : "",
      ),
      exportRow(
        "the isosurface",
        [
          ["stl", "STL"],
          ["obj", "OBJ"],
          ["ply", "PLY"],
        ],
        exporter(model, "iso", () => ({ level: model.level() })),
      ),
    ),
  );
}

/** @param {Model} model */
function streamlineSection(model) {
  const rake = part(model.volume, "rake");
  /** @param {"from" | "to"} end @param {string} title */
  const place = (end, title) =>
    row(
      text(() => title, "note lead"),
      ...[..."xyz"].map((name, a) =>
        number(`${title} ${name}`, part(part(rake, end), a), { short: name }),
      ),
    );
  const size = () => (model.opened.answer ? sizeOf(model.opened.answer.bounds) : 1);
  const outside = () => model.streamlines.answer?.outside;
  return section(
    toggle("Streamlines", part(rake, "on")),
    when(
      () => rake.get().on,
      place("from", "From"),
      place("to", "To"),
      number("Seeds", part(rake, "seeds"), { whole: true, least: 1, most: MAX_SEEDS }),
      slider("Length", part(rake, "length"), () => [0.01 * size(), 20 * size()], {
        positive: true,
        logarithmic: true,
      }),
      text(() => model.streamlines.error, "fault"),
      text(() => (outside() ? `Seeds outside the model: ${outside()}.` : ""), "caution"),
      exportRow(
        "the streamlines",
        [
          ["vtk", "VTK"],
          ["json", "JSON"],
          ["csv", "CSV"],
        ],
        exporter(model, "streamlines", () => ({ rake: rake.get() })),
      ),
    ),
  );
}

/** @param {Model} model */
function criticalSection({ volume, critical, opened }) {
  const points = () => critical.answer?.points ?? [];
  const rows = () => {
    // What rounding leaves of a zero is not shown.
    const least = 1e-9 * (opened.answer ? sizeOf(opened.answer.bounds) : 0);
    const place = (/** @type {number[]} */ position) =>
      position.map((c) => figure(Math.abs(c) < least ? 0 : c, 3)).join(", ");
    return points()
      .slice(0, MAX_LISTED)
      .map(({ kind, position }) => ({ cells: [kind, place(position)] }));
  };
  const remark = () => {
    const { length } = points();
    return length > MAX_LISTED
      ? `The first ${MAX_LISTED} of ${count(length)}.`
      : critical.answer && !length
        ? "None was found."
        : "";
  };
  return section(
    toggle("Critical points", part(volume, "critical")),
    when(
      () => volume.get().critical,
      facts("Critical points", rows),
      text(remark),
      text(() => critical.answer?.report.warnings.join("\n") ?? "", "caution"),
      text(() => critical.error, "fault"),
    ),
  );
}

/** @param {Model} model */
export const volumePanel = (model) => [
  modelSection(model),
  when(() => model.opened.answer, sliceSection(model)),
  when(model.isSolid, isoSection(model)),
  when(() => model.opened.answer?.flow, streamlineSection(model), criticalSection(model)),
];
