import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { editorTest, groupsOf, near, numbersIn } from "./fixture.js";

const SHAPE = "[data-handle=shape]";

const square = (side) => `POLYGON((0 0,${side} 0,${side} ${side},0 ${side},0 0))`;

/** Leaves squares of these sides as the only control shapes, each at its true size. */
async function useSquares(editor, ...sides) {
  const paths = sides.map((side) => editor.path(`square ${side}.wkt`));
  paths.forEach((path, i) => writeFileSync(path, square(sides[i])));
  await editor.press("2", "Escape");
  await editor.open(...paths);
  await editor.press("Escape", ".", "Delete", "Delete", "Delete", "Delete");
  for (let i = 0; i < sides.length; i++) {
    await editor.type("Scale", 1);
    await editor.press(".");
  }
  await editor.press("f");
}

/** The area and the middle of the box of the frame that is shown, from its file. */
async function frame(editor) {
  const ring = groupsOf(2, numbersIn(await editor.text("Export the frame as WKT")));
  const area = ring
    .slice(1)
    .reduce((sum, [x, y], i) => sum + (ring[i][0] * y - ring[i][1] * x) / 2, 0);
  const columns = [0, 1].map((a) => ring.map((point) => point[a]));
  return { area, middle: columns.map((all) => (Math.min(...all) + Math.max(...all)) / 2) };
}

editorTest("shapes moved, turned and scaled by pointer give the mixed area", async (editor) => {
  await useSquares(editor, 60, 100);
  const [x, y] = await editor.middle(SHAPE);
  await editor.drag([x, y], [x + 30, y - 20]);
  await editor.drag(await editor.middle("[data-handle=turn]"), [x + 30 - 60, y - 20 - 80]);
  const knob = await editor.middle("[data-handle=scale]");
  await editor.drag(knob, [(knob[0] + x + 30) / 2, (knob[1] + y - 20) / 2]);
  await editor.slide("t", 0.7);
  const { t, controls } = (await editor.document()).morph;
  near(controls[0].turn, 36.9, 1.5);
  near(controls[0].scale, 0.5, 0.02);
  near(t, 0.7, 0.02);

  // Two squares at an angle sum to an octagon.
  const [a, b, angle] = [
    (1 - t) * 60 * controls[0].scale,
    t * 100,
    (controls[0].turn * Math.PI) / 180,
  ];
  const { area, middle } = await frame(editor);
  near(area, a * a + b * b + 2 * a * b * (Math.cos(angle) + Math.sin(angle)), 1e-5);
  near(middle[0], (1 - t) * controls[0].x + t * controls[1].x, 1e-6);
  near(middle[1], (1 - t) * controls[0].y + t * controls[1].y, 1e-6);
  await editor.click("Keep area", "switch");
  near((await frame(editor)).area, (1 - t) * (60 * controls[0].scale) ** 2 + t * 100 ** 2, 1e-5);
});

editorTest(
  "each blossom argument has its slider, and shapes reorder by dragging",
  async (editor) => {
    await useSquares(editor, 20, 100, 40);
    await editor.click(/^Blossom/, "switch");
    await editor.slide("t1", 0.2);
    await editor.slide("t2", 0.9);
    const [s, t] = [await editor.number("t1 value"), await editor.number("t2 value")];
    assert.ok(s < 0.3 && t > 0.8);
    const side = (a, b, c) => (1 - s) * (1 - t) * a + (s + t - 2 * s * t) * b + s * t * c;
    near((await frame(editor)).area, side(20, 100, 40) ** 2, 1e-5);
    await editor.drag(
      await editor.middle(".chips button", 1),
      await editor.middle(".chips button"),
    );
    near((await frame(editor)).area, side(100, 20, 40) ** 2, 1e-5);
  },
);

editorTest("the morph takes the curve and a built-in shape, plays, and exports", async (editor) => {
  await editor.press("2");
  const strip = () => editor.find("group", "In-betweens").innerHTML();
  const before = await strip();
  await editor.click("From the curve");
  await editor.click("Add Ring");
  assert.deepEqual(await editor.page.locator(".chips button").allTextContents(), [
    "A0 Star",
    "A1 Disc",
    "A2 Curve",
    "A3 Ring",
    "A4 Triangle",
    "A5 Heart",
  ]);
  assert.notEqual(await strip(), before);
  await editor.press("Delete", "Delete");
  await editor.find("button", "Play").click();
  await editor.until(async () => (await editor.number("t value")) !== 0.2);
  await editor.click("Pause");

  await editor.type("Frames", 3);
  assert.match(await editor.text("Export the animation as SVG"), /<animate/);
  const png = readFileSync(await editor.download("Export the animation as APNG"));
  // Three frames there, and three back.
  assert.equal(png.readUInt32BE(png.indexOf("acTL") + 4), 6);
  assert.match(await editor.text("Export the animation as GIF"), /^GIF89a/);
});

editorTest("t and the strip follow the blossom, and undo brings it back", async (editor) => {
  await editor.press("2");
  await editor.click(/^Blossom/, "switch");
  await editor.type("t1 value", 0.8);
  assert.equal(await editor.number("t value"), 0.4);
  assert.equal(await editor.page.locator(".strip [aria-pressed=true]").count(), 0);
  await editor.slide("t", 0.9);
  assert.equal(await editor.number("t2 value"), await editor.number("t value"));
  await editor.press("Control+z");
  assert.deepEqual((await editor.document()).morph.blossom, [0.8, 0.2, 0.2]);
});

editorTest("Space plays, though a clicked control has the focus", async (editor) => {
  await editor.click("Morph");
  await editor.click("Keep area", "switch");
  await editor.page.keyboard.press("Space");
  await editor.find("button", "Pause").waitFor();
  await editor.press("Space");
  assert.ok(await editor.find("switch", "Keep area").isChecked());
  await editor.press("Shift+Tab", "Tab", "Space");
  assert.ok(!(await editor.find("switch", "Keep area").isChecked()));
});

editorTest("slow frames are drawn, and Cancel stops the morph", async (editor) => {
  await editor.press("2");
  const shown = () => editor.page.locator(".frame").getAttribute("d");
  let [delay, asked] = [4000, 0];
  await editor.page.route("**/api/morph/frame", async (route) => {
    asked++;
    await sleep(delay, null, { ref: false });
    await route.continue().catch(() => "The page has given this request up.");
  });
  let last = await shown();
  await editor.find("button", "Play").click();
  await editor.until(async () => (await shown()) !== last);
  delay = 1e6;
  const before = asked;
  await editor.until(async () => (await shown()) && asked > 1);
  await editor.click("Cancel");
  assert.ok(await editor.find("button", "Play").isVisible());
  assert.ok(asked <= before + 1);

  // The same while t is dragged, when a newer question is always waiting.
  delay = 0;
  await editor.click("Run again");
  [delay, last] = [4000, await shown()];
  const { x, y, width, height } = await editor.find("slider", "t").boundingBox();
  let step = 0;
  await editor.page.mouse.move(x + width / 2, y + height / 2);
  await editor.page.mouse.down();
  await editor.until(async () => {
    await editor.page.mouse.move(x + width / 2 + (step++ % 100), y + height / 2);
    return (await shown()) !== last;
  });
  delay = 1e6;
  await editor.page.mouse.move(x + width / 4, y + height / 2);
  await editor.page.mouse.up();
  await editor.click("Cancel");
  assert.equal(await editor.find("progressbar").count(), 0);
});
