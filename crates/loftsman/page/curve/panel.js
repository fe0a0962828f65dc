// The curve view's controls.

import {
  button,
  exportButtons,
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
import { count, figure, html } from "../dom.js";
import { machineBoxes } from "../machine.js";
import { snapAngle } from "../plane.js";
import { exportFile } from "../server.js";
import { part } from "../store.js";

/** @typedef {import("./view.js").Model} Model */

/** @type {import("../controls.js").Options} */
const METHODS = [
  ["subdivide", "Subdivide"],
  ["sequential", "Sequential"],
  ["fewest", "Fewest"],
  ["off_curve", "Off the curve"],
];

/** @param {Model} model */
function pointSection(model) {
  const { point } = model;
  const of = () => `point ${model.selected.get()}`;
  const joint = () => model.spline.answer?.joint;
  const kind = {
    get: () =>
      point.get().corner
        ? "corner"
        : point.get().direction != null
          ? "direction"
          : point.get().k != null
            ? "k"
            : "free",
    set: (/** @type {string} */ name) =>
      model.steer(
        {
          direction: { direction: snapAngle(model.heading()) },
          k: { k: Number((joint()?.k ?? 0.5).toPrecision(4)) },
          corner: { corner: true },
        }[name] ?? {},
      ),
  };
  const degrees = (/** @type {number | null | undefined} */ angle) =>
    angle == null ? "–" : `${angle.toFixed(1)}°`;
  /** @param {string} label @param {() => string} get */
  const readout = (label, get) =>
    html(
      "div",
      { role: "group", "aria-label": label },
      html("span", {}, label),
      text(get, "value"),
    );
  const remark = () => {
    const { paper_share: share = 1, wedge } = joint() ?? {};
    if (kind.get() !== "direction" || wedge == null) return "";
    return share > 1 - 1e-9
      ? "Inside the wedge: the paper's curve."
      : share > 0
        ? "Near the wedge's edge: handles held short."
        : "Outside the wedge: met with plain handles.";
  };
  return section(
    text(() => `Point ${model.selected.get()}`, "title"),
    row(
      number("X", part(point, "x"), { unit: "mm", of }),
      number("Y", part(point, "y"), { unit: "mm", of }),
    ),
    segments("Tangent", kind, [
      ["free", "Auto"],
      ["direction", "Direction"],
      ["k", "By k"],
      ["corner", "Corner"],
    ]),
    when(
      () => kind.get() === "direction",
      number(
        "Angle",
        {
          get: model.heading,
          set: (/** @type {number} */ direction) => model.steer({ direction }),
        },
        { unit: "°", of },
      ),
    ),
    when(
      () => kind.get() === "k",
      slider(
        "k",
        { get: () => point.get().k ?? 0.5, set: (k) => model.steer({ k }) },
        () => [0.01, 0.99],
        { least: 1e-6, most: 1 - 1e-6, of },
      ),
    ),
    html(
      "div",
      { class: "readouts" },
      readout("Wedge", () => degrees(joint()?.wedge)),
      readout("In", () => degrees(joint()?.angles[0])),
      readout("Out", () => degrees(joint()?.angles[1])),
      readout("k", () => joint()?.k?.toFixed(3) ?? "–"),
    ),
    text(remark),
    row(
      button("Insert point", model.insert, { keys: "I" }),
      button("Delete point", model.remove, { keys: "Delete" }),
    ),
  );
}

/** @param {Model} model */
function chordSection({ curve, spline, chords }) {
  // Powers of ten, so that the slider's ends hold still while points move.
  const size = () => 10 ** Math.round(Math.log10(spline.answer?.length || 100));
  const counts = () => {
    const methods = chords.answer?.methods ?? [];
    const rows = methods.map(({ method, count: n, deviation }, i) => ({
      cells: [METHODS[i][1], count(n), figure(deviation, 3)],
      kind: method === curve.get().method ? "chosen" : "",
    }));
    return rows.length ? [{ cells: ["", "Chords", "Deviation"], kind: "head" }, ...rows] : [];
  };
  return section(
    toggle("Chords", part(curve, "chords")),
    slider(
      "Tolerance",
      {
        get: () => curve.get().tolerance,
        set: (tolerance) => curve.set({ ...curve.get(), tolerance, chords: true }),
      },
      () => [1e-5 * size(), 0.03 * size()],
      { positive: true, logarithmic: true },
    ),
    when(
      () => curve.get().chords,
      select("Method", part(curve, "method"), () => METHODS),
      facts("Methods", counts),
      text(() => (spline.answer?.fault ? "" : chords.error), "fault"),
    ),
  );
}

/** @param {Model} model */
export function curvePanel(model) {
  const { curve, spline, selected } = model;
  const hasCurve = () => curve.get().points.length > 1;
  const summary = () =>
    hasCurve()
      ? `${count(curve.get().points.length)} points, ${figure(spline.answer?.length ?? 0, 5)} mm long`
      : "Click twice to start a curve.";
  const write = (/** @type {string} */ extension) =>
    exportFile("curve/export", { curve: curve.get(), extension }, `curve.${extension}`);
  return html(
    "aside",
    { "aria-label": "Curve settings" },
    when(() => selected.get() !== null, pointSection(model)),
    section(
      "Curve",
      text(() => spline.error || (hasCurve() && spline.answer?.fault?.message) || "", "fault"),
      toggle("Closed", part(curve, "closed")),
      toggle("Strict: only the paper's curve", part(curve, "strict")),
      toggle("Curvature comb", part(curve, "comb")),
      select("Auto tangents", part(curve, "spacing"), () => [
        ["centripetal", "Centripetal"],
        ["chordal", "Chordal"],
        ["uniform", "Uniform"],
      ]),
      row(
        text(summary),
        button("Clear", () => part(curve, "points").set([]), {
          kind: "narrow",
          enabled: () => curve.get().points.length,
        }),
      ),
    ),
    chordSection(model),
    section(
      "Export",
      exportButtons(
        "the curve",
        [
          ["svg", "SVG"],
          ["dxf", "DXF"],
          ["csv", "CSV"],
          ["gcode", "G-code"],
        ],
        write,
      ),
      text(() =>
        curve.get().chords ? "All formats get the chords." : "SVG and DXF get the true curve.",
      ),
    ),
    section(
      "G-code",
      number("Feed", part(curve, "feed"), { positive: true, unit: "mm/min" }),
      number("Depth", part(curve, "depth"), { least: 0, unit: "mm" }),
      ...machineBoxes(curve, { unit: () => "mm", feed: () => curve.get().feed, top: () => 0 }),
    ),
  );
}
