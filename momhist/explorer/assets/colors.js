/** The colour of each cell, and the legend that explains it. */

import { part } from "./dom.js";
import { rankText } from "./text.js";

/**
 * Return a colour for each shape, and show the matching legend.
 * @param {Results} results
 * @param {string} by
 */
export function colorCells({ shapes, palette }, by) {
  part("class-legend").hidden = by !== "letter";
  part("ramp-legend").hidden = by === "letter";
  if (by === "letter") return shapes.map((shape) => palette.fills[shape.letter]);

  if (by === "rank") {
    const reach = shapes.reduce((most, { rank }) => Math.max(most, Math.abs(rank ?? 0)), 1);
    const unranked = shapes.some(({ rank }) => rank === null) ? "; grey has no rank" : "";
    showRamp(palette.twoSided, `rank ${rankText(-reach)}`, rankText(reach) + unranked);
    return shapes.map(({ rank }) =>
      rank === null ? palette.fills.A : shade(palette.twoSided, (rank + reach) / (2 * reach)),
    );
  }
  const values = shapes.map((shape) => (by === "bins" ? shape.counts.length : shape.modes));
  const least = values.reduce((a, b) => Math.min(a, b));
  const most = values.reduce((a, b) => Math.max(a, b));
  const steps = Array.from({ length: most - least + 1 }, (_, i) =>
    shade(palette.rising, 0.05 + (0.95 * i) / (most - least || 1)),
  );
  showRamp(steps, `${least}`, `${most} ${by}`);
  return values.map((value) => steps[value - least]);
}

/**
 * @param {string[]} shades
 * @param {number} share
 */
const shade = (shades, share) => shades[Math.round(share * (shades.length - 1))];

/**
 * @param {string[]} shades
 * @param {string} low
 * @param {string} high
 */
function showRamp(shades, low, high) {
  const size = 100 / shades.length;
  const stops = shades.map((color, i) => `${color} ${i * size}% ${(i + 1) * size}%`);
  part("ramp").style.background = `linear-gradient(to right, ${stops})`;
  part("ramp-low").textContent = low;
  part("ramp-high").textContent = high;
}
