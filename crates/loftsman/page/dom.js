// Making elements. Text only ever goes in as text nodes, so a name from a file stays text.

/** @typedef {Record<string, string | number | boolean | null | undefined>} Attributes */
/** @typedef {Node | string} Child */

/** Sets those attributes that differ, which spares a repaint; `false` and `null` remove one.
 * @param {Element} element @param {Attributes} attributes */
export function set(element, attributes) {
  for (const name in attributes) {
    const value = attributes[name];
    const text = value === true ? "" : String(value);
    if (value === false || value == null) element.removeAttribute(name);
    else if (element.getAttribute(name) !== text) element.setAttribute(name, text);
  }
}

/** @param {Element} element @param {string} text */
export function setText(element, text) {
  if (element.textContent === text) return;
  // Changing the node that is there spares the element a new layout box.
  if (text && element.firstChild instanceof Text) element.firstChild.data = text;
  else element.textContent = text;
}

/** @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag @param {Attributes} [attributes] @param {Child[]} children */
export function html(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  set(element, attributes);
  element.append(...children);
  return element;
}

/** @template {keyof SVGElementTagNameMap} K
 * @param {K} tag @param {Attributes} [attributes] @param {Child[]} children */
export function svg(tag, attributes = {}, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  set(element, attributes);
  element.append(...children);
  return element;
}

/** Gives `parent` one child an item, keeping those that it has.
 * @template T
 * @param {Element} parent @param {readonly T[]} items @param {(index: number) => Element} make
 * @param {(child: Element, item: T, index: number) => void} update */
export function list(parent, items, make, update) {
  const children = [...parent.children];
  children.slice(items.length).forEach((child) => child.remove());
  items.forEach((item, i) => update(children[i] ?? parent.appendChild(make(i)), item, i));
}

/** Returns a function that calls `draw` only if its arguments differ from the last ones.
 * @param {() => void} draw @returns {(...inputs: unknown[]) => void} */
export function onChange(draw) {
  /** @type {unknown[] | undefined} */
  let last;
  return (...inputs) => {
    if (!inputs.every((input, i) => last && input === last[i])) draw();
    last = inputs;
  };
}

/** A number for people. @param {number} value */
export function figure(value, digits = 4) {
  const rounded = Number(value.toPrecision(digits));
  const isPlain = rounded === 0 || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e9);
  return isPlain ? String(rounded) : rounded.toExponential();
}

const COUNTS = new Intl.NumberFormat("en");

/** @param {number} value */
export const count = (value) => COUNTS.format(value);

/** @param {number} value @param {number} least @param {number} most */
export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

/** The nearest multiple of `step`, without stray last digits. @param {number} step @param {number} value */
export const roundTo = (step, value) => Number((step * Math.round(value / step)).toPrecision(15));
