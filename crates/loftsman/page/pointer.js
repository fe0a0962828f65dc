// Following a pointer from press to release.

import { beginGesture, endGesture } from "./store.js";

/** A press that moves fewer pixels than this is a click. */
const SLOP = 3;

/** Where an event is within an element. @param {Element} element @param {MouseEvent} event */
export function within(element, event) {
  const box = element.getBoundingClientRect();
  return [event.clientX - box.left, event.clientY - box.top];
}

/** All edits until the release are one step of the history.
 * @param {Element} element @param {PointerEvent} press
 * @param {(event: PointerEvent, dx: number, dy: number) => void} move Given the way since the last call.
 * @param {() => void} [click] */
export function drag(element, press, move, click) {
  const listening = new AbortController();
  let last = press;
  /** @param {string} type @param {(event: PointerEvent) => void} handle */
  const on = (type, handle) => {
    const ofThisPointer = (/** @type {any} */ event) =>
      event.pointerId === press.pointerId && handle(event);
    element.addEventListener(type, ofThisPointer, { signal: listening.signal });
  };
  element.setPointerCapture(press.pointerId);
  beginGesture();
  on("pointermove", (event) => {
    const [dx, dy] = [event.clientX - last.clientX, event.clientY - last.clientY];
    if (last === press && Math.hypot(dx, dy) < SLOP) return;
    last = event;
    move(event, dx, dy);
  });
  for (const type of ["pointerup", "pointercancel", "lostpointercapture"]) {
    on(type, () => {
      listening.abort();
      if (last === press && type === "pointerup") click?.();
      endGesture();
    });
  }
}

/** The factor by which a turn of the wheel, or a pinch, zooms. @param {WheelEvent} event */
export const wheelZoom = (event) =>
  Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : event.ctrlKey ? 0.006 : 0.0015));

/** The way of an arrow key, with y up. @type {Record<string, number[] | undefined>} */
export const ARROWS = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

/** What the pressed handle is, and its number. @param {Event} event */
export function handleOf({ target }) {
  const handle = target instanceof Element ? target.closest("[data-handle]") : null;
  return {
    kind: handle?.getAttribute("data-handle"),
    index: Number(handle?.getAttribute("data-index")),
  };
}
