import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { sample } from "./editor.js";
import { editorTest, near, shareOfCanvas, verticesIn } from "./fixture.js";

const CUBES = sample("editor/cubes.off");

const isMark = (r, g, b) => r > 180 && g < 70 && b < 100;
const isSolid = (r, g, b) => b < 215 && b - r > 4 && b - r < 30 && g > r;
const isResult = (r, g, b) => b - r > 40 && b - g > 25;
const isCut = (r, g, b) => r > 220 && g > 160 && b < 140;
const isWaterline = (r, g, b) => r < 110 && g > 140 && g >= b;

/** The distance of a point from the two cubes. */
function distance(point) {
  const toCube = (middle) => Math.hypot(...point.map((c) => Math.max(Math.abs(c - middle) - 5, 0)));
  return Math.min(toCube(5), toCube(10));
}

editorTest("a dropped mesh is checked, marked, regularized and downloaded", async (editor) => {
  await editor.drop(CUBES);
  assert.deepEqual((await editor.table("Check")).Regular, ["No"]);
  assert.ok((await shareOfCanvas(editor, isMark)) > 0);
  await editor.click("Regularize", "radio");
  assert.deepEqual((await editor.table("Check")).Regular, ["No", "Yes"]);
  const half = await shareOfCanvas(editor, isResult);
  await editor.drag(await editor.middle(".overlay .knob"), [30, 80]);
  assert.ok(half > 0.02 && (await shareOfCanvas(editor, isResult)) > 1.3 * half);
  assert.equal(await shareOfCanvas(editor, isMark), 0);

  const check = editor.run("mesh", "check", await editor.download("Download"));
  assert.equal(check.regular, true);
  near(check.volume, 2 * 10 ** 3 - 5 ** 3, 1e-9);
});

editorTest("an inside-out piece is kept, or said to be dropped", async (editor) => {
  const corners = (x, side) => `${x} 0 0\n${x + side} 0 0\n${x} ${side} 0\n${x} 0 ${side}`;
  const faces = ["0 2 1", "0 1 3", "0 3 2", "1 2 3", "4 5 6", "4 7 5", "4 6 7", "5 7 6"];
  const lines = ["OFF\n8 8 0", corners(0, 6), corners(10, 3), ...faces.map((face) => `3 ${face}`)];
  writeFileSync(editor.path("two.off"), lines.join("\n"));
  const volume = async () => editor.run("mesh", "check", await editor.download("Download")).volume;
  await editor.open(editor.path("two.off"));
  await editor.click("Regularize", "radio");
  const label = () => editor.find("combobox", "Material").locator(":checked").textContent();
  assert.equal(await label(), "Drop inside-out");
  near(await volume(), 36, 1e-9);
  const notice = await editor.page.locator(".notice.warning").textContent();
  assert.match(notice, /inside.out.*“Every piece”/);
  await editor.choose("Material", "nonzero");
  assert.equal(await label(), "Every piece");
  near(await volume(), 36 + 4.5, 1e-9);
});

editorTest("a downloaded offset and waterlines keep their distances", async (editor) => {
  await editor.open(CUBES);
  await editor.click("Offset", "radio");
  await editor.slide("Distance", 0.9);
  await editor.choose("Format", "obj");
  const [wanted, path] = [await editor.number("Distance value"), await editor.download("Download")];
  assert.ok(wanted > 0.5);
  assert.equal(editor.run("mesh", "check", path).regular, true);
  for (const vertex of verticesIn(readFileSync(path, "utf8"))) {
    near(distance(vertex), 1.05 * wanted, 0.05 * wanted + 1e-12);
  }

  await editor.click("As it is", "radio");
  await editor.click("Waterlines", "switch");
  await editor.type("Tool radius", 2);
  await editor.type("Step", 3);
  assert.ok((await shareOfCanvas(editor, isWaterline)) > 0);
  const [header, ...rows] = (await editor.text("Export the waterlines as CSV")).trim().split("\n");
  const columns = ["x", "y", "z"].map((name) => header.split(",").indexOf(name));
  assert.ok(rows.length > 40);
  for (const row of rows) {
    const [x, y, z] = columns.map((at) => Number(row.split(",")[at]));
    // The shank stands above the ball, so it is the upper cube that holds it off an overhang.
    near(Math.min(distance([x, y, z]), distance([x, y, Math.max(z, 5)])), 2.05, 0.05 + 1e-9);
  }
});

editorTest("the camera orbits, pans and zooms, and the section plane cuts", async (editor) => {
  await editor.open(CUBES);
  await editor.press("z");
  const plan = await shareOfCanvas(editor, isSolid);
  // From above the cubes cover 175 square units, and their diagonal nearly fills the height.
  const { width, height } = await editor.page.locator("canvas").boundingBox();
  near(plan, (175 * (0.9 * height) ** 2) / (3 * 15 ** 2) / (width * height), 0.01);
  await editor.press("-");
  near((await shareOfCanvas(editor, isSolid)) / plan, 0.64, 0.04);
  await editor.press("f");
  await editor.drag([width / 2, 300], [2, 300], "right");
  near((await shareOfCanvas(editor, isSolid)) / plan, 0.5, 0.04);
  await editor.press("f");
  await editor.drag([300, 400], [400, 290]);
  assert.ok((await shareOfCanvas(editor, isSolid)) > 1.1 * plan);

  await editor.press("y");
  assert.equal(await shareOfCanvas(editor, isCut), 0);
  await editor.click("Section plane", "switch");
  await editor.slide("Cut at", 0.9);
  near((await shareOfCanvas(editor, isCut)) / plan, 100 / 175, 0.04);
});

editorTest("long work shows progress and can be cancelled", async (editor) => {
  await editor.open(CUBES);
  await editor.page.route("**/api/mesh/result", () => "Held until the page cancels.", { times: 1 });
  await editor.find("radio", "Regularize").click();
  await editor.find("progressbar", "Making the solid").waitFor();
  await editor.click("Cancel");
  assert.ok(await editor.find("button", "Download").isDisabled());
  await editor.click("Run again");
  assert.deepEqual((await editor.table("Check")).Regular, ["No", "Yes"]);
});
