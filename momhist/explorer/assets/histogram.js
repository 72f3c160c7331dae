/** The bars of the shape that is shown, over the data's rug and both sets of moments. */

import { roundTicks } from "./axes.js";
import { find, svg } from "./dom.js";
import { numberText } from "./text.js";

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

  const ticks = data.endDates
    ? [data.low, data.low + data.span]
    : roundTicks(left, right, width / 60);
  const shownTicks = ticks.filter(
    (tick) => data.endDates || Math.abs(x(tick) - width / 2) < width / 2 - 14,
  );
  const notches = shownTicks.map((tick) => `M${x(tick)} ${base + AXIS}v4`).join("");
  marks.push(
    svg("path", { class: "axis", d: `M0 ${base + AXIS}H${width}${notches}` }),
    ...shownTicks.map((tick, i) => {
      const label = data.endDates?.[i] ?? numberText(tick, 12);
      const half = (label.length * DIGIT_WIDTH) / 2;
      return svg(
        "text",
        { x: Math.max(half, Math.min(x(tick), width - half)), y: base + LABELS },
        label,
      );
    }),
  );
  chart.dataset.letter = shape.letter;
  chart.replaceChildren(...marks);
}
