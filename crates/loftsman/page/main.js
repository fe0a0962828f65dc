// The shell: the bar at the top, the three views, and keys and drops that work everywhere.

import { button, live, text, updateControls } from "./controls.js";
import { curveView } from "./curve/view.js";
import { html, set } from "./dom.js";
import { pickFiles, picker } from "./files.js";
import { help } from "./help.js";
import { icon } from "./icons.js";
import { morphView } from "./morph/view.js";
import { notices } from "./notices.js";
import { resume } from "./resume.js";
import { documentName, isGiven, isUnsaved, save } from "./saving.js";
import { attempt, isAttempting, isOnline, startHeartbeat } from "./server.js";
import { spaceView } from "./space/view.js";
import { look, part, redo, refresh, root, store, undo, watch } from "./store.js";
import { startTheme, toggleTheme } from "./theme.js";
import { open, replacements, startAfresh } from "./workspace.js";

/** @typedef {object} View
 * @property {"curve" | "morph" | "space"} name
 * @property {string} title
 * @property {HTMLElement} element
 * @property {{zoom: (factor: number) => void, fit: () => void}} camera
 * @property {() => void} update Asks for what the document needs, and draws what has come.
 * @property {() => boolean} isBusy
 * @property {(event: KeyboardEvent) => boolean} onKey Says whether the key was its own. */

/** @type {View[]} */
const views = [curveView(), morphView(), spaceView()];
const shown = part(root(look), "view");
const current = () => views.find(({ name }) => name === shown.get()) ?? views[0];

/** @param {View} view @param {number} index */
function tab({ name, title }, index) {
  const element = html(
    "button",
    { type: "button", title: `${title} (${index + 1})` },
    icon(name),
    title,
  );
  element.onclick = () => shown.set(name);
  return live(element, () => set(element, { "aria-current": shown.get() === name && "page" }));
}

function saveButton() {
  const element = button("Save", save, { kind: "primary", once: true });
  const title = () => `${isGiven(store.doc) ? "Save" : "Download"} ${documentName()} (Ctrl+S)`;
  return live(element, () => set(element, { title: title() }));
}

const bar = html(
  "header",
  { class: "bar" },
  html(
    "div",
    { class: "brand" },
    html("img", { src: "icon.svg", alt: "" }),
    html("h1", {}, "Loftsman"),
    text(documentName, "name"),
    text(() => (isUnsaved() ? "Unsaved" : ""), "badge"),
  ),
  html("nav", { "aria-label": "Views" }, ...views.map(tab)),
  html(
    "div",
    { class: "actions" },
    button("Undo", undo, { icon: "undo", keys: "Ctrl+Z", enabled: () => store.past.length }),
    button("Redo", redo, {
      icon: "redo",
      keys: "Ctrl+Shift+Z",
      enabled: () => store.future.length,
    }),
    button("Light or dark theme", toggleTheme, { icon: "theme" }),
    button("Keys", () => help.showModal(), { icon: "help", keys: "?" }),
    button("New", startAfresh, { once: true }),
    button("Open", pickFiles, { keys: "Ctrl+O" }),
    saveButton(),
  ),
);

const STOPPED =
  "The server has stopped. Your work is kept, and can still be saved. Run loftsman edit again to go on.";
const banner = html("p", { class: "banner", role: "alert", hidden: true }, STOPPED);
const main = html("main", {}, ...views.map(({ element }) => element));

let fitted = 0;

function update() {
  if (fitted !== replacements.get()) views.forEach(({ camera }) => camera.fit());
  fitted = replacements.get();
  for (const view of views) set(view.element, { hidden: view !== current() });
  current().update();
  updateControls(document.body);
  set(main, { "aria-busy": String(current().isBusy() || isAttempting()) });
  set(banner, { hidden: isOnline.get() });
  const title = `${documentName()} – Loftsman`;
  if (document.title !== title) document.title = title;
}

/** The control that has the focus only because it was clicked. @type {Element | null} */
let clicked = null;

/** Space works a control that was reached by Tab, unless that would change nothing.
 * @param {Element} control */
const takesSpace = (control) =>
  control !== clicked &&
  control.matches("button, input:not([type=range])") &&
  !control.matches("[aria-current], [aria-pressed=true]");

/** @param {KeyboardEvent} event @returns {(() => unknown) | undefined} */
function commandOf(event) {
  const target = /** @type {HTMLElement} */ (event.target);
  const [key, isText] = [event.key.toLowerCase(), target.matches("input[type=text]")];
  if (event.ctrlKey || event.metaKey) {
    /** @type {Record<string, () => unknown>} */
    const chords = {
      s: save,
      o: pickFiles,
      ...(!isText && { z: event.shiftKey ? redo : undo, y: redo }),
    };
    return chords[key];
  }
  const isForControl = key.startsWith("arrow")
    ? target.matches("input")
    : key === " " && takesSpace(target);
  if (isText || isForControl || target.matches("select") || help.open) return undefined;
  const { camera, onKey } = current();
  const zoomIn = () => camera.zoom(1.25);
  /** @type {Record<string, () => void>} */
  const commands = {
    "+": zoomIn,
    "=": zoomIn,
    "-": () => camera.zoom(0.8),
    f: () => camera.fit(),
    "?": () => help.showModal(),
  };
  views.forEach(({ name }, index) => (commands[index + 1] = () => shown.set(name)));
  return commands[key] ?? (!event.altKey && onKey(event) ? refresh : undefined);
}

function listen() {
  addEventListener("pointerup", () => (clicked = document.activeElement));
  addEventListener("keydown", (event) => {
    if (event.key === "Tab") clicked = null;
    const command = commandOf(event);
    if (command) event.preventDefault();
    command?.();
  });
  const take = (/** @type {FileList | null | undefined} */ list) => {
    const files = [...(list ?? [])];
    if (files.length) void attempt(() => open(files));
  };
  picker.onchange = () => {
    take(picker.files);
    picker.value = "";
  };
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    main.classList.add("dropping");
  });
  addEventListener("dragleave", () => main.classList.remove("dropping"));
  addEventListener("drop", (event) => {
    event.preventDefault();
    main.classList.remove("dropping");
    take(event.dataTransfer?.files);
  });
}

startTheme();
document.body.append(notices);
await resume();
main.append(notices);
document.body.append(bar, banner, main, help, picker);
watch(update);
update();
listen();
startHeartbeat();
