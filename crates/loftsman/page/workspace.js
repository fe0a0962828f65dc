// Opening documents and other files.

import { openPoints } from "./curve/view.js";
import { example, uploadsOf } from "./document.js";
import { finishTyping, forgetTyping } from "./entry.js";
import { fromBase64, keep, stem } from "./files.js";
import { openShapes } from "./morph/view.js";
import { notify } from "./notices.js";
import { markSaved, state } from "./saving.js";
import { ask } from "./server.js";
import { openMesh } from "./space/mesh.js";
import { openVolume } from "./space/volume.js";
import { edit, local, store } from "./store.js";

/** @typedef {import("./document.js").Upload} Upload */

/** Counts the times that the whole document was replaced, so that views can fit it anew. */
export const replacements = local(0);

/** Puts another document on screen, which Save then keeps apart from the given one.
 * @param {import("./document.js").Doc} doc @param {string} name */
export function replace(doc, name) {
  finishTyping();
  forgetTyping();
  edit({ ...doc, origin: { id: crypto.randomUUID(), name } });
  replacements.set(replacements.get() + 1);
}

export function startAfresh() {
  replace(example(), "untitled.loftsman");
  markSaved(store.doc);
  notify("action", "info", "Back at the examples. Undo returns to your work.");
}

/** @param {Upload} file */
async function openDocument(file) {
  const { files, ...doc } = (await ask(`Opening ${file.name}`, "document", file)).document;
  for (const { id, name } of uploadsOf(doc)) {
    const kept = await Promise.resolve(files[id])
      .then(fromBase64)
      .then(
        (blob) => keep(blob, name),
        () => null,
      );
    if (kept?.id !== id) throw new Error(`${file.name}: the content of ${name} is damaged`);
  }
  replace(doc, file.name);
  markSaved(store.doc);
}

/** A grid and its solution often differ only in their names, as in `wingxyz.bin` and `wingq.bin`.
 * @param {Upload} file */
const isSolution = ({ name }) =>
  !/\.(vt[kirs]|xyz|vnurbs|nrrd|nii|gz|npy)$/i.test(name) && /(q|sol\w*)$|^q\b/i.test(stem(name));

/** Whether the volume on screen is a PLOT3D grid, which a solution can join. */
function hasGrid() {
  const [first] = store.doc.space.volume.files;
  return first && !/\.(json|vnurbs|vt[kirs]|nrrd|nii|gz|npy)$/i.test(first.name);
}

/** Opens each file in the view that it is for. @param {File[]} files */
export async function open(files) {
  finishTyping();
  /** @type {Record<string, Upload[]>} */
  const found = {
    document: [],
    points: [],
    shape: [],
    mesh: [],
    model: [],
    grid: [],
    solution: [],
  };
  for (const file of files) {
    const upload = await keep(file, file.name);
    found[(await ask(`Opening ${file.name}`, "kind", upload)).kind].push(upload);
  }
  const { document, points, shape, mesh, model, grid, solution } = found;
  for (const rivals of [document, points, mesh, [...model, ...grid.slice(0, 1)]]) {
    if (rivals.length > 1) {
      throw new Error(`Open one of ${rivals.map(({ name }) => name).join(", ")} at a time.`);
    }
  }
  if (document.length) await openDocument(document[0]);
  if (points.length) {
    await openPoints(points[0]);
    state.hasOtherPoints = true;
  }
  if (shape.length) await openShapes(shape);
  if (mesh.length) await openMesh(mesh[0]);
  if (model.length) await openVolume(model);
  else if (grid.length && !(grid.every(isSolution) && hasGrid())) {
    const inOrder = grid.sort((a, b) => Number(isSolution(a)) - Number(isSolution(b)));
    await openVolume([...inOrder, ...solution]);
  } else if (grid.length || solution.length) {
    if (!hasGrid()) throw new Error(`${solution[0].name}: open its grid with it, or first`);
    await openVolume([store.doc.space.volume.files[0], ...grid, ...solution]);
  }
}
