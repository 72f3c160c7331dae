/** Numbers as text. */

/**
 * @param {number | null} value
 * @param {number} digits
 */
export function numberText(value, digits = 4) {
  if (value === null) return "none";
  const whole = Math.abs(value) >= 10 ** digits && Math.abs(value) < 1e9;
  return `${whole ? Math.round(value) : Number(value.toPrecision(digits))}`.replaceAll("-", "−");
}

/**
 * @param {Sample} data
 * @param {number} place
 */
export function placeText(data, place) {
  const step = 10 ** -data.decimals;
  return numberText(Math.round(place / step) * step, 12);
}

/** @param {number} count */
export const countText = (count) => count.toLocaleString("en");

/** @param {Shape} shape */
export const countsText = (shape) => `(${shape.counts.join(", ")})`;

/** @param {number | null} rank */
export function rankText(rank) {
  if (!rank) return rank === null ? "none" : "0";
  return `${rank > 0 ? "+" : "−"}${countText(Math.abs(rank))}`;
}
