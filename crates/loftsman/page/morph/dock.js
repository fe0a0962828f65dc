// Under the morph's stage: the row of control shapes, the strip of in-betweens, and t.

import { SHARE, button, live, row, slider, text } from "../controls.js";
import { clamp, figure, html, list, set, setText } from "../dom.js";
import { icon } from "../icons.js";
import { drag } from "../pointer.js";
import { store } from "../store.js";
import { outline, ownOutline, thumbnail } from "./drawing.js";

/** @typedef {import("./view.js").Model} Model */

/** The time from one end to the other. */
const PLAY_MS = 2500;
/** The most that t moves from one frame to the next, however long a frame takes. */
const LONGEST_STEP = 0.1;

/** @param {Element} parent @param {string} d */
const setThumbnail = (parent, d) =>
  parent.querySelectorAll("path").forEach((path) => set(path, { d }));

/** @param {Model} model */
function chips(model) {
  const element = html("div", { class: "chips", role: "group", "aria-label": "Control shapes" });
  const make = (/** @type {number} */ index) => {
    const chip = html(
      "button",
      { type: "button", title: "Drag to reorder" },
      thumbnail(),
      html("span"),
    );
    chip.onclick = () => model.selected.set(index);
    chip.onpointerdown = (press) => {
      model.selected.set(index);
      // Measured once: chips differ in width, and would otherwise swap back and forth.
      const lefts = [...element.children].map((other) => other.getBoundingClientRect().left);
      drag(element, press, ({ clientX }) =>
        model.reorder(
          Math.max(
            0,
            lefts.findLastIndex((left) => left < clientX),
          ),
        ),
      );
    };
    return chip;
  };
  return live(element, () =>
    list(element, model.morph.get().controls, make, (chip, { name, shape }, i) => {
      set(chip, { "aria-pressed": String(i === model.selected.get()) });
      setThumbnail(chip, ownOutline(shape));
      setText(chip.children[1], `A${i} ${name}`);
    }),
  );
}

/** @param {Model} model */
function strip(model) {
  const element = html("div", { class: "strip", role: "group", "aria-label": "In-betweens" });
  /** @type {unknown} */
  let drawn;
  return live(element, () => {
    const frames = model.strip.answer?.frames ?? [];
    const last = frames.length - 1;
    const radius = Math.max(
      ...frames.flatMap(({ bounds: [low, high] }) => [0, 1].map((a) => (high[a] - low[a]) / 2)),
    );
    const make = (/** @type {number} */ i) => {
      const cell = html(
        "button",
        { type: "button", "aria-label": `Go to t = ${i / last}` },
        thumbnail(),
      );
      cell.onclick = () => model.t.set(i / last);
      return cell;
    };
    list(element, frames, make, (cell, { shape, bounds: [low, high] }, i) => {
      set(cell, {
        "aria-pressed": String(model.isOnPath() && i === Math.round(model.t.get() * last)),
      });
      if (frames !== drawn)
        setThumbnail(
          cell,
          outline(
            shape,
            radius,
            [0, 1].map((a) => (low[a] + high[a]) / 2),
          ),
        );
    });
    drawn = frames;
  });
}

/** Runs t to and fro while the morph plays, and waits for each frame. @param {Model} model */
function playButton({ isPlaying, t, frame }) {
  let [wasPlaying, request] = [false, 0];
  const play = () => {
    let [phase, last] = [t.get(), performance.now()];
    const step = () => {
      if (store.doc.view !== "morph") return isPlaying.set(false);
      request = requestAnimationFrame(step);
      if (!frame.isCurrent) return;
      const now = performance.now();
      [phase, last] = [(phase + Math.min((now - last) / PLAY_MS, LONGEST_STEP)) % 2, now];
      t.set(Number(clamp(1 - Math.abs(1 - phase), 0, 1).toFixed(3)));
    };
    request = requestAnimationFrame(step);
  };
  const element = button("Play", () => isPlaying.set(!isPlaying.get()), {
    icon: "play",
    kind: "primary",
    keys: "Space",
  });
  return live(element, () => {
    if (wasPlaying === isPlaying.get()) return;
    wasPlaying = isPlaying.get();
    element.replaceChildren(icon(wasPlaying ? "pause" : "play"));
    set(element, { "aria-label": wasPlaying ? "Pause" : "Play" });
    cancelAnimationFrame(request);
    if (wasPlaying) play();
  });
}

/** @param {Model} model */
export function morphDock(model) {
  const scrubbed = {
    get: model.t.get,
    set(/** @type {number} */ t) {
      model.isPlaying.set(false);
      model.t.set(t);
    },
  };
  const scrubber = slider("t", scrubbed, () => [0, 1], SHARE);
  // A box cannot be typed in while its value runs.
  scrubber.lastChild?.addEventListener("focus", () => model.isPlaying.set(false));
  return html(
    "div",
    { class: "dock" },
    chips(model),
    strip(model),
    row(
      playButton(model),
      scrubber,
      text(() => `Area ${model.frame.answer ? figure(model.frame.answer.area, 5) : "–"}`),
    ),
  );
}
