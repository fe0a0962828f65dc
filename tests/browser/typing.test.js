// That what is typed in a box is what the document and every export get.

import assert from "node:assert/strict";
import { sample } from "./editor.js";
import { editorTest, near } from "./fixture.js";

const POINT = "[data-handle=point]";
const CUBES = sample("editor/cubes.off");

const alerts = async (editor) => (await editor.find("alert").allTextContents()).join("\n");

/** Tabs through the open view, and types a new value in each box. Returns the names of the boxes. */
async function typeInEveryBox(editor) {
  const boxes = await editor.find("textbox").all();
  const names = await Promise.all(boxes.map((box) => box.getAttribute("aria-label")));
  for (const name of names) {
    const box = editor.find("textbox", name);
    const value = { Frames: "7", Seeds: "3", Step: "7", "Tool radius": "3" }[name] ?? "0.375";
    const hasFocus = () => box.evaluate((input) => document.activeElement === input);
    if (!(await hasFocus())) await box.click();
    await editor.page.keyboard.type(value);
    await editor.press("Tab");
    assert.ok(!(await hasFocus()), name);
    assert.equal(await box.inputValue(), value, name);
    assert.equal(await box.getAttribute("aria-invalid"), null, name);
  }
  return names;
}

editorTest("every box takes keys, and Tab moves on", async (editor) => {
  const names = await typeInEveryBox(editor);
  await editor.click("Morph");
  names.push(...(await typeInEveryBox(editor)));
  await editor.open(CUBES);
  await editor.click("Waterlines", "switch");
  names.push(...(await typeInEveryBox(editor)));
  await editor.open(sample("editor/spiral.vtk"));
  names.push(...(await typeInEveryBox(editor)));
  assert.ok(names.length > 30, `${names}`);
  const { curve, morph, space } = await editor.document();
  assert.deepEqual(curve.points[1], { x: 0.375, y: 0.375, direction: 0.375 });
  assert.deepEqual([curve.depth, morph.t, morph.frames], [0.375, 0.375, 7]);
  assert.deepEqual([space.mesh.waterlines.step, space.volume.rake.seeds], [7, 3]);
});

editorTest("a typed value goes to the point or shape that it was typed for", async (editor) => {
  await editor.begin("X", 41);
  await editor.tap(await editor.middle(POINT, 4));
  assert.equal(await editor.number("X"), 145);
  await editor.begin("Y", 33);
  await editor.tap([80, 120]);
  await editor.click("Morph");
  await editor.begin("X", 222);
  await editor.tap(await editor.middle("[data-handle=shape]", 2));
  await editor.begin("Turn", 17);
  await editor.click("A0 Star");
  const { curve, morph } = await editor.document();
  assert.deepEqual(curve.points.slice(1, 5), [
    { x: 41, y: 55, direction: 20 },
    { x: 75, y: 45 },
    { x: 100, y: 5, direction: -12 },
    { x: 145, y: 33 },
  ]);
  const places = morph.controls.flatMap(({ x, turn }) => [x, turn]);
  assert.deepEqual(places, [0, 0, 222, 0, 450, 17, 660, 0]);
});

editorTest("a bad value is shown, and holds back every export until mended", async (editor) => {
  let downloads = 0;
  editor.page.on("download", () => downloads++);
  const refuses = async (name, text, button) => {
    await editor.begin(name, text);
    await editor.click(button);
    assert.equal(await editor.find("textbox", name).inputValue(), text);
    assert.match(await alerts(editor), new RegExp(`cannot be “${text}”[^]*Nothing was exported`));
    await editor.click(/^(Keep [\d.]+|Leave it empty)$/);
    assert.equal(await alerts(editor), "");
  };
  await refuses("Depth", "-2", "Export the curve as G-code");
  await refuses("Tolerance value", "0.01mm", "Export the curve as CSV");
  await refuses("X", "0x10", "Export the curve as SVG");
  await editor.click("Morph");
  await refuses("Frames", "2.5", "Export the animation as GIF");
  await editor.open(CUBES);
  await editor.click("Regularize", "radio");
  await refuses("Weld cracks within", "-1", "Download");
  await editor.open(sample("editor/spiral.vtk"));
  await refuses("Seeds", "999", "Export the streamlines as CSV");

  // The mistake stays with its point while another is selected.
  await editor.click("Curve");
  await editor.begin("Y", "high");
  await editor.tap(await editor.middle(POINT, 3));
  assert.equal(await editor.number("Y"), 5);
  await editor.click("Export the curve as DXF");
  assert.match(await alerts(editor), /mend Y of point 1/);
  assert.equal(downloads, 0);
  await editor.press(",", ",");
  assert.equal(await editor.find("textbox", "Y").inputValue(), "high");
  await editor.type("Y", 50);
  await editor.begin("Depth", 2);
  assert.match(await editor.text("Export the curve as G-code"), /^G1 Z-2(\.0*)? /m);
});

editorTest("a click lands though the typed value moves its button", async (editor) => {
  await editor.begin("Tolerance value", 0.5);
  assert.match(await editor.text("Export the curve as SVG"), /<svg/);
  assert.ok(await editor.find("switch", "Chords").isChecked());
});

editorTest("a comma is read in the one way that it can be, or asked about", async (editor) => {
  await editor.type("Feed", "1,200");
  assert.match(await alerts(editor), /Is that 1200 or 1\.2\?/);
  const meanings = { "1,200.5": 1200.5, "1.200,25": 1200.25, "0,125": 0.125, "12,5": 12.5 };
  for (const [text, value] of Object.entries(meanings)) {
    await editor.type("Feed", text);
    assert.equal(await editor.number("Feed"), value);
  }
  assert.equal(await alerts(editor), "");
});

editorTest("Ctrl+Z in a box undoes the typing, and not the document", async (editor) => {
  await editor.click("Closed", "switch");
  await editor.begin("Feed", 750);
  await editor.press("Control+z");
  assert.equal(await editor.number("Feed"), 600);
  await editor.press("Control+Shift+z", "Enter");
  assert.equal(await editor.number("Feed"), 750);
  await editor.press("Control+z", "Control+z", "Control+z");
  const { curve } = await editor.document();
  assert.deepEqual([curve.feed, curve.closed], [600, true]);
});

editorTest("a 3MF part and its tool keep their size in a program in inches", async (editor) => {
  editor.run("mesh", "regularize", CUBES, "-o", "cubes.3mf");
  await editor.open(editor.path("cubes.3mf"));
  await editor.click("Waterlines", "switch");
  await editor.type("Tool radius", 2);
  await editor.choose("G-code units", "in");
  const program = await editor.text("Export the waterlines as G-code");
  const farthest = Math.max(...program.match(/(?<=^G1.* X)[-\d.]+/gm).map(Number));
  near(25.4 * farthest, 15 + 2.05, 0.06);
});

editorTest("G-code has the units and feeds that the page shows", async (editor) => {
  const shown = (name) => editor.find("textbox", name).getAttribute("placeholder");
  const has = (program, ...words) =>
    words.forEach((word) => assert.match(program, new RegExp(`\\b${word}(\\.0*)?\\s`)));
  const hasWhatIsShown = async (button, unit) => {
    const [plunge, height, speed] = await Promise.all(
      ["Plunge feed", "Safe height", "Spindle"].map(shown),
    );
    has(await editor.text(button), unit, `F${plunge}`, `Z${height}`, `S${speed}`);
  };
  const takesSettings = async (button) => {
    const settings = { Feed: 254, "Plunge feed": 127, "Safe height": 31, Spindle: 9000 };
    for (const [name, value] of Object.entries(settings)) await editor.type(name, value);
    has(await editor.text(button), "G21", "F254", "F127", "Z31", "S9000");
  };
  await hasWhatIsShown("Export the curve as G-code", "G21");
  await takesSettings("Export the curve as G-code");

  const button = "Export the waterlines as G-code";
  await editor.open(CUBES);
  await editor.click("Waterlines", "switch");
  await editor.type("Tool radius", 2);
  await editor.type("Step", 5);
  await hasWhatIsShown(button, "G21");
  await takesSettings(button);
  await editor.choose("G-code units", "in");
  assert.equal(await editor.number("Feed"), 10);
  has(await editor.text(button), "G20", "F10", "F5");

  const path = await editor.download("Save");
  const saved = await editor.document();
  await editor.click("New");
  await editor.open(path);
  assert.deepEqual(await editor.document(), saved);
});
