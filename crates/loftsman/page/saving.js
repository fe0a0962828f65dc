// Which file the work belongs to, and writing it there and nowhere else.

import { HEADER, isEqual, isSameWork, uploadsOf } from "./document.js";
import { finishTyping, mistakenBoxes } from "./entry.js";
import { checkDocumentSize, contentOf, download, toBase64 } from "./files.js";
import { notify } from "./notices.js";
import { Offline, attempt, messageOf, request, session } from "./server.js";
import { look, refresh, store } from "./store.js";

/** @typedef {import("./document.js").Doc} Doc */
/** @typedef {typeof state} FileState */

export const state = {
  /** The name of the document that the editor started on, and that document as last opened or saved. */
  name: "untitled.loftsman",
  saved: store.doc,
  /** The stamp of the given file then. */
  stamp: /** @type {string | null} */ (null),
  /** Whether a file's points have taken the place of the curve since. */
  hasOtherPoints: false,
  /** The documents of New and Open as last opened or saved, by the id of their origin. */
  others: /** @type {Record<string, Doc>} */ ({}),
  /** The run of the server in which the work was last changed. */
  run: "",
};

/** What the server was given when the page loaded. */
export const start = {
  given: /** @type {{name: string, writable: boolean, key: string} | null} */ (null),
};

/** @param {Doc} doc */
export const nameOf = (doc, { name } = state) => doc.origin?.name ?? name;
export const documentName = () => nameOf(store.doc);

export function isUnsaved(doc = store.doc, { saved, others } = state) {
  const last = doc.origin ? others[doc.origin.id] : saved;
  return !last || !isSameWork(doc, last);
}

/** @param {Doc} doc */
export function markSaved(doc) {
  if (doc.origin) state.others = { ...state.others, [doc.origin.id]: doc };
  else Object.assign(state, { saved: doc, hasOtherPoints: false });
  refresh();
}

/** Whether Save writes the given file. Otherwise it downloads. @param {Doc} doc */
export const isGiven = (doc) => Boolean(start.given?.writable) && !doc.origin;

/** @param {Doc} doc */
async function serialize(doc) {
  const inBase64 = uploadsOf(doc).reduce((sum, file) => sum + 1.34 * contentOf(file).size, 0);
  checkDocumentSize(JSON.stringify(doc).length + inBase64);
  const encoded = uploadsOf(doc).map(async (file) => [file.id, await toBase64(contentOf(file))]);
  const files = Object.fromEntries(await Promise.all(encoded));
  return new Blob([JSON.stringify({ ...HEADER, ...doc, origin: undefined, files }), "\n"]);
}

/** Each write needs the stamp of the one before. */
let queue = Promise.resolve();

/** @param {() => Promise<void>} write */
function inTurn(write) {
  const turn = queue.then(write);
  queue = turn.catch(() => {});
  return attempt(() => turn);
}

/** @param {string} text @param {import("./notices.js").Action[]} actions */
function report(text, ...actions) {
  const boxes = mistakenBoxes();
  if (boxes) notify("action", "warning", `${text} It has the last good ${boxes}.`, ...actions);
  else notify("action", "info", text, ...actions);
}

/** @param {Doc} doc @returns {import("./notices.js").Action} */
const copyAction = (doc) => [
  "Download a copy",
  () => attempt(async () => download(await serialize(doc), nameOf(doc))),
];

/** Says whether the file was written. @param {Doc} doc */
async function writeGiven(doc) {
  const [{ name }, key, body] = [state, start.given?.key ?? "", await serialize(doc)];
  /** @param {string} cause */
  const downloadInstead = (cause) => {
    download(body, name);
    notify("action", "warning", `${cause}, so ${name} is as it was, and a copy was downloaded.`);
    return false;
  };
  try {
    const { given } = await session();
    if (given?.key !== key)
      return downloadInstead(`The editor now runs on ${given ? "another" : "no"} file`);
    const headers = { "x-stamp": state.stamp ?? "", "x-key": key };
    state.stamp = (await request("given", { method: "PUT", headers, body })).stamp;
  } catch (error) {
    if (error instanceof Offline) return downloadInstead("The server has stopped");
    notify("action", "error", messageOf(error), copyAction(doc));
    return false;
  }
  markSaved(doc);
  report(`Saved ${name}.`);
  return true;
}

/** Makes the work on screen the given document. */
const replaceGiven = () =>
  inTurn(async () => {
    const isWritten = await writeGiven({ ...store.doc, origin: undefined });
    if (isWritten) look({ ...store.doc, origin: undefined });
  });

/** What the given document holds on disk, and Open has since put something else in place of.
 * @param {Doc} doc */
function displaced(doc) {
  if (!state.stamp) return [];
  const [{ saved }, ids] = [state, uploadsOf(doc).map(({ id }) => id)];
  const files = uploadsOf(saved).filter(({ id }) => !ids.includes(id));
  const isCurveGone = state.hasOtherPoints && !isEqual(saved.curve.points, doc.curve.points);
  return [...(isCurveGone ? ["curve"] : []), ...files.map(({ name }) => name)];
}

export function save() {
  finishTyping();
  const { doc } = store;
  /** @type {import("./notices.js").Action} */
  const replace = [`Replace ${state.name}`, replaceGiven];
  return inTurn(async () => {
    if (!isGiven(doc)) {
      download(await serialize(doc), nameOf(doc));
      markSaved(doc);
      if (start.given?.writable) report(`Downloaded ${nameOf(doc)}.`, replace);
      else if (mistakenBoxes()) report(`Downloaded ${nameOf(doc)}.`);
    } else if (displaced(doc).length) {
      const question = `Not saved yet: ${state.name} would lose its ${displaced(doc).join(" and ")} to what you opened.`;
      notify("action", "warning", question, replace, copyAction(doc));
    } else await writeGiven(doc);
  });
}
