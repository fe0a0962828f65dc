// That no work is lost: undo, reload, saving, bad files and a server that stops.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { sample } from "./editor.js";
import { editorTest } from "./fixture.js";

const POINT = "[data-handle=point]";
const VERSION_1 = sample("editor/version-1.loftsman");
const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

async function moveFirstPoint(editor) {
  const [x, y] = await editor.middle(POINT);
  await editor.drag([x, y], [x + 50, y + 30]);
}

editorTest("a drag is one step of undo and redo", async (editor) => {
  const start = await editor.document();
  await moveFirstPoint(editor);
  const moved = await editor.document();
  assert.ok(moved.curve.points[0].x > start.curve.points[0].x);
  await editor.press("Control+z");
  assert.deepEqual(await editor.document(), start);
  assert.ok(await editor.find("button", "Undo").isDisabled());
  await editor.click("Redo");
  assert.deepEqual(await editor.document(), moved);
});

editorTest("a reload keeps the work, its files and the theme", async (editor) => {
  await editor.open(sample("editor/cubes.off"));
  await editor.click("Light or dark theme");
  await editor.press("1");
  await moveFirstPoint(editor);
  const [before, place] = [await editor.document(), await editor.middle(POINT)];
  await editor.reload();
  assert.deepEqual(await editor.document(), before);
  assert.deepEqual(await editor.middle(POINT), place);
  assert.equal(await editor.page.locator("html").getAttribute("data-theme"), "dark");
  await editor.press("3");
  assert.deepEqual((await editor.table("Check")).Triangles, ["24"]);
});

editorTest("a document of version 1 opens, computes and saves whole", async (editor) => {
  await editor.open(VERSION_1);
  assert.equal(await editor.number("Level value"), 11.5);
  assert.deepEqual(await editor.document(), readJson(VERSION_1));
  await editor.click("Mesh", "radio");
  assert.deepEqual((await editor.table("Check")).Regular, ["No", "Yes"]);
  for (const view of ["3", "2", "1"]) {
    await editor.press(view);
    assert.deepEqual(await editor.find("alert").allTextContents(), []);
  }
});

editorTest(
  "Save writes the given document, which another browser reopens",
  async (editor, browser) => {
    const restart = async (...words) => {
      await editor.page.close();
      await editor.stop();
      await editor.serve("--port=0", ...words);
      await editor.visit(browser);
    };
    copyFileSync(sample("editor/cubes.off"), editor.path("cubes.off"));
    await restart("my work.loftsman");
    await moveFirstPoint(editor);
    await editor.open(editor.path("cubes.off"));
    await editor.press("Control+s");
    assert.ok(await editor.page.getByText("Unsaved").isHidden());
    const saved = readJson(editor.path("my work.loftsman"));
    assert.ok(saved.curve.points[0].x > 0);

    await restart("my work.loftsman");
    assert.deepEqual((await editor.table("Check")).Triangles, ["24"]);
    await editor.click("Mark intersections", "switch");
    await editor.click("Save");
    saved.space.mesh.marks = false;
    assert.deepEqual(readJson(editor.path("my work.loftsman")), saved);

    await restart("cubes.off");
    assert.deepEqual((await editor.table("Check")).Triangles, ["24"]);
  },
);

editorTest("a broken upload is named, and the work is kept", async (editor) => {
  await moveFirstPoint(editor);
  const before = await editor.document();
  const document = readFileSync(VERSION_1, "utf8");
  const files = {
    "cut short.off": readFileSync(sample("editor/cubes.off"), "utf8").slice(0, 150),
    "words.csv": "x,y\n0,0\n1,one\n2,2\n",
    "open.wkt": "POLYGON((0 0,",
    "empty.vtk": "",
    "letter.docx": "Dear",
    "half.loftsman": document.slice(0, 500),
    "newer.loftsman": document.replace('"version":1', '"version":2'),
    "altered.loftsman": document.replace("T0ZG", "T1ZG"),
  };
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(editor.path(name), content);
    await editor.open(editor.path(name));
    assert.ok((await editor.find("alert").textContent()).includes(name), name);
  }
  assert.deepEqual(await editor.document(), before);
});

editorTest("a file's name stays text", async (editor) => {
  const name = "<b>bold<b> & 'quoted'.wkt";
  await editor.drop(sample("shapes/ell.wkt"), name);
  assert.equal(await editor.page.locator(".chips button").nth(2).textContent(), `A2 ${name}`);
  assert.equal(await editor.page.locator("b").count(), 0);
});

editorTest("a stopped server is said, and work goes on when it is back", async (editor) => {
  await editor.open(sample("editor/cubes.off"));
  editor.mayBeOffline = true;
  await editor.stop();
  const banner = editor.page.getByText("The server has stopped");
  await banner.waitFor();
  assert.equal((await editor.document()).space.mesh.file.name, "cubes.off");
  await editor.find("radio", "Regularize").click();
  await editor.serve(`--port=${new URL(editor.address).port}`);
  await banner.waitFor({ state: "hidden" });
  await editor.settled();
  assert.deepEqual((await editor.table("Check")).Regular, ["No", "Yes"]);
});

editorTest("every control has a name", async (editor) => {
  await editor.open(VERSION_1);
  const unnamed = /^\s*- (button|switch|slider|textbox|combobox|radio)(?![a-z]| ")/m;
  await editor.press("1", ".");
  for (const step of ["1", "2", "3", "Mesh"]) {
    await (step === "Mesh" ? editor.click(step, "radio") : editor.press(step));
    const tree = await editor.page.locator("body").ariaSnapshot();
    assert.match(tree, /- slider "/);
    assert.doesNotMatch(tree, unnamed);
  }
});

editorTest("every box can be read in a window of 800 by 600", async (editor, browser) => {
  await editor.visit(browser, { viewport: { width: 800, height: 600 } });
  const cutOff = () =>
    editor
      .find("textbox")
      .evaluateAll((boxes) =>
        boxes
          .filter((box) => box.clientWidth < 30 || box.scrollWidth > box.clientWidth)
          .map((box) => box.ariaLabel),
      );
  assert.deepEqual(await cutOff(), []);
  await editor.open(VERSION_1);
  assert.deepEqual(await cutOff(), []);
  await editor.click("Mesh", "radio");
  assert.deepEqual(await cutOff(), []);
});

editorTest("a row's label is not broken over lines in a wide font", async (editor) => {
  await editor.press("3");
  await editor.click("Volume", "radio");
  const lines = await editor.page.locator(".lead:visible").evaluateAll((labels) =>
    labels.map((label) => {
      label.style.letterSpacing = "2px";
      const range = document.createRange();
      range.selectNodeContents(label);
      return range.getClientRects().length;
    }),
  );
  assert.deepEqual([...new Set(lines)], [1]);
});

// A document without files of its own stands on these two, so no release may change them.
editorTest("the examples are those of version 1", async (editor) => {
  const hashOf = async (name) => {
    const response = await editor.page.request.get(`${editor.address}examples/${name}`);
    return createHash("sha256")
      .update(await response.body())
      .digest("hex")
      .slice(0, 16);
  };
  assert.equal(await hashOf("handwheel.off"), "8dc0bc46e5c30737");
  assert.equal(await hashOf("vortex.vtk"), "9d0c26e0cdeebcff");
});
