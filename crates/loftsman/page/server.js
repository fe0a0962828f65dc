// Asking the server: uploads on demand, progress, cancelling, and answers that stay in order.

import { isEqual } from "./document.js";
import { mayExport } from "./entry.js";
import { contentOf, download } from "./files.js";
import { dismiss, notify, showProgress } from "./notices.js";
import { local, refresh } from "./store.js";

/** @typedef {{summary: string[], warnings: string[], fields: Record<string, any>}} Report */

/** Work that takes longer than this gets a progress bar, and gives way to a newer question. */
const PATIENCE_MS = 350;
const PROGRESS_MS = 200;
const HEARTBEAT_MS = 2000;

export const isOnline = local(true);

export class Offline extends Error {}
export class Cancelled extends Error {}

/** Reads the layout that `src/edit/answer.rs` describes. @param {Response} response */
async function decode(response) {
  if (response.headers.get("content-type") === "application/json") return response.json();
  const buffer = await response.arrayBuffer();
  let at = 4 + new Uint32Array(buffer, 0, 1)[0];
  const answer = JSON.parse(new TextDecoder().decode(buffer.slice(4, at)));
  for (const [name, type, bytes] of answer.arrays) {
    const View = type === "f32" ? Float32Array : type === "u32" ? Uint32Array : Uint8Array;
    at = 4 * Math.ceil(at / 4);
    answer[name] = new View(buffer, at, bytes / View.BYTES_PER_ELEMENT);
    at += bytes;
  }
  return answer;
}

/** @param {string} route @param {RequestInit} [init] @returns {Promise<any>} */
export async function request(route, init = {}) {
  let answer;
  try {
    answer = await decode(await fetch(`api/${route}`, init));
  } catch (error) {
    if (init.signal?.aborted) throw new Cancelled();
    if (!(error instanceof TypeError)) throw error;
    isOnline.set(false);
    throw new Offline("The server does not answer.");
  }
  if (answer.error) throw Object.assign(new Error(answer.error), { missing: answer.missing });
  return answer;
}

let run = "";

/** Tells one start of the server from the next. */
export const serverRun = () => run;

/** What the server has been started on, which may not be what it was when the page loaded. */
export async function session() {
  const answer = await request("session");
  ({ run } = answer);
  return answer;
}

/** Notices a server that stops, and one that comes back. */
export function startHeartbeat() {
  const revive = () => isOnline.get() || isOnline.set(true);
  setInterval(() => session().then(revive, () => {}), HEARTBEAT_MS);
}

/** One question, with a progress bar if it takes long. Aborting closes the connection, which
 * stops the server's work.
 * @param {string} label @param {string} route @param {unknown} question @returns {Promise<any>} */
export async function ask(label, route, question, controller = new AbortController()) {
  const [task, { signal }] = [crypto.randomUUID(), controller];
  const headers = { "content-type": "application/json", "x-task": task };
  let isDone = false;
  const timer = setTimeout(async () => {
    const update = showProgress(task, label, () => controller.abort());
    while (!isDone) {
      update(await request(`progress/${task}`).catch(() => ({})));
      await new Promise((resolve) => setTimeout(resolve, PROGRESS_MS));
    }
  }, PATIENCE_MS);
  try {
    const [body, sent] = [JSON.stringify(question), new Set()];
    for (;;) {
      try {
        return await request(route, { method: "POST", headers, body, signal });
      } catch (error) {
        const id = /** @type {{missing?: string}} */ (error).missing;
        if (!id || sent.has(id)) throw error;
        sent.add(id);
        await request(`uploads/${id}`, {
          method: "PUT",
          body: contentOf({ id, name: "a file" }),
          signal,
        });
      }
    }
  } finally {
    isDone = true;
    clearTimeout(timer);
    dismiss(task);
  }
}

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));

const attempts = local(0);
export const isAttempting = () => attempts.get() > 0;

/** Does something that the user asked for once, and says so if it fails. @param {() => Promise<unknown>} action */
export async function attempt(action) {
  dismiss("action");
  attempts.set(attempts.get() + 1);
  try {
    await action();
  } catch (error) {
    if (!(error instanceof Cancelled)) notify("action", "error", messageOf(error));
  }
  attempts.set(attempts.get() - 1);
}

/** @param {{report: Report}} answer */
export function showWarnings({ report }) {
  if (report.warnings.length) notify("action", "warning", report.warnings.join("\n"));
}

/** @param {string} route @param {unknown} question @param {string} name */
export const exportFile = (route, question, name) =>
  attempt(async () => {
    if (!mayExport()) return;
    const answer = await ask(`Writing ${name}`, route, question);
    download(answer.file, name);
    showWarnings(answer);
  });

/** The answer to a question that keeps changing. One request is under way at a time and only the
 * newest question waits, so a late answer never replaces a newer one.
 * @template T */
export class Channel {
  /** The last answer, which stays while the next is computed. @type {T | null} */
  answer = null;
  /** Why there is no answer. */
  error = "";
  /** @type {unknown} */
  #wanted = null;
  /** @type {unknown} */
  #subject = null;
  /** @type {{controller: AbortController, question: unknown} | null} */
  #running = null;
  #isSettled = true;
  /** How long a newer question must stand unchanged before the request under way is given up. So
   * a drag gets answers however slow they are, and it doubles so that steps by key get them too. */
  #patience = PATIENCE_MS;
  #timer = 0;
  /** Called when the user cancels, to stop whatever would ask again. */
  onCancel = () => {};

  /** @param {string} label @param {string} route */
  constructor(label, route) {
    this.label = label;
    this.route = route;
  }

  /** Whether the answer, or the error, is that of the newest question. */
  get isCurrent() {
    return this.#isSettled;
  }

  /** `null` asks nothing. An answer about one `subject`, such as a file, is never shown for another.
   * @param {unknown} question @param {unknown} [subject] */
  want(question, subject = null) {
    if (!isEqual(question, this.#wanted)) {
      if (question === null || !isEqual(subject, this.#subject)) {
        this.#abandon();
        [this.answer, this.error] = [null, ""];
      }
      [this.#wanted, this.#subject, this.#isSettled] = [question, subject, question === null];
      dismiss(this.route);
      clearTimeout(this.#timer);
      if (this.#running) this.#timer = window.setTimeout(() => this.#giveWay(), this.#patience);
    }
    if (!this.#isSettled && isOnline.get() && !this.#running) void this.#send();
  }

  #giveWay() {
    if (!this.#running || this.#running.question === this.#wanted) return;
    this.#patience *= 2;
    this.#abandon();
    refresh();
  }

  /** Stops the request under way, and drops the question that waits behind it. */
  cancel() {
    if (this.#isSettled) return;
    this.#abandon();
    [this.#isSettled, this.answer, this.error] = [true, null, "Cancelled."];
    notify(this.route, "info", `${this.label} was cancelled.`, ["Run again", () => this.#again()]);
    this.onCancel();
    refresh();
  }

  /** Takes an answer that came another way, to a question that is its own subject.
   * @param {unknown} question @param {T} answer */
  settle(question, answer) {
    this.#abandon();
    [this.#wanted, this.#subject, this.#isSettled] = [question, question, true];
    [this.answer, this.error] = [answer, ""];
  }

  #abandon() {
    this.#running?.controller.abort();
    this.#running = null;
  }

  async #send() {
    const running = { controller: new AbortController(), question: this.#wanted };
    this.#running = running;
    const asked = ask(this.label, this.route, running.question, running.controller);
    const [answer, error] = await asked.then(
      (found) => [found, null],
      (fault) => [null, fault],
    );
    if (this.#running !== running) return;
    if (error instanceof Cancelled) return this.cancel();
    this.#running = null;
    this.#patience = PATIENCE_MS;
    refresh();
    if (error instanceof Offline) return;
    this.#isSettled = running.question === this.#wanted;
    if (error && !this.#isSettled) return;
    this.answer = answer;
    this.error = error ? messageOf(error) : "";
  }

  #again() {
    dismiss(this.route);
    [this.#isSettled, this.error] = [false, ""];
    refresh();
  }
}
