// The files that stand in until the user opens a mesh or a volume.

import { keep } from "../files.js";
import { isOnline } from "../server.js";
import { refresh } from "../store.js";

/** A file in `examples`, fetched when first asked for. */
export class Example {
  /** @type {import("../document.js").Upload | null} */
  #upload = null;
  isCurrent = true;

  /** @param {string} name */
  constructor(name) {
    this.name = name;
  }

  /** `null` until it has come. */
  get() {
    if (!this.#upload && this.isCurrent && isOnline.get()) void this.#fetch();
    return this.#upload;
  }

  async #fetch() {
    this.isCurrent = false;
    try {
      this.#upload = await keep(await (await fetch(`examples/${this.name}`)).blob(), this.name);
    } catch {
      isOnline.set(false);
    }
    this.isCurrent = true;
    refresh();
  }
}
