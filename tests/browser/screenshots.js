// Draws the editor for the manual, or with --all every view in both themes and two sizes.
//   node tests/browser/screenshots.js docs/images/editor.png
//   node tests/browser/screenshots.js --all FOLDER

import { join } from "node:path";
import { Editor, launch } from "./editor.js";

/** Each scene starts where the one before ended. */
const SCENES = {
  curve: async () => {},
  chords: (editor) => editor.click("Chords", "switch"),
  morph: (editor) => editor.press("2"),
  mesh: (editor) => editor.press("3"),
  async section(editor) {
    await editor.click("Regularize", "radio");
    await editor.press("s");
  },
  async offset(editor) {
    await editor.press("s");
    await editor.click("Offset", "radio");
  },
  async waterlines(editor) {
    await editor.click("As it is", "radio");
    await editor.click("Waterlines", "switch");
  },
  volume: (editor) => editor.click("Volume", "radio"),
  keys: (editor) => editor.press("?"),
};

const [first, folder] = process.argv.slice(2);
const [browser, editor] = [await launch(), new Editor()];
try {
  await editor.serve("--port=0");
  if (first !== "--all") {
    await editor.visit(browser, {
      colorScheme: "light",
      deviceScaleFactor: 1.5,
      viewport: { width: 1280, height: 756 },
    });
    await editor.page.screenshot({ path: first });
  }
  for (const colorScheme of first === "--all" ? ["light", "dark"] : []) {
    for (const width of [1280, 1920]) {
      await editor.visit(browser, { colorScheme, viewport: { width, height: (width * 9) / 16 } });
      for (const [name, reach] of Object.entries(SCENES)) {
        await reach(editor);
        await editor.page.screenshot({ path: join(folder, `${name}-${colorScheme}-${width}.png`) });
      }
    }
  }
  if (editor.errors.length) throw new Error(editor.errors.join("\n"));
} finally {
  await editor.close();
  await browser.close();
}
