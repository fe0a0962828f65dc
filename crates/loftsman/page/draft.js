// Unsaved work, kept in the browser so that a reload or a crash loses nothing.

import { uploadsOf } from "./document.js";
import { contents } from "./files.js";
import { notify } from "./notices.js";

/** @typedef {import("./document.js").Doc} Doc */
/** @typedef {{doc: Doc, past: Doc[], future: Doc[], saved: Doc, name: string, stamp: string | null}} Draft */

/** @template T @param {IDBRequest<T>} request @returns {Promise<T>} */
const finished = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

/** @type {IDBDatabase | undefined} */
let database;

function warn() {
  notify(
    "draft",
    "warning",
    "The browser cannot keep a draft, so save before you leave or reload.",
  );
}

/** @param {string} key @returns {Promise<Draft | undefined>} */
export async function readDraft(key) {
  try {
    const opening = indexedDB.open("loftsman", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("drafts");
    database = await finished(opening);
    const kept = await finished(database.transaction("drafts").objectStore("drafts").get(key));
    for (const [id, blob] of kept?.files ?? []) contents.set(id, blob);
    /** @type {Doc | null} */
    const latest = JSON.parse(sessionStorage.getItem(key) ?? "null");
    const isWhole = latest && uploadsOf(latest).every(({ id }) => contents.has(id));
    return kept && { ...kept.draft, doc: isWhole ? latest : kept.draft.doc };
  } catch {
    warn();
    return undefined;
  }
}

/** @param {string} key @param {Draft} draft */
export function writeDraft(key, draft) {
  if (!database) return;
  const uploads = [...draft.past, draft.doc, ...draft.future].flatMap(uploadsOf);
  const files = new Map(uploads.map(({ id }) => [id, contents.get(id)]));
  const transaction = database.transaction("drafts", "readwrite");
  transaction.objectStore("drafts").put({ draft, files }, key);
  transaction.onabort = warn;
  transaction.commit();
}

/** The database may not finish a write as the page closes, and all tabs share it; this copy is
 * written at once, and is this tab's own. @param {string} key @param {Doc} doc */
export function writeLatest(key, doc) {
  try {
    sessionStorage.removeItem(key);
    sessionStorage.setItem(key, JSON.stringify(doc));
  } catch {
    // Too large for this copy; the database has it.
  }
}

/** Keeps an object's fields, such as a camera's, over a reload. @param {string} key @param {object} state */
export function remember(key, state) {
  try {
    Object.assign(state, JSON.parse(sessionStorage.getItem(key) ?? "{}"));
    addEventListener("pagehide", () => sessionStorage.setItem(key, JSON.stringify(state)));
  } catch {
    // With storage forbidden, the view starts afresh.
  }
}
