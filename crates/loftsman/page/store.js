// The one document, its history, and redrawing after a change. Documents are never changed in
// place, so a step of the history shares all that it did not touch.

import { example, isEqual } from "./document.js";

/** @typedef {import("./document.js").Doc} Doc */
/** @template T @typedef {{get: () => T, set: (value: T) => void}} Binding */

const MAX_UNDO = 200;

/** @type {Set<() => void>} */
const watchers = new Set();
let isScheduled = false;

/** Whether edits are joining into one step, and whether that step has begun. */
const gesture = { isUnderWay: false, hasStep: false };

export const store = {
  doc: /** @type {Doc} */ (example()),
  past: /** @type {Doc[]} */ ([]),
  future: /** @type {Doc[]} */ ([]),
};

/** Calls `watcher` after every change. @param {() => void} watcher */
export const watch = (watcher) => void watchers.add(watcher);

export function refresh() {
  if (isScheduled) return;
  isScheduled = true;
  queueMicrotask(() => {
    isScheduled = false;
    watchers.forEach((watcher) => watcher());
  });
}

/** Makes `doc` the document, as a step that can be undone. @param {Doc} doc */
export function edit(doc) {
  refresh();
  if (isEqual(doc, store.doc)) return;
  if (!gesture.hasStep) store.past = [...store.past.slice(1 - MAX_UNDO), store.doc];
  gesture.hasStep = gesture.isUnderWay;
  Object.assign(store, { doc, future: [] });
}

/** Changes what is looked at, which is no step of the history. @param {Doc} doc */
export function look(doc) {
  store.doc = doc;
  refresh();
}

export function beginGesture() {
  gesture.isUnderWay = true;
}

export function endGesture() {
  Object.assign(gesture, { isUnderWay: false, hasStep: false });
  refresh();
}

export const isInGesture = () => gesture.isUnderWay;

/** @param {"past" | "future"} from @param {"past" | "future"} to */
function travel(from, to) {
  const doc = store[from].at(-1);
  if (!doc || gesture.hasStep) return;
  store[to] = [...store[to], { ...store.doc, view: doc.view }];
  store[from] = store[from].slice(0, -1);
  look(doc);
}

export const undo = () => travel("past", "future");
export const redo = () => travel("future", "past");

/** The document, whose parts are reached with `part`. @param {(doc: Doc) => void} change
 * @returns {Binding<Doc>} */
export const root = (change = edit) => ({ get: () => store.doc, set: change });

/** @template {object} T @template {keyof T} K
 * @param {Binding<T>} whole @param {K} key @returns {Binding<T[K]>} */
export function part(whole, key) {
  return {
    get: () => whole.get()[key],
    set(value) {
      const old = whole.get();
      whole.set(Object.assign(Array.isArray(old) ? [...old] : {}, old, { [key]: value }));
    },
  };
}

/** A part that is left out while it is `null`.
 * @template {object} T @param {Binding<T>} whole @param {keyof T} key @returns {Binding<any>} */
export const optional = (whole, key) => ({
  get: () => whole.get()[key] ?? null,
  set(value) {
    const next = { ...whole.get(), [key]: value };
    if (value === null) delete next[key];
    whole.set(next);
  },
});

/** @template {object} T @param {Binding<T>} whole @param {Partial<T>} changes */
export const patch = (whole, changes) => whole.set({ ...whole.get(), ...changes });

/** A value outside the document, such as the selection. @template T @param {T} value
 * @returns {Binding<T>} */
export function local(value) {
  return {
    get: () => value,
    set(next) {
      value = next;
      refresh();
    },
  };
}
