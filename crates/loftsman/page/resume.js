// What the page starts on: the given file or a draft. From then on the draft follows the work.

import { HEADER, example } from "./document.js";
import { Drafts } from "./draft.js";
import { finishTyping } from "./entry.js";
import { keep, stem } from "./files.js";
import { dismiss, notify } from "./notices.js";
import { isUnsaved, markSaved, nameOf, start, state } from "./saving.js";
import { attempt, request, serverRun, session } from "./server.js";
import { isInGesture, look, store, watch } from "./store.js";
import { open, replace } from "./workspace.js";

/** @typedef {import("./document.js").Doc} Doc */

const DRAFT_DELAY_MS = 150;
/** The rest are offered once these have been dealt with. */
const MAX_OFFERS = 3;

/** The document turned to a mesh or volume, if it still holds that file.
 * @param {Doc} doc @param {string} id @returns {Doc | undefined} */
function showing(doc, id) {
  const { mesh, volume } = doc.space;
  const subject = mesh.file?.id === id ? "mesh" : volume.files[0]?.id === id && "volume";
  return subject ? { ...doc, view: "space", space: { ...doc.space, subject } } : undefined;
}

/** A reload goes on with the draft. A new run of `loftsman edit FILE` shows that file, and so does
 * a change of it on disk; the draft is then a step back in the history.
 * @param {{name: string, writable: boolean}} given @param {boolean} hasDraft */
async function openGiven({ name, writable }, hasDraft) {
  const { stamp, file } = await request("given");
  const [{ doc, past, future }, hadWork] = [store, isUnsaved()];
  const hasChanged = Boolean(file) && stamp !== state.stamp;
  if (!file) Object.assign(state, { stamp, saved: example() });
  if (!hasChanged) {
    if (!hasDraft || state.run === serverRun() || (writable && !doc.origin)) return;
    const turned = !writable && showing(doc, (await keep(new Blob([file]), name)).id);
    if (turned) return look(turned);
  }
  try {
    look(example());
    if (file) await open([new File([file], name)]);
  } catch (error) {
    Object.assign(store, { doc, past, future });
    throw error;
  }
  look({ ...store.doc, origin: undefined });
  Object.assign(store, { past: hasDraft ? [...past, doc] : [], future: [] });
  state.stamp = stamp;
  markSaved(store.doc);
  const news = hasChanged ? `${name} has changed on disk.` : `This is ${name} as it is on disk.`;
  if (hadWork) notify("draft", "warning", `${news} Undo returns to your unsaved work.`);
}

/** @param {Drafts} drafts @param {() => void} write */
function offerOrphans(drafts, write) {
  const hasWork = (/** @type {import("./draft.js").Kept} */ { draft }) =>
    isUnsaved(draft.doc, draft);
  drafts.orphans.filter((kept) => !hasWork(kept)).forEach((kept) => drafts.discard(kept));
  for (const kept of drafts.orphans.filter(hasWork).slice(0, MAX_OFFERS)) {
    const { id, time, draft } = kept;
    const discard = () => {
      dismiss(id);
      drafts.discard(kept);
    };
    const take = () => {
      replace(draft.doc, nameOf(draft.doc, draft));
      drafts.noteEdit();
      write();
      discard();
    };
    const text = `Another tab left unsaved work${time ? `, ${new Date(time).toLocaleString()}` : ""}.`;
    notify(id, "warning", text, ["Open it", take], ["Discard it", discard]);
  }
}

/** What changes with an edit or a save, but not with the view or with t. */
const progress = () => [store.past, store.future, state.saved, state.others];

/** Returns the function that writes at once. @param {Drafts} drafts */
function keepDraft(drafts) {
  let [timer, isEditWaiting, seen, seenDoc] = [0, false, progress(), store.doc];
  const write = () => {
    clearTimeout(timer);
    [timer, isEditWaiting] = [0, false];
    const origins = [...store.past, store.doc, ...store.future].map(({ origin }) => origin?.id);
    const others = Object.entries(state.others).filter(([id]) => origins.includes(id));
    drafts.write({ ...store, ...state, others: Object.fromEntries(others) });
  };
  const notice = () => {
    const isEdit = progress().some((part, i) => part !== seen[i]);
    if (!isEdit && store.doc === seenDoc) return;
    [seen, seenDoc] = [progress(), store.doc];
    if (isEdit) {
      drafts.noteEdit();
      state.run = serverRun();
    }
    // A morph that plays never rests, and must not hold an edit back.
    if (isEditWaiting) return;
    isEditWaiting = isEdit;
    clearTimeout(timer);
    timer = window.setTimeout(write, DRAFT_DELAY_MS);
  };
  watch(() => isInGesture() || notice());
  addEventListener("pagehide", () => {
    finishTyping();
    notice();
    if (timer) write();
    drafts.writeLastWords(store.doc);
  });
  write();
  return write;
}

export async function resume() {
  const { given } = await session();
  start.given = given;
  const drafts = new Drafts(`draft-${HEADER.version}-${given?.key ?? "untitled"}`);
  const draft = await drafts.resume();
  if (draft) {
    const { doc, past, future, ...rest } = draft;
    Object.assign(store, { past, future });
    Object.assign(state, rest);
    look(doc);
  }
  if (given) {
    state.name = given.writable ? given.name : `${stem(given.name)}.loftsman`;
    const { past } = store;
    await attempt(() => openGiven(given, Boolean(draft)));
    if (store.past !== past && draft) drafts.noteEdit();
  }
  state.run = serverRun();
  offerOrphans(drafts, keepDraft(drafts));
}
