// The controls for a mesh.

import {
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
import { mayExport } from "../entry.js";
import { download, pickFiles, stem } from "../files.js";
import { USUAL, machineBoxes } from "../machine.js";
import { exportFile, showWarnings } from "../server.js";
import { optional, part } from "../store.js";
import { sizeOf } from "./camera.js";

/** @typedef {import("./mesh.js").Model} Model */
/** @typedef {import("./mesh.js").Check} Check */

const MILLIMETRES_PER_INCH = 25.4;

/** Counts of faults. All but the first have a row only where there are some.
 * @type {[string, (check: Check) => number][]} */
const FAULTS = [
  ["Intersecting pairs", (check) => check.intersecting_pairs],
  ["Open edges", (check) => check.boundary_edges],
  ["Misoriented", (check) => check.misoriented_edges + check.misoriented_shells],
  ["Not manifold", (check) => check.nonmanifold_edges + check.nonmanifold_vertices],
  ["Coincident vertices", (check) => check.coincident_vertices],
  ["Without area", (check) => check.degenerate_triangles],
];

/** @param {Model} model */
function checkRows(model) {
  if (!model.check.answer) return [];
  const checks = [model.check.answer, model.result.answer].flatMap((answer) => answer?.check ?? []);
  /** @param {string} title @param {(check: Check) => string} show */
  const line = (title, show, kind = "") => ({ cells: [title, ...checks.map(show)], kind });
  const faults = FAULTS.filter(([, of], i) => i === 0 || checks.some(of));
  return [
    ...(checks.length > 1 ? [{ cells: ["", "Before", "After"], kind: "head" }] : []),
    line(
      "Regular",
      ({ regular }) => (regular ? "Yes" : "No"),
      checks[0].regular ? "good" : "bad verdict",
    ),
    ...faults.map(([title, of]) =>
      line(title, (check) => count(of(check)), of(checks[0]) ? "bad" : ""),
    ),
    line("Triangles", ({ triangles }) => count(triangles)),
    line("Components", ({ components }) => count(components)),
    line("Volume", ({ volume }) => (volume === null ? "–" : figure(volume, 6))),
  ];
}

/** The first line of a summary repeats the table of the check.
 * @param {{answer: import("./mesh.js").Reported | null, error: string}} channel */
const remarks = (channel) => [
  text(() => channel.error, "fault"),
  text(() => {
    const line = channel.answer?.report.summary[1];
    return line ? `${line[0].toUpperCase()}${line.slice(1)}.` : "";
  }),
  text(() => channel.answer?.report.warnings.join("\n") ?? "", "caution"),
];

/** @param {Model} model */
function operationSection({ mesh, file, source, result }) {
  const operation = part(mesh, "operation");
  const is = (/** @type {string} */ kind) => () => operation.get().kind === kind;
  const reach = () =>
    source.answer ? Number((0.05 * sizeOf(source.answer.bounds)).toPrecision(1)) : 1;
  const save = () => {
    const name = `${stem(file()?.name ?? "")}-${is("offset")() ? "offset" : "regular"}.${operation.get().format}`;
    if (!mayExport() || !result.answer) return;
    download(result.answer.file, name);
    showWarnings(result.answer);
  };
  return section(
    segments("Operation", part(operation, "kind"), [
      ["none", "As it is"],
      ["regularize", "Regularize"],
      ["offset", "Offset"],
    ]),
    when(
      is("regularize"),
      select("Material", part(operation, "fill"), () => [
        ["positive", "Drop inside-out"],
        ["nonzero", "Every piece"],
        ["outer", "Cavities filled"],
      ]),
    ),
    when(
      is("offset"),
      slider("Distance", part(operation, "distance"), () => [-reach(), reach()]),
      row(
        number("Tolerance", part(operation, "tolerance"), { positive: true, empty: () => "auto" }),
        toggle("Shell", part(operation, "shell")),
      ),
    ),
    when(
      () => !is("none")(),
      number("Weld cracks within", part(operation, "weld"), { least: 0 }),
      ...remarks(result),
      segments("Compare", part(mesh, "compare"), [
        ["before", "Before"],
        ["split", "Split"],
        ["after", "After"],
      ]),
      row(
        select("Format", part(operation, "format"), () =>
          ["stl", "obj", "ply", "off", "3mf"].map((name) => [name, name.toUpperCase()]),
        ),
        button("Download", save, {
          kind: "primary narrow",
          once: true,
          enabled: () => result.answer && result.isCurrent,
        }),
      ),
    ),
  );
}

/** Only 3MF has a unit. It is shown in millimetres, and converted for a program in inches.
 * @param {Model} model */
const hasUnit = (model) => /\.3mf$/i.test(model.file()?.name ?? "");

/** @param {Model} model */
const programUnit = (model) => model.mesh.get().waterlines.units ?? "mm";

/** A length on screen, in the program's unit. @param {Model} model @param {number} length */
const inProgram = (model, length) =>
  hasUnit(model) && programUnit(model) === "in" ? length / MILLIMETRES_PER_INCH : length;

/** @param {Model} model */
function gcodeControls(model) {
  const [settings, unit] = [part(model.mesh, "waterlines"), () => programUnit(model)];
  /** The machine's speeds stay what they were, and so does the height above a part with a unit.
   * @param {string} units */
  const setUnit = (units) => {
    const next = { ...settings.get(), units };
    const factor = units === "mm" ? MILLIMETRES_PER_INCH : 1 / MILLIMETRES_PER_INCH;
    for (const key of /** @type {const} */ (["feed", "plunge_feed", "safe_height"])) {
      if (next[key] && (key !== "safe_height" || hasUnit(model)))
        next[key] = Number((factor * next[key]).toPrecision(4));
    }
    settings.set(next);
  };
  const bounds = () => model.source.answer?.bounds ?? [[], []];
  const size = () => bounds()[1].map((high, a) => figure(inProgram(model, high - bounds()[0][a])));
  return [
    select("G-code units", { get: unit, set: setUnit }, () => [
      ["mm", "Millimetres"],
      ["in", "Inches"],
    ]),
    text(() => `The part is cut as ${size().join(" × ")} ${unit()}.`),
    number("Feed", optional(settings, "feed"), {
      positive: true,
      empty: () => String(USUAL[unit()].feed),
      unit: () => `${unit()}/min`,
    }),
    ...machineBoxes(settings, {
      unit,
      feed: () => settings.get().feed ?? USUAL[unit()].feed,
      top: () => inProgram(model, bounds()[1][2]),
    }),
  ];
}

/** @param {Model} model */
function waterlineSection(model) {
  const settings = part(model.mesh, "waterlines");
  const unit = () => (hasUnit(model) ? "mm" : programUnit(model));
  const forProgram = () => ({
    ...settings.get(),
    units: programUnit(model),
    tool_radius: inProgram(model, settings.get().tool_radius),
    step: inProgram(model, settings.get().step),
  });
  const write = (/** @type {string} */ extension) =>
    exportFile(
      "mesh/export-waterlines",
      { ...model.passes(), ...(extension === "gcode" && forProgram()), extension },
      `${stem(model.file()?.name ?? "")}-waterlines.${extension}`,
    );
  return section(
    toggle("Waterlines", part(settings, "on")),
    when(
      () => settings.get().on && model.source.answer,
      number("Tool radius", part(settings, "tool_radius"), { positive: true, unit }),
      number("Step", part(settings, "step"), { positive: true, unit }),
      ...remarks(model.waterlines),
      ...gcodeControls(model),
      exportRow(
        "the waterlines",
        [
          ["gcode", "G-code"],
          ["dxf", "DXF"],
          ["csv", "CSV"],
          ["svg", "SVG"],
        ],
        write,
      ),
    ),
  );
}

/** @param {Model} model */
export function meshPanel(model) {
  const title = row(
    text(() => model.file()?.name ?? "Mesh", "title"),
    button("Open a mesh", pickFiles, { kind: "narrow" }),
  );
  const check = section(
    title,
    text(() => model.source.answer?.report.warnings.join("\n") ?? "", "caution"),
    text(() => model.check.error, "fault"),
    facts("Check", () => checkRows(model)),
    toggle("Mark intersections", part(model.mesh, "marks")),
  );
  return [check, operationSection(model), waterlineSection(model)];
}
