// Labelled controls that follow a binding.

import { figure, html, list, set, setText } from "./dom.js";
import { Entry } from "./entry.js";
import { icon } from "./icons.js";
import { beginGesture, endGesture } from "./store.js";

/** @template T @typedef {import("./store.js").Binding<T>} Binding */
/** @typedef {import("./dom.js").Child} Child */
/** @typedef {import("./entry.js").Rules} Rules */
/** @typedef {[value: string, label: string][]} Options */

/** How each control brings itself up to date. @type {WeakMap<Element, () => void>} */
const updates = new WeakMap();

/** @template {Element} E @param {E} element @param {() => void} update */
export function live(element, update) {
  updates.set(element, update);
  set(element, { "data-live": true });
  return element;
}

/** Updates the controls below `parent`, but for hidden ones, whose bindings may lead nowhere.
 * @param {Element} parent */
export function updateControls(parent) {
  for (const element of parent.querySelectorAll("[data-live]")) {
    if (!element.parentElement?.closest("[hidden]")) updates.get(element)?.();
  }
}

/** @param {() => unknown} isShown @param {Child[]} children */
export function when(isShown, ...children) {
  const group = html("div", { class: "group" }, ...children);
  return live(group, () => set(group, { hidden: !isShown() }));
}

/** @param {Child} title @param {Child[]} children */
export const section = (title, ...children) =>
  html("section", {}, html("h2", {}, title), ...children);

/** @param {Child[]} children */
export const row = (...children) => html("div", { class: "row" }, ...children);

/** A paragraph that is there only while it has something to say. @param {() => string} get */
export function text(get, kind = "note") {
  const paragraph = html("p", { class: kind, role: kind === "fault" ? "alert" : null });
  return live(paragraph, () => setText(paragraph, get()));
}

/** @param {string} label @param {() => void} act
 * @param {{icon?: import("./icons.js").Icon, keys?: string, kind?: string, enabled?: () => unknown,
 *   once?: boolean}} [options] With `once`, a double click counts as one. */
export function button(label, act, { icon: picture, keys, kind, enabled, once } = {}) {
  const title = keys ? `${label} (${keys})` : picture && label;
  const attributes = {
    type: "button",
    class: kind ?? (picture && "plain"),
    title,
    "aria-label": picture && label,
  };
  const element = html("button", attributes, picture ? icon(picture) : label);
  element.onclick = ({ detail }) => {
    if (!once || detail < 2) act();
  };
  return enabled ? live(element, () => set(element, { disabled: !enabled() })) : element;
}

/** One button a format.
 * @param {string} what @param {Options} formats @param {(extension: string) => void} write */
export function exportButtons(what, formats, write) {
  const buttons = formats.map(([extension, label]) => {
    const element = button(label, () => write(extension), { once: true });
    set(element, { "aria-label": `Export ${what} as ${label}` });
    return element;
  });
  return row(...buttons);
}

/** The same, where no heading says what the buttons do. @type {typeof exportButtons} */
export function exportRow(what, formats, write) {
  const buttons = exportButtons(what, formats, write);
  buttons.prepend(html("p", { class: "note lead" }, "Export"));
  return buttons;
}

/** @param {{zoom: (factor: number) => void, fit: () => void}} camera */
export const zoomButtons = (camera) =>
  html(
    "div",
    { class: "tools" },
    button("Zoom out", () => camera.zoom(0.8), { icon: "minus", keys: "-" }),
    button("Zoom in", () => camera.zoom(1.25), { icon: "plus", keys: "+" }),
    button("Fit", () => camera.fit(), { icon: "fit", keys: "F" }),
  );

/** @param {string} label @param {Binding<boolean>} binding */
export function toggle(label, binding) {
  const input = html("input", { type: "checkbox", role: "switch" });
  input.onchange = () => binding.set(input.checked);
  const element = html("label", { class: "toggle" }, label, input);
  return live(element, () => (input.checked = binding.get()));
}

/** @param {string} label @param {Binding<any>} binding @param {Rules} rules */
function numberInput(label, binding, rules) {
  const entry = new Entry(label, binding, rules);
  return live(entry.input, () => entry.show());
}

/** @param {string} label @param {Binding<number> | Binding<number | null>} binding
 * @param {Rules & {unit?: string | (() => string), short?: string}} [options] */
export function number(label, binding, options = {}) {
  const [{ unit }, suffix] = [options, html("span")];
  live(suffix, () => setText(suffix, typeof unit === "function" ? unit() : (unit ?? "")));
  return html(
    "label",
    { class: "number" },
    html("span", {}, options.short ?? label),
    numberInput(label, binding, options),
    ...(unit ? [suffix] : []),
  );
}

const SLIDER_STEPS = 1000;

/** A slider, and a box that takes any value in `range`.
 * @param {string} label @param {Binding<number>} binding @param {() => number[]} ends
 * @param {Rules & {logarithmic?: boolean}} [range] */
export function slider(label, binding, ends, range = {}) {
  const input = html("input", { type: "range", max: SLIDER_STEPS, "aria-label": label });
  const scaled = range.logarithmic ? Math.log : Number;
  // Held through a drag, since the ends may follow the value.
  let [low, high] = [0, 1];
  input.onpointerdown = () => {
    const listening = new AbortController();
    const release = () => {
      listening.abort();
      endGesture();
    };
    beginGesture();
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, release, listening);
  };
  input.oninput = () => {
    const value = low + ((high - low) * input.valueAsNumber) / SLIDER_STEPS;
    const digits = 4 + Math.ceil(Math.log10(Math.max(1, Math.abs(value) / (high - low))) || 0);
    binding.set(
      Number(
        range.logarithmic
          ? Math.exp(value).toPrecision(3)
          : value.toPrecision(Math.min(digits, 17)),
      ),
    );
  };
  live(input, () => {
    [low, high] = ends().map((end) => scaled(end));
    const step = Math.round((SLIDER_STEPS * (scaled(binding.get()) - low)) / (high - low)) || 0;
    // The value is rounded, which must not pull the thumb back from a step by key.
    if (Math.abs(step - input.valueAsNumber) > 1) input.value = String(step);
    set(input, { "aria-valuetext": figure(binding.get()) });
    input.style.setProperty("--share", `${(100 * input.valueAsNumber) / SLIDER_STEPS}%`);
  });
  return html(
    "div",
    { class: "slider" },
    html("span", {}, label),
    input,
    numberInput(`${label} value`, binding, range),
  );
}

export const SHARE = { least: 0, most: 1 };

let groups = 0;

/** A row of buttons, of which one is chosen.
 * @param {string} label @param {Binding<string>} binding @param {Options} options */
export function segments(label, binding, options) {
  const name = `group-${groups++}`;
  const choices = options.map(([value, title]) => {
    const input = html("input", { type: "radio", name, value });
    input.onchange = () => binding.set(value);
    return html(
      "label",
      {},
      live(input, () => (input.checked = binding.get() === value)),
      html("span", {}, title),
    );
  });
  return html("div", { class: "segments", role: "radiogroup", "aria-label": label }, ...choices);
}

/** @param {string} label @param {Binding<string>} binding @param {() => Options} options */
export function select(label, binding, options) {
  const menu = html("select", { "aria-label": label });
  menu.onchange = () => binding.set(menu.value);
  return live(html("label", { class: "select" }, label, menu), () => {
    list(
      menu,
      options(),
      () => html("option"),
      (option, [value, title]) => {
        set(option, { value });
        setText(option, title);
      },
    );
    if (menu.value !== binding.get()) menu.value = binding.get();
  });
}

/** A table whose rows are each a heading and its values.
 * @param {string} label @param {() => {cells: string[], kind?: string}[]} rows */
export function facts(label, rows) {
  const body = html("tbody");
  const cell = (/** @type {number} */ index) => (index ? html("td") : html("th", { scope: "row" }));
  return live(html("table", { class: "facts", "aria-label": label }, body), () =>
    list(
      body,
      rows(),
      () => html("tr"),
      (line, { cells, kind }) => {
        set(line, { class: kind });
        list(line, cells, cell, (element, content) => setText(element, content));
      },
    ),
  );
}
