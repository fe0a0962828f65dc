// Opening and saving: documents, other files, and the one that the server was given.

import { openPoints } from "./curve/view.js";
import { HEADER, example, isSameWork, uploadsOf } from "./document.js";
import { readDraft, writeDraft, writeLatest } from "./draft.js";
import {
  checkDocumentSize,
  contentOf,
  download,
  fromBase64,
  keep,
  stem,
  toBase64,
} from "./files.js";
import { openShapes } from "./morph/view.js";
import { notify } from "./notices.js";
import { ask, attempt, messageOf, request } from "./server.js";
import { openMesh } from "./space/mesh.js";
import { openVolume } from "./space/volume.js";
import { edit, isInGesture, local, look, refresh, store, watch } from "./store.js";

/** @typedef {import("./document.js").Upload} Upload */

const DRAFT_DELAY_MS = 150;

/** `saved` is the document as last opened or saved, and `stamp` that of the given file then. */
const state = {
  name: "untitled.loftsman",
  saved: store.doc,
  stamp: /** @type {string | null} */ (null),
};

/** @type {{name: string, writable: boolean, key: string} | null} */
let given = null;

/** Counts the times that the whole document was replaced, so that views can fit it anew. */
export const replacements = local(0);

export const documentName = () => state.name;
export const isUnsaved = () => !isSameWork(store.doc, state.saved);

/** @param {import("./document.js").Doc} doc @param {string} name */
function replace(doc, name) {
  edit(doc);
  // Save keeps writing the document that the server was given, and nothing else is that file.
  if (!given?.writable || name === given.name) Object.assign(state, { name, saved: store.doc });
  replacements.set(replacements.get() + 1);
}

export function startAfresh() {
  replace(example(), "untitled.loftsman");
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
}

/** Opens each file in the view that it is for. @param {File[]} files */
export async function open(files) {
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
  if (points.length) await openPoints(points[0]);
  if (shape.length) await openShapes(shape);
  if (mesh.length) await openMesh(mesh[0]);
  if (model.length) await openVolume(model);
  else if (grid.length) {
    // A grid and its solution often differ only in their names, as in `wingxyz.bin` and `wingq.bin`.
    const isSolution = (/** @type {Upload} */ { name }) =>
      Number(/(q|sol\w*)$|^q\b/i.test(stem(name)));
    await openVolume([...grid.sort((a, b) => isSolution(a) - isSolution(b)), ...solution]);
  } else if (solution.length) {
    const [first] = store.doc.space.volume.files;
    if (!first || /\.json$/i.test(first.name))
      throw new Error(`${solution[0].name}: open its grid with it, or first`);
    await openVolume([first, ...solution]);
  }
}

/** @param {import("./document.js").Doc} doc */
async function serialize(doc) {
  const inBase64 = uploadsOf(doc).reduce((sum, file) => sum + 1.34 * contentOf(file).size, 0);
  checkDocumentSize(JSON.stringify(doc).length + inBase64);
  const encoded = uploadsOf(doc).map(async (file) => [file.id, await toBase64(contentOf(file))]);
  const files = Object.fromEntries(await Promise.all(encoded));
  return new Blob([JSON.stringify({ ...HEADER, ...doc, files }), "\n"]);
}

export async function save() {
  const { doc } = store;
  const body = await serialize(doc);
  if (given?.writable) {
    try {
      const headers = { "x-stamp": state.stamp ?? "" };
      state.stamp = (await request("given", { method: "PUT", headers, body })).stamp;
    } catch (error) {
      notify("action", "error", messageOf(error), [
        "Download a copy",
        () => download(body, state.name),
      ]);
      return;
    }
    notify("action", "info", `Saved ${state.name}.`);
  } else {
    download(body, state.name);
  }
  state.saved = doc;
  refresh();
}

/** Brings back the draft, and opens the given file unless the draft started from it as it is now. */
export async function restore() {
  ({ given } = await request("session"));
  const key = `draft-${HEADER.version}-${given?.key ?? "untitled"}`;
  const draft = await readDraft(key);
  if (draft) {
    const { doc, past, future, ...rest } = draft;
    Object.assign(store, { past, future });
    Object.assign(state, rest);
    look(doc);
  }
  if (given) {
    const { name, writable } = given;
    if (!draft) state.name = writable ? name : `${stem(name)}.loftsman`;
    await attempt(async () => {
      const { stamp, file } = await request("given");
      if (!file || stamp === state.stamp) return;
      const hadWork = isUnsaved();
      await open([new File([file], name)]);
      Object.assign(state, { stamp, saved: store.doc });
      if (!draft) store.past = [];
      if (hadWork)
        notify(
          "draft",
          "warning",
          `${name} has changed on disk. Undo returns to your unsaved work.`,
        );
    });
  }
  keepDrafts(key);
}

/** @param {string} key */
function keepDrafts(key) {
  let [timer, written] = [0, /** @type {unknown[]} */ ([])];
  const write = () => writeDraft(key, { ...store, ...state });
  watch(() => {
    const now = [store.doc, state.saved];
    if (isInGesture() || now.every((part, i) => part === written[i])) return;
    written = now;
    clearTimeout(timer);
    timer = window.setTimeout(write, DRAFT_DELAY_MS);
  });
  addEventListener("pagehide", () => {
    writeLatest(key, store.doc);
    write();
  });
}
