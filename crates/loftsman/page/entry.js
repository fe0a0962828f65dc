// Typing in a number box. What is typed reaches the value that it was typed for, or else stays as a
// visible mistake that holds back every export.

import { figure, html, set } from "./dom.js";
import { dismiss, notify } from "./notices.js";
import { readNumber } from "./numerals.js";
import { refresh } from "./store.js";

/** @typedef {object} Extras
 * @property {() => string} [empty] What an empty box shows. With this, it stands for `null`.
 * @property {() => string} [of] Names the selection, for a box that follows it. */
/** @typedef {import("./numerals.js").Range & Extras} Rules */
/** @typedef {{title: string, text: string, objection: string, kept: string}} Mistake */

/** By the key of their notice. @type {Map<string, Mistake>} */
const mistakes = new Map();

/** The box with text that has not been taken in yet. @type {Entry | null} */
let typing = null;
let boxes = 0;

/** Takes in what is being typed, as leaving the box would. */
export const finishTyping = () => typing?.finish();

/** @param {string} key */
function forget(key) {
  if (!mistakes.delete(key)) return;
  dismiss(key);
  if (!mistakes.size) dismiss("held back");
  refresh();
}

/** For when another document takes the place of the one that was typed in. */
export function forgetTyping() {
  typing = null;
  [...mistakes.keys()].forEach(forget);
}

/** @param {Mistake} mistake @param {string} key */
function announce({ title, text, objection, kept }, key) {
  notify(key, "error", `${title} cannot be ${text.trim() ? `“${text}”` : "empty"}. ${objection}`, [
    kept ? `Keep ${kept}` : "Leave it empty",
    () => forget(key),
  ]);
}

/** The boxes that hold mistakes, in words; empty if there are none. */
export const mistakenBoxes = () => [...mistakes.values()].map(({ title }) => title).join(", ");

/** Whether every box shows the value that a file would get. If not, the user is told. */
export function mayExport() {
  finishTyping();
  mistakes.forEach(announce);
  if (mistakes.size)
    notify("held back", "error", `Nothing was exported: mend ${mistakenBoxes()} first.`);
  return !mistakes.size;
}

export class Entry {
  #serial = boxes++;
  /** The key under which the typing began. */
  #typedFor = "";
  /** The values that Enter has replaced since the box got the focus. @type {(number | null)[]} */
  #replaced = [];
  /** The texts that Ctrl+Z took back. @type {string[]} */
  #undone = [];

  /** @param {string} label @param {import("./store.js").Binding<any>} binding @param {Rules} rules */
  constructor(label, binding, rules) {
    this.label = label;
    this.binding = binding;
    this.rules = rules;
    const attributes = { type: "text", "aria-label": label, autocomplete: "off" };
    this.input = html("input", { ...attributes, inputmode: "decimal", spellcheck: "false" });
    this.input.addEventListener("focus", () => {
      [this.#replaced, this.#undone] = [[], []];
      this.input.select();
    });
    this.input.addEventListener("input", () => {
      this.#undone = [];
      this.#begin();
    });
    this.input.addEventListener("blur", () => this.finish());
    this.input.addEventListener("keydown", (event) => this.#onKey(event));
  }

  get #key() {
    return `box ${this.#serial} ${this.rules.of?.() ?? ""}`;
  }

  get #valueAsText() {
    const value = this.binding.get();
    return value == null ? "" : figure(value, 9);
  }

  #begin() {
    [typing, this.#typedFor] = [this, this.#key];
  }

  /** Brings the box up to date, unless it is being typed in. */
  show() {
    const [{ input }, key, text] = [this, this.#key, this.#valueAsText];
    if (typing === this && this.#typedFor !== key) typing = null;
    // A slider, a drag or undo has given the value anew.
    if (mistakes.get(key)?.kept !== text) forget(key);
    const mistake = mistakes.get(key);
    set(input, { placeholder: this.rules.empty?.(), "aria-invalid": mistake && "true" });
    if (typing !== this && input.value !== (mistake?.text ?? text))
      input.value = mistake?.text ?? text;
  }

  finish() {
    if (typing !== this) return;
    typing = null;
    if (this.#typedFor !== this.#key) return;
    const [{ label, rules, binding }, key, text] = [this, this.#key, this.input.value];
    const value = rules.empty && !text.trim() ? null : readNumber(text, rules);
    if (typeof value === "string") {
      const name = label.replace(/ value$/, "");
      const title = rules.of ? `${name} of ${rules.of()}` : name;
      const mistake = { title, text, objection: value, kept: this.#valueAsText };
      mistakes.set(key, mistake);
      announce(mistake, key);
    } else {
      forget(key);
      this.#replaced.push(binding.get() ?? null);
      binding.set(value);
    }
    refresh();
  }

  /** Goes back to the document's value, and says whether the box showed anything else. */
  #revert() {
    const differed = typing === this || mistakes.has(this.#key);
    typing = null;
    forget(this.#key);
    return differed;
  }

  /** The browser's own undo runs through all boxes, and so into those of another selection. */
  #undo() {
    if (!this.#revert()) {
      if (!this.#replaced.length) return;
      this.binding.set(this.#replaced.pop());
    }
    this.#undone.push(this.input.value);
  }

  #redo() {
    const text = this.#undone.pop();
    if (text === undefined) return;
    this.input.value = text;
    this.#begin();
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const chord = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
    if (chord === "y" || (chord === "z" && event.shiftKey)) this.#redo();
    else if (chord === "z") this.#undo();
    else if (event.key === "Enter") this.finish();
    else if (event.key !== "Escape") return;
    else if (!this.#revert()) return this.input.blur();
    event.preventDefault();
    this.show();
    this.input.select();
  }
}

/** A press changes the selection before the box loses the focus, which would be too late.
 * @param {PointerEvent} press */
function onPress({ target, pointerId }) {
  if (!typing || target === typing.input) return;
  // The new value may move the controls, and the click must still reach the one that was pressed.
  if (target instanceof Element) target.closest("button, input")?.setPointerCapture(pointerId);
  finishTyping();
}

addEventListener("pointerdown", onPress, true);
