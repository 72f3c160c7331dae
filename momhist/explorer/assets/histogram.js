/** The bars of the shape that is shown, over the data's rug and both sets of moments. */

import { roundTicks } from "./axes.js";
import { dateTicks } from "./dates.js";
import { find, svg } from "./dom.js";
import { tickTexts } from "./text.js";

/** @import { Store } from "./store.js" */

// In pixels: the room over the bars, and the rows under them, measured from their base.
const [HEADROOM, RUG, DATA_MOMENTS, OWN_MOMENTS, AXIS, LABELS] = [16, 3, 21, 30, 39, 54];
const DIGIT_WIDTH = 7;

/** @param {Store} store */
export function bindHistogram(store) {
  const chart = find("histogram", SVGSVGElement);
  const draw = () => drawHistogram(chart, store);
  new ResizeObserver(draw).observe(chart);
  store.watch(["selected", "hovered", "pointer"], draw);
}

/**
 * @param {SVGSVGElement} chart
 * @param {Store} store
 */
function drawHistogram(chart, store) {
  const { data } = store.results;
  const { shape, bins } = store.shown;
  const { counts } = shape;
  const { width, height } = chart.getBoundingClientRect();
  if (!width) return;
  // The data holds still for all but the widest bins, so the eye can follow the edges.
  const left = Math.min(data.low - 0.22 * data.span, bins.origin);
  const right = Math.max(data.low + 1.22 * data.span, bins.origin + counts.length * bins.width);
  const [base, tallest] = [height - LABELS - 2, Math.max(...counts)];
  /** @param {number} place */
  const x = (place) => ((place - left) / (right - left)) * width;
  /** @param {number} count */
  const y = (count) => base - (count / tallest) * (base - HEADROOM);

  const barWidth = x(left + bins.width);
  const gap = Math.min(1.5, barWidth / 8);
  const hasRoom = barWidth > DIGIT_WIDTH * `${tallest}`.length;
  const marks = counts.flatMap((count, k) => {
    const start = x(bins.origin + k * bins.width);
    const bar = svg("rect", {
      x: start + gap / 2,
      y: y(count),
      width: barWidth - gap,
      height: base - y(count),
    });
    const label = svg(
      "text",
      { class: "count", x: start + barWidth / 2, y: y(count) - 4 },
      `${count}`,
    );
    return hasRoom ? [bar, label] : [bar];
  });

  const { pointer } = store.state;
  if (pointer) {
    const step = -data.span / pointer[1];
    const origin = data.low + pointer[0] * step;
    const tops = counts.map((count, k) => `V${y(count)}H${x(origin + (k + 1) * step)}V${base}`);
    marks.push(svg("path", { class: "pointed", d: `M${x(origin)} ${base}${tops.join("")}` }));
  }

  const rug = data.rug.map(([place, length]) => `M${x(place)} ${base + RUG}v${3 + 8 * length}`);
  const rugWeight = Math.min(1.3, 12 / Math.sqrt(rug.length));
  /** @type {(moments: Moments, row: number) => string} */
  const whisker = ({ mean, std }, row) =>
    `M${x(mean - std)} ${base + row}H${x(mean + std)}M${x(mean)} ${base + row}`;
  const reach = Math.max(...[data.moments, bins].map(({ mean, std }) => x(mean + std)));
  marks.push(
    svg("path", { d: rug.join(""), "stroke-width": rugWeight }),
    svg("path", {
      class: "data",
      d: `${whisker(data.moments, DATA_MOMENTS)}m-3 0a3 3 0 1 0 0-.1z`,
    }),
    svg("path", {
      class: "own",
      d: `${whisker(bins, OWN_MOMENTS)}m-3.5 0l3.5-3.5 3.5 3.5-3.5 3.5z`,
    }),
    svg("text", { x: Math.min(reach + 38, width - 32), y: base + OWN_MOMENTS }, "mean ± sd"),
  );

  const ticks = axisTicks(data, left, right, width).filter(
    ([place, label]) => Math.abs(x(place) - width / 2) < (width - label.length * DIGIT_WIDTH) / 2,
  );
  const notches = ticks.map(([place]) => `M${x(place)} ${base + AXIS}v4`).join("");
  marks.push(
    svg("path", { class: "axis", d: `M0 ${base + AXIS}H${width}${notches}` }),
    ...ticks.map(([place, label]) =>
      svg("text", { class: "tick", x: x(place), y: base + LABELS }, label),
    ),
  );
  chart.dataset.letter = shape.letter;
  chart.replaceChildren(...marks);
}

/**
 * Return as many round places as have room for their labels, with those labels.
 * @param {Sample} data
 * @param {number} left
 * @param {number} right
 * @param {number} pixels
 * @returns {[number, string][]}
 */
function axisTicks({ calendar }, left, right, pixels) {
  /** @type {(most: number) => [number, string][]} */
  const ticksFor = (most) => {
    if (!calendar) {
      const places = roundTicks(left, right, most);
      return tickTexts(places).map((label, i) => [places[i], label]);
    }
    const { zero, unit } = calendar;
    const dates = dateTicks(zero + left * unit, zero + right * unit, most);
    return dates.map(([time, label]) => [(time - zero) / unit, label]);
  };
  for (let most = pixels / 40; ; most--) {
    const ticks = ticksFor(most);
    const longest = Math.max(...ticks.map(([, label]) => label.length));
    const gap = ticks.length > 1 ? ((ticks[1][0] - ticks[0][0]) / (right - left)) * pixels : pixels;
    if (most <= 2 || gap >= (longest + 1) * DIGIT_WIDTH) return ticks;
  }
}
