// Reading a number as people type it, and never as another one.

import { figure } from "./dom.js";

/** @typedef {{least?: number, most?: number, positive?: boolean, whole?: boolean}} Range */

const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
/** One comma before three digits is a decimal sign in some countries, and parts thousands in others. */
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2},\d{3}$/;
const GROUPED_BY_COMMAS = /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/;
const GROUPED_BY_POINTS = /^[+-]?[1-9]\d{0,2}(\.\d{3})+,\d*$/;

/** @param {string} text */
function withDecimalPoint(text) {
  if (GROUPED_BY_COMMAS.test(text)) return text.replaceAll(",", "");
  return (GROUPED_BY_POINTS.test(text) ? text.replaceAll(".", "") : text).replace(",", ".");
}

/** The number, or else what to tell the user. @param {string} typed @param {Range} range
 * @returns {number | string} */
export function readNumber(typed, { least = -1e29, most = 1e29, positive, whole }) {
  const text = typed.trim().replaceAll("−", "-");
  if (AMBIGUOUS.test(text)) {
    const [large, small] = ["", "."].map((sign) => Number(text.replace(",", sign)));
    return `Is that ${large} or ${small}? Type one of these.`;
  }
  const plain = withDecimalPoint(text);
  if (!PLAIN.test(plain))
    return /\d\s*[a-zµ°"%]/i.test(text) ? "Type a number alone, with no unit." : "Type a number.";
  const value = Number(plain);
  if (whole && !Number.isInteger(value)) return "Type a whole number.";
  if (positive && value <= 0) return "Type a number above 0.";
  if (value < least) return `Type ${figure(least, 9)} or more.`;
  return value > most ? `Type ${figure(most, 9)} or less.` : value;
}
