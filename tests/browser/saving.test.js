// That work ends up in the file that it belongs to, and that tabs and drafts keep out of each other's way.

import assert from "node:assert/strict";
import { copyFileSync, existsSync, readFileSync } from "node:fs";
import { sample } from "./editor.js";
import { editorTest } from "./fixture.js";

const VERSION_1 = sample("editor/version-1.loftsman");
const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
const notices = (editor) => editor.page.locator(".notices").textContent();

/** Runs the editor on a copy of the sample document, and returns the copy's path. */
async function editDocument(editor, name) {
  copyFileSync(VERSION_1, editor.path(name));
  await editor.restart(name);
  await editor.reload();
  await editor.click("Curve");
  return editor.path(name);
}

editorTest("an idle tab never replaces the work of another", async (editor) => {
  await editor.type("Feed", 111);
  const [first, idle] = [editor.page, await editor.newTab()];
  assert.equal(await editor.number("Feed"), 111);
  await editor.turnTo(first);
  await editor.type("Feed", 222);
  await editor.turnTo(idle);
  await editor.click("Morph");
  await editor.closeTab(first);
  await editor.reload();
  assert.deepEqual([await editor.number("Feed"), await notices(editor)], [222, ""]);

  const second = await editor.newTab();
  await editor.turnTo(first);
  await editor.begin("Feed", 333);
  await editor.closeTab(second);
  await editor.reload();
  assert.equal(await editor.number("Feed"), 333);
});

editorTest("two tabs that both work keep both works", async (editor) => {
  const [first, second] = [editor.page, await editor.newTab()];
  await editor.type("Feed", 222);
  await editor.turnTo(first);
  await editor.type("Feed", 111);
  await editor.turnTo(second);
  await editor.reload();
  assert.equal(await editor.number("Feed"), 222);
  await editor.closeTab(first);
  await editor.reload();
  assert.equal(await editor.number("Feed"), 111);
  await editor.click("Open it");
  assert.equal(await editor.number("Feed"), 222);
  await editor.click("Undo");
  assert.equal(await editor.number("Feed"), 111);
});

editorTest("a draft of the first release is taken up", async (editor) => {
  const doc = await editor.document();
  const draft = { past: [], future: [], saved: structuredClone(doc), name: "old.loftsman" };
  doc.curve.feed = 123;
  await editor.page.evaluate(
    async (kept) => {
      const opening = indexedDB.open("loftsman", 1);
      await new Promise((resolve) => (opening.onsuccess = resolve));
      const transaction = opening.result.transaction("drafts", "readwrite");
      transaction.objectStore("drafts").delete(IDBKeyRange.lowerBound(""));
      transaction.objectStore("drafts").put({ draft: kept, files: new Map() }, "draft-1-untitled");
      await new Promise((resolve) => (transaction.oncomplete = resolve));
    },
    { ...draft, doc, stamp: null },
  );
  await editor.reload();
  assert.equal(await editor.number("Feed"), 123);
});

editorTest("Save after New or Open keeps the given document, or asks", async (editor) => {
  const path = await editDocument(editor, "a.loftsman");
  const isKept = () => assert.deepEqual(readJson(path), readJson(VERSION_1));
  await editor.click("New");
  await editor.reload();
  const other = await editor.download("Save");
  assert.equal(other, editor.path("untitled.loftsman"));
  await editor.open(other);
  await editor.download("Save");
  isKept();

  await editor.click("Undo");
  await editor.click("Undo");
  await editor.open(sample("track.csv"), sample("bracket.obj"));
  await editor.click("Save");
  assert.match(await notices(editor), /a\.loftsman would lose its curve and cubes\.off/);
  isKept();
  await editor.click("Replace a.loftsman");
  assert.equal(readJson(path).space.mesh.file.name, "bracket.obj");
  assert.equal(readJson(path).curve.feed, 450);
});

editorTest("Save in an old tab never writes the file of a later run", async (editor) => {
  await editDocument(editor, "a.loftsman");
  await editor.type("Feed", 777);
  await editor.restart("b.loftsman");
  const copy = await editor.download("Save");
  assert.deepEqual([copy, readJson(copy).curve.feed], [editor.path("a.loftsman"), 777]);
  assert.match(await notices(editor), /runs on another file/);
  assert.ok(!existsSync(editor.path("b.loftsman")));
});

editorTest("saving twice at once gives a true status", async (editor) => {
  const path = await editDocument(editor, "a.loftsman");
  const isSaved = async (feed) => {
    await editor.settled();
    assert.deepEqual(
      [await notices(editor), readJson(path).curve.feed],
      ["Saved a.loftsman.", feed],
    );
    assert.ok(await editor.page.getByText("Unsaved").isHidden());
  };
  await editor.begin("Feed", 1);
  await editor.find("button", "Save").dblclick();
  await isSaved(1);

  const held = [];
  await editor.page.route("**/api/given", (route) => held.push(route), { times: 1 });
  for (const feed of [2, 3]) {
    await editor.begin("Feed", feed);
    await editor.page.keyboard.press("Control+s");
  }
  await editor.until(async () => (await editor.number("Feed")) && held.length);
  await held[0].continue();
  await isSaved(3);
});

editorTest("the given file is shown, whatever draft the browser has", async (editor) => {
  const runOn = async (name) => {
    await editor.restart(name);
    await editor.reload();
  };
  const triangles = async () => (await editor.table("Check")).Triangles[0];
  const cubes = sample("editor/cubes.off");
  await runOn(cubes);
  await editor.click("Curve");
  await runOn(cubes);
  assert.equal(await triangles(), "24");
  await editor.open(sample("bracket.obj"));
  await editor.reload();
  const other = await triangles();
  assert.notEqual(other, "24");
  await runOn(cubes);
  assert.equal(await triangles(), "24");
  await editor.click("Undo");
  assert.equal(await triangles(), other);

  await editDocument(editor, "a.loftsman");
  await editor.type("Feed", 777);
  await runOn("a.loftsman");
  assert.equal(await editor.number("Feed"), 777);
  await editor.click("New");
  await runOn("a.loftsman");
  assert.equal(await editor.number("Level value"), 11.5);
});
