// Gives each test its own server and page, and fails it on any error in the console.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Editor, launch } from "./editor.js";

let browser;
let closing;

/** An open browser keeps node running, and with a name filter no test knows that it is the last. */
function closeUnlessATestFollows() {
  closing = setTimeout(() => {
    browser?.close();
    browser = undefined;
  }, 500);
}

/** `body` gets the editor, open on its example, and the browser. */
export function editorTest(name, body) {
  test(name, async () => {
    clearTimeout(closing);
    const editor = new Editor();
    try {
      browser ??= await launch();
      await editor.serve("--port=0");
      await editor.visit(browser);
      await body(editor, browser);
      assert.deepEqual(editor.errors, []);
    } finally {
      await editor.close();
      closeUnlessATestFollows();
    }
  });
}

export function near(found, wanted, tolerance) {
  assert.ok(Math.abs(found - wanted) <= tolerance, `${found} is not ${wanted} ± ${tolerance}`);
}

export const numbersIn = (text) => text.match(/-?[\d.]+(e[-+]?\d+)?/gi).map(Number);

export const groupsOf = (size, items) =>
  Array.from({ length: items.length / size }, (_, i) => items.slice(size * i, size * (i + 1)));

/** The vertices of an OBJ file. */
export const verticesIn = (text) => text.match(/^v .*/gm).map(numbersIn);

/** The share of the 3D canvas in which `holds(r, g, b)`. */
export async function shareOfCanvas(editor, holds) {
  const shot = await editor.page.locator("canvas").screenshot();
  const pixels = await editor.page.evaluate(async (base64) => {
    const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
    const image = await createImageBitmap(new Blob([bytes]));
    const [width, height] = [image.width >> 2, image.height >> 2];
    const context = new OffscreenCanvas(width, height).getContext("2d");
    context.imageSmoothingEnabled = false;
    context.drawImage(image, 0, 0, width, height);
    return context.getImageData(0, 0, width, height).data.join();
  }, shot.toString("base64"));
  const colours = groupsOf(4, pixels.split(",").map(Number));
  return colours.filter((colour) => holds(...colour)).length / colours.length;
}
