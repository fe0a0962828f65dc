// Unsaved work, kept in the browser so that a reload or a crash loses nothing. Each tab writes only
// a draft of its own, on which it holds a lock, so no tab can replace another's work.

import { uploadsOf } from "./document.js";
import { contents } from "./files.js";
import { notify } from "./notices.js";

/** @typedef {import("./document.js").Doc} Doc */
/** @typedef {{doc: Doc, past: Doc[], future: Doc[]} & import("./saving.js").FileState} Draft */

/** @typedef {object} Lineage
 * @property {number} time Of the last edit.
 * @property {number[]} sources The times of the drafts that this one went on from.
 * @property {boolean} isCopy Whether it only repeats another tab's draft. */
/** @typedef {{id: string, draft: Draft, files: Map<string, Blob>} & Lineage} Kept */

const MAX_SOURCES = 50;

/** @template T @param {IDBRequest<T>} request @returns {Promise<T>} */
const finished = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

function warn() {
  notify(
    "draft",
    "warning",
    "The browser cannot keep a draft, so save before you leave or reload.",
  );
}

/** Takes a draft for as long as this page lives, unless another has it.
 * @param {string} id @returns {Promise<boolean>} */
const claim = (id) =>
  new Promise((resolve, reject) => {
    const hold = (/** @type {Lock | null} */ lock) => {
      resolve(Boolean(lock));
      return lock && new Promise(() => {});
    };
    navigator.locks.request(id, { ifAvailable: true }, hold).catch(reject);
  });

/** Adds what a closing page could not get into the database. @param {Kept} kept @returns {Kept} */
function withLastWords(kept) {
  /** @type {{doc: Doc, lineage: Lineage} | null} */
  const last = JSON.parse(localStorage.getItem(kept.id) ?? "null");
  if (!last || last.lineage.time < kept.time) return kept;
  if (!uploadsOf(last.doc).every(({ id }) => kept.files.has(id))) return kept;
  const { doc, past } = kept.draft;
  const history = last.lineage.time > kept.time && { past: [...past, doc], future: [] };
  return { ...kept, ...last.lineage, draft: { ...kept.draft, ...history, doc: last.doc } };
}

/** The drafts of one given file, or of none. */
export class Drafts {
  /** @type {IDBDatabase | undefined} */
  #database;
  #id = "";
  /** @type {Lineage} */
  #lineage = { time: 0, sources: [], isCopy: false };
  #writesUnderWay = 0;
  /** Work that closed tabs left, and that this tab's draft does not include. @type {Kept[]} */
  orphans = [];

  /** @param {string} key */
  constructor(key) {
    this.key = key;
  }

  /** @returns {Promise<Kept[]>} The newest first. */
  async #readAll() {
    const opening = indexedDB.open("loftsman", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("drafts");
    this.#database = await finished(opening);
    const range = IDBKeyRange.bound(this.key, `${this.key}~`);
    const table = this.#database.transaction("drafts").objectStore("drafts");
    // The first release kept one draft, under the bare key and with no lineage.
    return (await finished(table.getAll(range)))
      .map((kept) => withLastWords({ id: this.key, ...this.#lineage, ...kept }))
      .sort((a, b) => b.time - a.time || Number(a.isCopy) - Number(b.isCopy));
  }

  /** The draft that this tab worked on before a reload, or else the newest.
   * @returns {Promise<Draft | undefined>} */
  async resume() {
    try {
      const [all, { held = [] }] = [await this.#readAll(), await navigator.locks.query()];
      const [ownId, hasWorked] = ["id", "worked"].map((name) =>
        sessionStorage.getItem(`${this.key} ${name}`),
      );
      const own = all.find(({ id, time }) => id === ownId && (hasWorked || time >= all[0].time));
      /** @type {Kept | undefined} */
      const chosen = own ?? all[0];
      const isOurs = chosen && (await claim(chosen.id));
      this.#id = isOurs ? chosen.id : `${this.key}/${crypto.randomUUID()}`;
      if (!isOurs) await claim(this.#id);
      sessionStorage.setItem(`${this.key} id`, this.#id);
      if (!chosen) return undefined;
      const { time, sources, isCopy } = chosen;
      this.#lineage = { time, sources, isCopy: isCopy || !isOurs };
      for (const kept of all) {
        if (kept === chosen || held.some(({ name }) => name === kept.id)) continue;
        if (kept.isCopy || sources.includes(kept.time)) this.discard(kept);
        else if (kept.time !== time) this.orphans.push(kept);
      }
      for (const { files } of [chosen, ...this.orphans])
        for (const [id, blob] of files) contents.set(id, blob);
      return chosen.draft;
    } catch {
      this.#database = undefined;
      warn();
      return undefined;
    }
  }

  /** Only an edit makes a draft the newest; looking around in it does not. */
  noteEdit() {
    if (!this.#database) return;
    const { time, sources, isCopy } = this.#lineage;
    this.#lineage = {
      time: Math.max(Date.now(), time + 1),
      sources: isCopy ? [...sources.slice(1 - MAX_SOURCES), time] : sources,
      isCopy: false,
    };
    sessionStorage.setItem(`${this.key} worked`, "yes");
  }

  /** @param {Draft} draft */
  write(draft) {
    if (!this.#database) return;
    const uploads = [...draft.past, draft.doc, ...draft.future].flatMap(uploadsOf);
    const files = new Map(uploads.map(({ id }) => [id, contents.get(id)]));
    const transaction = this.#database.transaction("drafts", "readwrite");
    const id = this.#id;
    transaction.objectStore("drafts").put({ id, draft, files, ...this.#lineage }, id);
    this.#writesUnderWay++;
    transaction.onabort = warn;
    transaction.oncomplete = () => --this.#writesUnderWay || localStorage.removeItem(id);
    transaction.commit();
  }

  /** The database may not finish a write as the page closes; this copy is written at once.
   * @param {Doc} doc */
  writeLastWords(doc) {
    if (!this.#writesUnderWay) return;
    try {
      localStorage.removeItem(this.#id);
      localStorage.setItem(this.#id, JSON.stringify({ doc, lineage: this.#lineage }));
    } catch {
      // Too large for this copy; the database is left to finish.
    }
  }

  /** @param {Kept} kept */
  discard({ id }) {
    this.#database?.transaction("drafts", "readwrite").objectStore("drafts").delete(id);
    localStorage.removeItem(id);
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
