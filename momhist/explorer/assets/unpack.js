/** Unpacks the results that Python wrote into the page. */

import { part } from "./dom.js";

/** The typed array for each size of entry. */
const ARRAYS = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array, 8: Float64Array };

/** @param {string} id */
function unzip(id) {
  const text = atob(part(id).textContent ?? "");
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Response(new Response(bytes).body?.pipeThrough(new DecompressionStream("gzip")));
}

/** @returns {Promise<Results>} */
export async function unpackResults() {
  /** @type {[Packed, ArrayBuffer]} */
  const [packed, buffer] = await Promise.all([
    unzip("results").json(),
    unzip("columns").arrayBuffer(),
  ]);
  /** @type {Record<string, ArrayLike<number>>} */
  const columns = {};
  let start = 0;
  for (const [name, size, length] of packed.layout) {
    columns[name] = new ARRAYS[size](buffer, start, length);
    start += size * length;
  }
  return { ...packed, shapes: shapesOf(columns, packed) };
}

/** @type {Promise<string[]> | undefined} */
let edgeLists;

/** Each shape's edges as source code. They are most of the page, and only copying needs them. */
export function unpackEdges() {
  edgeLists ??= unzip("edges")
    .text()
    .then((text) => text.split("\n"));
  return edgeLists;
}

/**
 * @param {Record<string, ArrayLike<number>>} columns
 * @param {Packed} packed
 * @returns {Shape[]}
 */
function shapesOf(columns, { originTexts, widthTexts, meanDates }) {
  const [nextCounts, nextOutline] = [reader(columns.counts), reader(columns.outline)];
  /** @param {number} value */
  const orNull = (value) => (Number.isNaN(value) ? null : value);
  return Array.from(columns.bins, (size, i) => ({
    counts: nextCounts(size),
    letter: /** @type {Letter} */ (String.fromCharCode(columns.letter[i])),
    modes: columns.modes[i],
    rank: orNull(columns.rank[i]),
    bins: {
      origin: columns.origin[i],
      width: columns.width[i],
      originText: originTexts[i],
      widthText: widthTexts[i],
      mean: columns.mean[i],
      meanDate: meanDates?.[i],
      variance: columns.variance[i],
      std: Math.sqrt(columns.variance[i]),
      skewness: orNull(columns.skewness[i]),
    },
    outline: nextOutline(2 * columns.corners[i]),
  }));
}

/**
 * Return a function that gives the next so many entries of a column.
 * @param {ArrayLike<number>} column
 */
function reader(column) {
  let place = 0;
  return (/** @type {number} */ length) => {
    const entries = new Array(length);
    for (let i = 0; i < length; i++) entries[i] = column[place++];
    return entries;
  };
}
