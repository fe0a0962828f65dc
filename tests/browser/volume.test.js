import assert from "node:assert/strict";
import { sample } from "./editor.js";
import { editorTest, near, shareOfCanvas, verticesIn } from "./fixture.js";

const isColoured = (...rgb) => Math.max(...rgb.slice(0, 3)) - Math.min(...rgb.slice(0, 3)) > 45;
const scale = async (editor) =>
  (await editor.page.locator(".ticks span").allTextContents()).map(Number);

// The sample's heat is 10 + x + 2y + 3z, and its velocity (-x - 4y, 4x - y, 2z).
editorTest("a linear field's slice, isosurface and streamlines are true", async (editor) => {
  await editor.drop(sample("editor/spiral.vtk"));
  await editor.choose("Quantity", "heat");
  assert.deepEqual(await scale(editor), [4, 10, 16]);
  assert.ok((await shareOfCanvas(editor, isColoured)) > 0.05);
  await editor.click("Scale to the slice", "switch");
  await editor.type("Slice at value", 1);
  assert.deepEqual(await scale(editor), [10, 13, 16]);
  await editor.click("Slice", "switch");

  await editor.click("Isosurface", "switch");
  await editor.slide("Level", 0.7);
  const level = await editor.number("Level value");
  near(level, 12.4, 0.5);
  const vertices = verticesIn(await editor.text("Export the isosurface as OBJ"));
  const inner = vertices.filter((vertex) => vertex.every((c) => Math.abs(c) < 0.99));
  assert.ok(inner.length > 100);
  for (const [x, y, z] of inner) near(10 + x + 2 * y + 3 * z, level, 1e-6);
  await editor.click("Isosurface", "switch");

  await editor.press("y");
  const knob = await editor.middle("[data-handle=to]");
  await editor.drag(knob, [knob[0] + 40, knob[1] - 60]);
  await editor.type("Seeds", 4);
  const seed = await Promise.all(["x", "y", "z"].map((name) => editor.number(`To ${name}`)));
  near(seed[2] / seed[0], 1.5, 0.05);
  const { polylines } = JSON.parse(await editor.text("Export the streamlines as JSON"));
  assert.equal(polylines.length, 4);
  // The radius falls as exp(-t) while z grows as exp(2t).
  const invariant = ([x, y, z]) => (x * x + y * y) * z;
  assert.ok(polylines[3].points.length > 10);
  for (const point of polylines[3].points) near(invariant(point), invariant(seed), 1e-4);

  await editor.click("Critical points", "switch");
  assert.deepEqual(Object.values(await editor.table("Critical points")), [["0, 0, 0"]]);
  assert.equal(await editor.page.locator("circle.critical").count(), 1);
});

editorTest("a solution that is known only by its name can follow its grid", async (editor) => {
  await editor.open(sample("volumes/post.xyz"));
  await editor.drop(sample("volumes/post.q"), "postq.bin");
  const { files } = (await editor.document()).space.volume;
  assert.deepEqual(
    files.map(({ name }) => name),
    ["post.xyz", "postq.bin"],
  );
});

editorTest("a grid with its solution, its saved model and a flat model open", async (editor) => {
  await editor.open(sample("volumes/post.q"), sample("volumes/post.xyz"));
  await editor.choose("Quantity", "pressure");
  const range = await scale(editor);
  assert.ok(range[0] > 0 && range[2] > range[0]);
  assert.ok((await shareOfCanvas(editor, isColoured)) > 0.05);
  await editor.open(await editor.download("Save model"));
  await editor.choose("Quantity", "pressure");
  assert.deepEqual(await scale(editor), range);
  await editor.open(sample("volumes/version-1.json"));
  near((await scale(editor))[1], 4, 1e-6);
  assert.ok((await shareOfCanvas(editor, isColoured)) > 0.05);
  assert.equal(await editor.find("alert").count(), 0);
});
