/** The map's ticks and labels. */

import { html, part } from "./dom.js";
import { numberText } from "./text.js";

/** @import { Camera } from "./camera.js" */

/** @param {number} least */
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((multiple) => multiple * power >= least) ?? 10);
}

/**
 * Return at most about `most` round numbers from `low` to `high`.
 * @param {number} low
 * @param {number} high
 * @param {number} most
 */
export function roundTicks(low, high, most) {
  return multiplesBetween(low, high, roundStep((high - low) / Math.max(most, 2)));
}

/**
 * @param {number} low
 * @param {number} high
 * @param {number} step
 */
export function multiplesBetween(low, high, step) {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

/**
 * Return round widths that lie about evenly on the reciprocal scale.
 * @param {Box} box
 * @param {number} span
 * @param {number} count
 */
function reciprocalTicks({ bottom, top }, span, count) {
  const gap = (top - bottom) / count;
  const widths = Array.from({ length: count }, (_, i) => {
    const height = bottom + (i + 0.5) * gap;
    const step = roundStep((span * gap) / height ** 2 / 6);
    return Math.round(-span / height / step) * step;
  });
  return [...new Set(widths)];
}

/**
 * @param {Camera} camera
 * @param {Sample} data
 * @param {HTMLElement} canvas
 */
export function drawAxes({ box, isPlane }, { low, span, originLabel, widthLabel }, canvas) {
  const { left, right, bottom, top } = box;
  const [zero, unit] = isPlane ? [low, span] : [0, 1];
  const rows = Math.max(2, Math.round(canvas.clientHeight / 50));
  const origins = roundTicks(zero + unit * left, zero + unit * right, canvas.clientWidth / 85);
  const widths = isPlane
    ? roundTicks(span * bottom, span * top, rows)
    : reciprocalTicks(box, span, rows);

  placeTicks("x-ticks", "left", origins, (t) => ((t - zero) / unit - left) / (right - left));
  placeTicks(
    "y-ticks",
    "top",
    widths,
    (h) => (top - (isPlane ? h / span : -span / h)) / (top - bottom),
  );
  const digits = Math.max(4, ...widths.map((width) => numberText(width, 13).length));
  part("chart").style.setProperty("--digits", `${digits}`);
  part("x-label").textContent = isPlane ? originLabel : "origin, in widths from the least value";
  part("y-label").textContent = isPlane ? widthLabel : `${widthLabel}, reciprocal scale`;
}

/**
 * @param {string} id
 * @param {string} side
 * @param {number[]} values
 * @param {(value: number) => number} shareOf
 */
function placeTicks(id, side, values, shareOf) {
  const ticks = values
    .filter((value) => Math.abs(shareOf(value) - 0.5) < 0.501)
    .map((value) =>
      html("span", { style: `${side}: ${100 * shareOf(value)}%` }, numberText(value, 13)),
    );
  part(id).replaceChildren(...ticks);
}
