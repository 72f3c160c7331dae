/**
 * The table of shapes. Only the rows in view exist, however many are listed. The selected row
 * always does: it sticks to the top or the foot of the view, so that sorting cannot lose it.
 */

import { html, part, svg } from "./dom.js";
import { countsText, numberText, rankText } from "./text.js";

/** @import { Store } from "./store.js" */

const ROW_HEIGHT = 30; // As in panels.css, and the heading's too.
const SPARE_ROWS = 6;

/** @param {Store} store */
export function bindTable(store) {
  const [scroller, table, body] = [part("scroller"), part("shapes"), part("rows")];
  const rowsInView = () => Math.floor(scroller.clientHeight / ROW_HEIGHT) - 1;
  const placeOfSelected = () => store.state.rows.indexOf(store.state.selected.index);
  /** @type {{ rows: number[], first: number, stray: number } | null} */
  let built = null;

  const mark = () => {
    const { selected, hovered } = store.state;
    table.removeAttribute("aria-activedescendant");
    for (const row of body.querySelectorAll("[id]")) {
      const isSelected = row.id === `shape-${selected.index}`;
      row.ariaSelected = `${isSelected}`;
      row.classList.toggle("hovered", row.id === `shape-${hovered}`);
      if (isSelected) table.setAttribute("aria-activedescendant", row.id);
    }
  };

  const build = () => {
    const { rows } = store.state;
    const top = Math.min(Math.floor(scroller.scrollTop / ROW_HEIGHT), rows.length - rowsInView());
    const first = Math.max(0, top - SPARE_ROWS);
    const end = Math.min(first + rowsInView() + 2 * SPARE_ROWS, rows.length);
    const place = placeOfSelected();
    const stray = place < first || place >= end ? place : -1;
    if (built?.rows !== rows || built.first !== first || built.stray !== stray) {
      const places = Array.from({ length: end - first }, (_, i) => first + i);
      if (stray >= 0) places.splice(stray < first ? 0 : places.length, 0, stray);
      body.replaceChildren(
        ...places.flatMap((at, i) => {
          const skipped = at - (places[i - 1] ?? -1) - 1;
          return [...(skipped ? [spacer(skipped)] : []), shapeRow(store.results, rows[at], at)];
        }),
        rows.length ? spacer(rows.length - 1 - places[places.length - 1]) : emptyRow(),
      );
      table.ariaRowCount = `${rows.length + 1}`;
      built = { rows, first, stray };
    }
    const offset = place - scroller.scrollTop / ROW_HEIGHT;
    body.classList.toggle("stuck", offset < 0 || offset > rowsInView() - 1);
    mark();
  };

  const revealSelected = () => {
    const place = placeOfSelected();
    const offset = place - scroller.scrollTop / ROW_HEIGHT;
    const room = rowsInView() - 1;
    if (place >= 0 && (offset < 0 || offset > room)) {
      // A step scrolls by one row; a leap lands in the middle.
      const isStep = offset >= -1 && offset <= room + 1;
      const row = isStep ? Math.max(0, Math.min(offset, room)) : Math.floor(room / 2);
      scroller.scrollTop = (place - row) * ROW_HEIGHT;
    }
    build();
  };

  /** @param {Event} event */
  const indexAt = ({ target }) => {
    const row = target instanceof Element ? target.closest("tr[id]") : null;
    return row ? Number(row.id.replace("shape-", "")) : null;
  };

  scroller.addEventListener("scroll", build);
  new ResizeObserver(build).observe(scroller);
  body.addEventListener("pointermove", (event) => store.update({ hovered: indexAt(event) }));
  body.addEventListener("pointerleave", () => store.update({ hovered: null }));
  body.addEventListener("click", (event) => {
    const index = indexAt(event);
    if (index !== null) store.select({ index });
  });
  table.addEventListener("keydown", (event) => {
    const { rows } = store.state;
    /** @type {Record<string, number>} */
    const moves = {
      ArrowUp: -1,
      ArrowDown: 1,
      PageUp: -rowsInView(),
      PageDown: rowsInView(),
      Home: -Infinity,
      End: Infinity,
    };
    if (!(event.key in moves && rows.length)) return;
    event.preventDefault();
    const place = Math.max(0, Math.min(placeOfSelected() + moves[event.key], rows.length - 1));
    store.select({ index: rows[place] });
  });

  store.watch(["rows"], () => {
    scroller.scrollTop = 0;
    build();
  });
  store.watch(["selected"], revealSelected);
  store.watch(["hovered"], mark);
}

/** @param {number} rows */
const spacer = (rows) =>
  html("tr", { style: `height: ${rows * ROW_HEIGHT}px`, "aria-hidden": "true" });

const emptyRow = () =>
  html("tr", {}, html("td", { class: "counts", colspan: 5 }, "No shape passes the filters."));

/**
 * @param {Results} results
 * @param {number} index
 * @param {number} place
 */
function shapeRow({ shapes }, index, place) {
  const shape = shapes[index];
  const { counts, letter, bins } = shape;
  const cells = {
    counts: [sparkline(counts), countsText(shape)],
    class: [html("b", { class: "badge", "data-letter": letter }, letter)],
    bins: [`${counts.length}`],
    modes: [`${shape.modes}`],
    skewness: [numberText(bins.skewness)],
    rank: [rankText(shape.rank)],
    origin: [bins.originText],
    width: [bins.widthText],
  };
  return html(
    "tr",
    { id: `shape-${index}`, "aria-rowindex": place + 2 },
    ...Object.entries(cells).map(([name, content]) => html("td", { class: name }, ...content)),
  );
}

/** @param {number[]} counts */
function sparkline(counts) {
  const tallest = Math.max(...counts);
  const bars = counts.map((count, k) => `M${k} 1v${-count / tallest}h.9V1z`).join("");
  const box = {
    viewBox: `0 0 ${counts.length} 1`,
    preserveAspectRatio: "none",
    "aria-hidden": "true",
  };
  return svg("svg", box, svg("path", { d: bars }));
}
