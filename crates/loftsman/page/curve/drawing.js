// Drawing the curve, its comb and chords, and the dial round the selected point.

import { list, onChange, set, setText, svg } from "../dom.js";
import { around } from "../plane.js";

/** @typedef {import("../document.js").Vector} Vector */

/** The radius of the dial, in pixels. */
const DIAL = 64;
/** The comb's teeth in one path. */
const RUN = 16;

/** The turn from one direction to another, the short way. @param {number} from @param {number} to */
const turn = (from, to) => to - from - 360 * Math.round((to - from) / 360);

/** @param {import("../plane.js").Plane} plane @param {import("./view.js").Model} model */
function dialDrawing(plane, model) {
  const [polygon, wedge, arrow] = ["polygon", "wedge", "arrow"].map((name) =>
    svg("path", { class: name }),
  );
  const ring = svg("circle", { class: "ring", r: DIAL });
  const ringGrip = svg("circle", { class: "ring-grip", r: DIAL, "data-handle": "direction" });
  const grip = svg("circle", { class: "grip", r: 14, "data-handle": "direction" });
  const labels = [0, 1, 2].map(() => svg("text", { class: "label angle" }));
  const element = svg("g", {}, polygon, wedge, ring, arrow, ringGrip, grip);
  const writing = svg("g", {}, ...labels);
  const draw = () => {
    const [index, joint] = [model.selected.get(), model.spline.answer?.joint];
    const isShown = index !== null && joint && !model.point.get().corner;
    for (const group of [element, writing]) set(group, { display: isShown ? null : "none" });
    if (!isShown) return;
    const [point, heading, { points, closed }] = [
      model.point.get(),
      model.heading(),
      model.curve.get(),
    ];
    const centre = plane.pixel([point.x, point.y]);
    const near = [index - 1, index, index + 1].flatMap(
      (i) => (closed ? points.at(i % points.length) : points[i]) ?? [],
    );
    set(polygon, { d: `M${plane.path(near.map(({ x, y }) => [x, y]))}` });
    for (const circle of [ring, ringGrip]) set(circle, { cx: centre[0], cy: centre[1] });
    const [from, to] = joint.chords;
    const sweep = from === null || to === null ? null : turn(from, to);
    const rim = joint.chords.map((chord) => around(centre, chord ?? 0, DIAL));
    set(wedge, {
      d:
        sweep === null
          ? ""
          : `M${centre}L${rim[0]}A${DIAL} ${DIAL} 0 0 ${Number(sweep < 0)} ${rim[1]}Z`,
    });
    const [neck, tip] = [DIAL - 7, DIAL + 8].map((radius) => around(centre, heading, radius));
    const [left, right] = [90, -90].map((side) => around(neck, heading + side, 5));
    set(arrow, {
      d: `M${centre}L${neck}M${left}L${tip}L${right}Z`,
      class: point.direction == null ? "arrow automatic" : "arrow",
    });
    const [cx, cy] = around(centre, heading, DIAL);
    set(grip, { cx, cy });
    /** @param {Element} label @param {string} content @param {Vector} at */
    const write = (label, content, [x, y]) => {
      set(label, { x, y });
      setText(label, content);
    };
    joint.angles.forEach((angle, side) => {
      // Small angles are written to either side of the arrow, where they have room.
      const half = turn(heading, joint.chords[side] ?? 0) / 2;
      const other = turn(heading, joint.chords[1 - side] ?? heading) / 2;
      const isOuter = half * other > 0 && Math.abs(half) > Math.abs(other);
      const offset =
        (Math.sign(half) || 2 * side - 1) *
        Math.max(Math.abs(isOuter ? half + other : half), isOuter ? 42 : 15);
      write(
        labels[side],
        angle === null ? "" : `${angle.toFixed(1)}°`,
        around(centre, heading + offset, DIAL + 25),
      );
    });
    const outside = heading + ((sweep ?? 0) < 0 ? 90 : -90);
    write(
      labels[2],
      joint.k === null ? "" : `k ${joint.k.toFixed(3)}`,
      around(centre, outside, 0.55 * DIAL),
    );
  };
  return { element, labels: writing, draw };
}

/** The comb in short runs, so that a drag repaints few.
 * @param {import("../plane.js").Plane} plane @param {Vector[][]} teeth */
function combPaths(plane, teeth) {
  const quarters = (/** @type {Vector} */ end) => {
    const [x, y] = plane.pixel(end);
    return `${Math.round(4 * x) / 4} ${Math.round(4 * y) / 4}`;
  };
  const paths = Array.from({ length: Math.ceil(teeth.length / RUN) }, () => "");
  teeth.forEach(
    ([root, tip], i) => (paths[Math.floor(i / RUN)] += `M${quarters(root)} ${quarters(tip)}`),
  );
  return paths;
}

/** @param {import("../plane.js").Plane} plane @param {import("./view.js").Model} model */
export function curveDrawing(plane, model) {
  const [chords, chordEnds, directions] = ["chords", "chord-ends", "directions"].map((name) =>
    svg("path", { class: name }),
  );
  // One element a segment, so that a drag repaints only the few that change.
  const [segments, grips, nodes] = [svg("g"), svg("g"), svg("g")];
  const comb = svg("g", { class: "comb" });
  const dial = dialDrawing(plane, model);
  plane.svg.append(
    comb,
    segments,
    chords,
    chordEnds,
    grips,
    directions,
    dial.element,
    nodes,
    dial.labels,
  );
  const drawSpline = onChange(() => {
    const spline = model.spline.answer;
    const paths = (spline?.segments ?? []).map(
      ([start, ...rest]) => `M${plane.path([start])}C${plane.path(rest)}`,
    );
    const plain = () => svg("path");
    list(segments, paths, plain, (path, d) => set(path, { d }));
    const makeGrip = () => svg("path", { "data-handle": "segment" });
    list(grips, paths, makeGrip, (path, d, i) => set(path, { d, "data-index": spline?.starts[i] }));
    const runs = combPaths(plane, spline?.comb ?? []);
    list(comb, runs, plain, (path, d) => set(path, { d }));
  });
  const drawChords = onChange(() => {
    const [vertices, { closed }] = [model.chords.answer?.vertices ?? [], model.curve.get()];
    set(chords, { d: vertices.length ? `M${plane.path(vertices)}${closed ? "Z" : ""}` : "" });
    set(chordEnds, { d: vertices.map((vertex) => `M${plane.path([vertex])}h0`).join("") });
  });
  const drawPoints = onChange(() => {
    const [{ points }, selected] = [model.curve.get(), model.selected.get()];
    const ticks = points.map(({ x, y, direction }, i) =>
      direction == null || i === selected
        ? ""
        : `M${[-20, 20].map((r) => around(plane.pixel([x, y]), direction, r))}`,
    );
    set(directions, { d: ticks.join("") });
    const make = (/** @type {number} */ i) =>
      svg("rect", { width: 11, height: 11, "data-handle": "point", "data-index": i });
    list(nodes, points, make, (node, point, i) => {
      const [x, y] = plane.pixel([point.x, point.y]).map((c) => c - 5.5);
      const isRefused = points.length > 1 && model.spline.answer?.fault?.point === i;
      const state = isRefused ? " refused" : i === selected ? " selected" : "";
      set(node, { x, y, rx: point.corner ? 1 : 5.5, class: `node${state}` });
    });
  });
  return () => {
    const [curve, spline, { outlook }] = [model.curve.get(), model.spline.answer, plane];
    set(segments, {
      class: `spline${spline?.fault ? " refused" : ""}${curve.chords ? " behind" : ""}`,
    });
    drawSpline(spline, ...outlook);
    drawChords(model.chords.answer, curve.closed, ...outlook);
    drawPoints(curve.points, model.selected.get(), spline?.fault?.point, ...outlook);
    dial.draw();
  };
}
