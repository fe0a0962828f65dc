// Errors, warnings and progress, shown over the stage. Each has a key, and replaces its forerunner.

import { html, set, setText } from "./dom.js";
import { icon } from "./icons.js";

/** @typedef {[label: string, act: () => unknown]} Action */

export const notices = html("div", { class: "notices" });

/** @type {Map<string, HTMLElement>} */
const shown = new Map();

/** How long good news stays. */
const BRIEF_MS = 4000;

/** @param {string} key */
export function dismiss(key) {
  shown.get(key)?.remove();
  shown.delete(key);
}

/** @param {string} key @param {HTMLElement} notice */
function show(key, notice) {
  dismiss(key);
  shown.set(key, notices.appendChild(notice));
}

/** @param {string} label @param {() => void} act */
function actionButton(label, act) {
  const button = html("button", { type: "button" }, label);
  button.onclick = act;
  return button;
}

/** @param {string} key @param {"error" | "warning" | "info"} kind @param {string} text
 * @param {Action[]} actions */
export function notify(key, kind, text, ...actions) {
  const close = html(
    "button",
    { type: "button", class: "plain", "aria-label": "Dismiss" },
    icon("close"),
  );
  close.onclick = () => dismiss(key);
  const attributes = { class: `notice ${kind}`, role: kind === "error" ? "alert" : "status" };
  const buttons = actions.map((action) => actionButton(...action));
  const notice = html("div", attributes, html("p", {}, text), ...buttons, close);
  show(key, notice);
  if (kind === "info" && !actions.length) setTimeout(() => notice.remove(), BRIEF_MS);
}

/** Shows a bar, and returns the function that moves it.
 * @param {string} key @param {string} label @param {() => void} cancel */
export function showProgress(key, label, cancel) {
  const [text, bar] = [html("p", {}, label), html("progress", { "aria-label": label })];
  show(
    key,
    html(
      "div",
      { class: "notice work", role: "status" },
      text,
      bar,
      actionButton("Cancel", cancel),
    ),
  );
  return (/** @type {{stage?: string, fraction?: number}} */ { stage, fraction }) => {
    setText(text, stage ? `${label}: ${stage}` : label);
    set(bar, { value: fraction || null });
  };
}
