/** Which shapes the table lists, in what order, and the same list as a file. */

import { find, html, part } from "./dom.js";
import { binLabels, countText } from "./text.js";

/** @import { Store } from "./store.js" */

/**
 * What each column sorts by. Ranks are in the order of the skewnesses, and are exact.
 * @type {Record<string, (shape: Shape, index: number) => number | null>}
 */
const SORT_KEYS = {
  counts: (_, index) => index,
  class: (shape) => shape.letter.charCodeAt(0),
  bins: (shape) => shape.counts.length,
  modes: (shape) => shape.modes,
  skewness: (shape) => shape.rank,
  rank: (shape) => shape.rank && Math.abs(shape.rank),
  origin: (shape) => shape.bins.origin,
  width: (shape) => shape.bins.width,
};

/** @param {Store} store */
export function bindListing(store) {
  const { shapes } = store.results;
  const [bins, band] = [find("bins", HTMLSelectElement), find("band", HTMLSelectElement)];
  const boxes = [...part("classes").querySelectorAll("input")];
  const headings = [...part("shapes").querySelectorAll("button")];
  const order = shapes.map((_, index) => index);
  let [column, way] = ["counts", 1];

  /** Return each filter's test, with the words for a shape that fails it. */
  const filters = () => {
    const letters = boxes.filter((box) => box.checked).map((box) => box.value);
    const [size, reach] = [Number(bins.value), Number(band.value)];
    /** @type {[(shape: Shape) => boolean, string][]} */
    const tests = [
      [({ letter }) => letters.includes(letter), "its class"],
      [({ counts }) => !size || counts.length === size, "its number of bins"],
      [({ rank }) => !reach || (rank !== null && Math.abs(rank) <= reach), "its rank"],
    ];
    return tests;
  };

  const list = () => {
    const tests = filters();
    const rows = order.filter((index) => tests.every(([passes]) => passes(shapes[index])));
    for (const { parentElement, value } of headings) {
      const sort = way > 0 ? "ascending" : "descending";
      if (parentElement) parentElement.ariaSort = value === column ? sort : null;
    }
    part("row-count").textContent = `${countText(rows.length)} of ${countText(shapes.length)}`;
    store.update({ rows });
  };

  for (const control of [bins, band, ...boxes]) control.addEventListener("change", list);
  for (const heading of headings) {
    heading.addEventListener("click", () => {
      [column, way] = [heading.value, heading.value === column ? -way : 1];
      const keys = shapes
        .map(SORT_KEYS[column])
        .map((key) => (key === null ? Infinity : way * key));
      // The sort is stable, so ties keep the order of the column that was sorted before.
      order.sort((a, b) => keys[a] - keys[b] || 0);
      list();
    });
  }
  part("save").addEventListener("click", () => saveRows(store));
  part("clear").addEventListener("click", () => {
    bins.value = band.value = "";
    for (const box of boxes) box.checked = true;
    list();
  });
  list();

  store.watch(["rows", "selected"], () => {
    const shape = shapes[store.state.selected.index];
    const reasons = filters().flatMap(([passes, words]) => (passes(shape) ? [] : [words]));
    part("unlisted").hidden = !reasons.length;
    part("reason").textContent =
      `The filters hide the selected shape, by ${new Intl.ListFormat("en").format(reasons)}.`;
  });
}

/** @param {Store} store */
function saveRows({ results: { shapes, data }, state }) {
  const header = ["counts", "class", "bins", "modes", "skewness", "rank", ...binLabels(data)];
  const lines = state.rows.map((index) => {
    const { counts, letter, modes, rank, bins } = shapes[index];
    // In brackets and without commas, a spreadsheet takes counts for neither a date nor a number.
    return [
      `[${counts.join(" ")}]`,
      letter,
      counts.length,
      modes,
      bins.skewness,
      rank,
      ...(data.calendar ? [bins.originText, bins.widthText] : [bins.origin, bins.width]),
    ];
  });
  const text = [header, ...lines].map((cells) => `${cells.join(",")}\n`);
  const href = URL.createObjectURL(new Blob(text, { type: "text/csv" }));
  html("a", { href, download: "shapes.csv" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
