/** Numbers as text. */

/**
 * @param {number | null} value
 * @param {number} digits
 */
export function numberText(value, digits = 4) {
  if (value === null) return "none";
  const size = Math.abs(value);
  const rounded =
    size >= 10 ** digits && size < 1e9 ? Math.round(value) : +value.toPrecision(digits);
  // Past a billion, zeros would stand for digits that were rounded away.
  const isLong = size >= Math.max(1e9, 10 ** digits);
  const text =
    size >= 1e4 && !isLong
      ? rounded.toLocaleString("en", { maximumSignificantDigits: 15 })
      : `${isLong ? rounded.toExponential() : rounded}`;
  return text.replace("e+", "e").replaceAll("-", "−");
}

/**
 * @param {Sample} data
 * @param {number} place
 */
export function placeText(data, place) {
  const step = 10 ** -data.decimals;
  return numberText(Math.round(place / step) * step, 12);
}

/**
 * The headings of an origin and a width as text. A date and a duration carry their own units.
 * @param {Sample} data
 */
export function binLabels({ calendar, zone, originLabel, widthLabel }) {
  return calendar ? [zone ? `origin (${zone})` : "origin", "width"] : [originLabel, widthLabel];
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

const COMPACT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 12 });

/**
 * Label an axis, with 500K and 1.5M if its numbers are large and that is short.
 * @param {number[]} values
 */
export function tickTexts(values) {
  const compact = values.map((value) => COMPACT.format(value + 0).replace("-", "−"));
  const isLarge = values.some((value) => Math.abs(value) >= 1e5);
  if (isLarge && compact.every((text) => text.length <= 5)) return compact;
  return values.map((value) => numberText(value, 12));
}
