// Light and dark: the system's choice, until the user makes one.

import { refresh } from "./store.js";

const system = matchMedia("(prefers-color-scheme: dark)");
const page = document.documentElement;

/** @type {string | null} */
let chosen = null;

function apply() {
  page.dataset.theme = chosen ?? (system.matches ? "dark" : "light");
  refresh();
}

export function startTheme() {
  try {
    chosen = localStorage.getItem("theme");
    addEventListener("pagehide", () => chosen && localStorage.setItem("theme", chosen));
  } catch {
    // With storage forbidden, the choice lasts as long as the page.
  }
  system.addEventListener("change", apply);
  apply();
}

export function toggleTheme() {
  chosen = page.dataset.theme === "dark" ? "light" : "dark";
  apply();
}

/** A `#rrggbb` of the theme as WebGL takes it. @param {string} name */
export function colour(name) {
  const text = getComputedStyle(page).getPropertyValue(`--${name}`).trim();
  return [1, 3, 5].map((at) => parseInt(text.slice(at, at + 2), 16) / 255);
}
