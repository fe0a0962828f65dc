// Files in and out of the browser. Their content is kept by its hash, which documents refer to.

import { html } from "./dom.js";

/** @typedef {import("./document.js").Upload} Upload */

const MEBIBYTE = 2 ** 20;

/** The server's limit on a body. */
const MAX_FILE = 384 * MEBIBYTE;

/** @type {Map<string, Blob>} */
export const contents = new Map();

/** Takes a copy, so that it does not matter what becomes of the file on disk.
 * @param {Blob} blob @param {string} name @returns {Promise<Upload>} */
export async function keep(blob, name) {
  if (blob.size > MAX_FILE) {
    throw new Error(
      `${name}: over the editor's limit of ${MAX_FILE / MEBIBYTE} MiB; use the command line`,
    );
  }
  const bytes = await blob.arrayBuffer();
  const hash = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
  const id = Array.from(hash, (byte) => byte.toString(16).padStart(2, "0")).join("");
  if (!contents.has(id)) contents.set(id, new Blob([bytes]));
  return { id, name };
}

/** @param {Upload} upload */
export function contentOf({ id, name }) {
  const blob = contents.get(id);
  if (!blob) throw new Error(`${name}: the browser no longer has this file; open it again`);
  return blob;
}

/** Refuses to make a document that could not be opened again. @param {number} bytes */
export function checkDocumentSize(bytes) {
  if (bytes <= MAX_FILE) return;
  throw new Error(
    `With its files the document would be over ${MAX_FILE / MEBIBYTE} MiB, so it was not saved.`,
  );
}

/** @param {Blob} blob @returns {Promise<string>} */
export function toBase64(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(",")[1] ?? "");
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(blob);
  });
}

/** @param {string} text */
export function fromBase64(text) {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
  return new Blob([bytes]);
}

/** @param {string} name */
export const stem = (name) => name.replace(/\.[^.]*$/, "");

/** @param {BlobPart} content @param {string} name */
export function download(content, name) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Lets the user pick files, which then go the way of dropped ones. */
export const picker = html("input", { type: "file", multiple: true, hidden: true });

export function pickFiles(accept = "") {
  picker.accept = accept;
  picker.click();
}
