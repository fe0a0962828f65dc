import assert from "node:assert/strict";
import { sample } from "./editor.js";
import { editorTest, groupsOf, near, numbersIn } from "./fixture.js";

const POINT = "[data-handle=point]";

/** The cubics of an exported SVG, with y up again and the curve's start as the origin. */
function cubicsIn(svg) {
  const points = groupsOf(2, numbersIn(svg.match(/ d="([^"]*)"/)[1]));
  const upright = points.map(([x, y]) => [x - points[0][0], points[0][1] - y]);
  return groupsOf(3, upright.slice(1)).map((rest, i) => [upright[3 * i], ...rest]);
}

const degrees = (from, to) => (Math.atan2(to[1] - from[1], to[0] - from[0]) * 180) / Math.PI;

function onCubic(points, t) {
  const weights = [(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t ** 3];
  return [0, 1].map((a) => points.reduce((sum, point, i) => sum + weights[i] * point[a], 0));
}

function distanceToChord(p, a, b) {
  const [way, to] = [b, p].map(([x, y]) => [x - a[0], y - a[1]]);
  const along = (to[0] * way[0] + to[1] * way[1]) / (way[0] ** 2 + way[1] ** 2);
  const share = Math.min(Math.max(along, 0), 1);
  return Math.hypot(to[0] - share * way[0], to[1] - share * way[1]);
}

const readout = async (editor, name) =>
  parseFloat(await editor.find("group", name).locator("p").textContent());

editorTest("a curve drawn and steered by pointer is exported as drawn", async (editor) => {
  await editor.click("Clear");
  for (const pixel of [
    [200, 500],
    [400, 340],
    [700, 300],
  ])
    await editor.tap(pixel);
  await editor.drag([400, 340], [400, 300]);
  await editor.drag(await editor.middle(".grip"), [400 + 100 * Math.sqrt(3), 200]);
  near(await readout(editor, "Wedge"), 45, 0.2);
  near(await readout(editor, "In"), 15, 0.4);
  near(await readout(editor, "Out"), 30, 0.4);
  const k = await readout(editor, "k");
  assert.ok(k > 0 && k < 1);

  const [first, second, ...more] = cubicsIn(await editor.text("Export the curve as SVG"));
  assert.equal(more.length, 0);
  near(degrees(first[0], first[3]), 45, 0.2);
  near(second[3][0] / first[3][0], 2.5, 0.01);
  const angle = await editor.number("Angle");
  near(angle, 30, 0.3);
  near(degrees(first[2], first[3]), angle, 1e-4);
  near(degrees(second[0], second[1]), angle, 1e-4);
  assert.match(await editor.text("Export the curve as DXF"), /\bSPLINE\b/);
});

editorTest("exported chords keep the slider's tolerance", async (editor) => {
  const cubics = cubicsIn(await editor.text("Export the curve as SVG"));
  await editor.slide("Tolerance", 0.6);
  const [tolerance, counts] = [
    await editor.number("Tolerance value"),
    await editor.table("Methods"),
  ];
  assert.ok(Number(counts.Fewest[0]) < Number(counts.Subdivide[0]));

  const [header, ...rows] = (await editor.text("Export the curve as CSV")).trim().split("\n");
  const columns = ["x", "y"].map((name) => header.split(",").indexOf(name));
  const vertices = rows.map((row) => columns.map((at) => Number(row.split(",")[at])));
  assert.equal(vertices.length - 1, Number(counts.Fewest[0]));
  const gaps = cubics.flatMap((cubic) =>
    Array.from({ length: 200 }, (_, i) => {
      const point = onCubic(cubic, i / 200).map((c, a) => c + vertices[0][a]);
      return Math.min(
        ...vertices.slice(1).map((end, j) => distanceToChord(point, vertices[j], end)),
      );
    }),
  );
  assert.ok(Math.max(...gaps) <= tolerance && Math.max(...gaps) > tolerance / 2);
  const cuts = (await editor.text("Export the curve as G-code")).match(/^G1 X.*/gm);
  assert.equal(cuts.length, vertices.length - 1);
  assert.deepEqual(numbersIn(cuts.at(-1)).slice(1, 3), [120, 72]);
});

editorTest("points are typed, inserted, cornered, deleted and closed", async (editor) => {
  await editor.drop(sample("track.csv"));
  await editor.press(".", ".", ".");
  await editor.type("X", "61,5");
  await editor.press("c", "i", ".", "Delete");
  await editor.click("Closed", "switch");
  const { points } = (await editor.document()).curve;
  assert.deepEqual(points.slice(1, 3), [
    { x: 20, y: 25, direction: 0 },
    { x: 61.5, y: -10, corner: true },
  ]);
  assert.ok(points[3].x > 61.5 && points[3].y < 15);
  assert.deepEqual(points.slice(4), [{ x: 55, y: 40 }]);
  const cubics = cubicsIn(await editor.text("Export the curve as SVG"));
  assert.equal(cubics.length, 5);
  near(Math.hypot(...cubics[4][3]), 0, 1e-9);
  assert.ok(
    Math.abs(degrees(cubics[1][2], cubics[1][3]) - degrees(cubics[2][0], cubics[2][1])) > 30,
  );
});

editorTest(
  "strict mode marks a direction outside the wedge and exports nothing",
  async (editor) => {
    await editor.click(/^Strict/, "switch");
    await editor.type("Angle", 150);
    assert.match(
      await editor.page.locator("aside").getByRole("alert").textContent(),
      /between its chords/,
    );
    assert.equal(await editor.page.locator(".node.refused").getAttribute("data-index"), "1");
    await editor.click("Export the curve as SVG");
    assert.match(await editor.page.locator(".notice.error").textContent(), /between its chords/);
  },
);

editorTest("a click on the dial's ring adds a point", async (editor) => {
  const [x, y] = await editor.middle(POINT, 1);
  await editor.tap([x, y + 64]);
  assert.equal(await editor.page.locator(POINT).count(), 8);
  near((await editor.middle(POINT, 7))[1], y + 64, 1);
});

editorTest("I inserts with no selection, and however quickly it is pressed", async (editor) => {
  await editor.press("Escape");
  await editor.page.keyboard.type("iii");
  await editor.settled();
  const { points } = (await editor.document()).curve;
  assert.equal(points.length, 10);
  assert.ok(points.slice(6, 9).every(({ x, y }) => x > 120 && x < 150 && y > 68));
});

editorTest("points from a file do not take on the last curve's closing", async (editor) => {
  await editor.click("Closed", "switch");
  await editor.open(sample("track.csv"));
  assert.equal((await editor.document()).curve.closed, false);
});

editorTest("the plane pans, and zooms about the pointer", async (editor) => {
  const [x, y] = await editor.middle(POINT);
  await editor.drag([60, 100], [100, 130]);
  const panned = await editor.middle(POINT);
  near(Math.hypot(panned[0] - x - 40, panned[1] - y - 30), 0, 0.01);
  const far = await editor.middle(POINT, 4);
  await editor.page.mouse.move(...panned);
  await editor.page.mouse.wheel(0, 300);
  await editor.until(async () => (await editor.middle(POINT, 4))[0] !== far[0]);
  near((await editor.middle(POINT))[0], panned[0], 1);
  assert.ok((await editor.middle(POINT, 4))[0] < far[0] - 100);
  await editor.press("f");
  assert.deepEqual(await editor.middle(POINT), [x, y]);
});

editorTest("a late answer never replaces a newer one", async (editor) => {
  const held = [];
  // The route stays in place, since ending the interception could let the held request go.
  await editor.page.route("**/api/curve/spline", (route) =>
    held.length === 0 ? held.push(route) : route.continue(),
  );
  await editor.settled();
  await editor.page.keyboard.press("Delete");
  await editor.find("button", "Cancel").waitFor();
  await editor.press("Delete");
  await held[0].continue().catch(() => "The page has given this request up.");
  await editor.settled();
  assert.equal(await editor.page.locator(".spline path").count(), 4);
});
