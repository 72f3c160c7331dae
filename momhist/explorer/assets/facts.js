/** The words and numbers round the histogram, and the buttons that jump and copy. */

import { find, html, part } from "./dom.js";
import { binLabels, countsText, numberText, placeText, rankText } from "./text.js";
import { unpackEdges } from "./unpack.js";

/** @import { Store } from "./store.js" */

/** @param {Store} store */
export function bindFacts(store) {
  const { data, meanings } = store.results;
  showMoments("data", data, data.moments, "");

  store.watch(["selected", "hovered"], () => {
    const { shape, bins, jump } = store.shown;
    part("counts").textContent = part("counts").title = countsText(shape);
    part("letter").textContent = part("letter").dataset.letter = shape.letter;
    part("meaning").textContent = `These counts ${meanings[shape.letter]}.`;
    part("whose").textContent = isRule(shape, jump) ? `${jump?.label}’s bins` : "these bins";
    showMoments("own", data, bins, shape.rank === null ? "" : `, rank ${rankText(shape.rank)}`);
    const labels = binLabels(data);
    part("ring").textContent =
      `Bins at the ring: ${labels[0]} ${bins.originText}, ${labels[1]} ${bins.widthText}.`;
    // They keep their room while another shape is shown, so that nothing moves under the pointer.
    for (const id of ["caption", "limit"]) part(id).style.visibility = jump ? "" : "hidden";
  });

  store.watch(["selected"], () => {
    const { shape, jump } = store.resolve(store.state.selected);
    const others = " The table has other bins for these counts, chosen for their moments.";
    part("caption").textContent = (jump?.caption ?? "") + (isRule(shape, jump) ? others : "");
    const pieces = jump?.limit ? jump.limit.split("`") : [];
    part("limit").replaceChildren(
      ...pieces.map((text, i) => (i % 2 ? html("code", {}, text) : text)),
    );
    part("announcer").textContent =
      `${countsText(shape)}, class ${shape.letter}, rank ${rankText(shape.rank)}`;
    part("status").textContent = part("refusal").textContent = "";
    part("snippet").hidden = true;
  });
  addJumps(store);
  addCopying(store);
}

/**
 * Whether a rule chose the bins that are shown, and not the shape's own.
 * @param {Shape} shape
 * @param {Jump} [jump]
 */
function isRule({ bins }, jump) {
  return !!jump?.bins && (jump.bins.origin !== bins.origin || jump.bins.width !== bins.width);
}

/**
 * @param {string} column
 * @param {Sample} data
 * @param {Moments} moments
 * @param {string} rank
 */
function showMoments(column, data, { mean, meanDate, variance, skewness }, rank) {
  const texts = [
    meanDate ?? placeText(data, mean),
    numberText(variance, 5),
    numberText(skewness) + rank,
  ];
  const cells = part("moments").querySelectorAll(`td.${column}`);
  for (const [i, cell] of cells.entries()) cell.textContent = texts[i];
}

/** @param {Store} store */
function addJumps(store) {
  for (const jump of store.results.jumps) {
    const { index, label, caption } = jump;
    const button = html("button", { type: "button", title: caption }, label);
    // It stays in reach of keys and fingers, to say why it leads nowhere.
    button.ariaDisabled = `${index === null}`;
    button.addEventListener("click", () => {
      if (index === null) part("refusal").textContent = `${label}: ${caption}`;
      else store.select({ index, jump });
    });
    store.watch(["selected"], () => {
      button.ariaPressed = `${store.state.selected.jump === jump}`;
    });
    part("jumps").append(button);
  }
}

/** @param {Store} store */
function addCopying(store) {
  const snippet = find("snippet", HTMLTextAreaElement);
  // Have them ready before the click: some browsers allow the clipboard only just after it.
  for (const kind of ["pointerenter", "focusin"]) {
    part("copying").addEventListener(kind, unpackEdges);
  }
  for (const [language, template] of Object.entries(store.results.snippets)) {
    const button = html("button", { type: "button" }, language);
    button.addEventListener("click", async () => {
      // A key can press the button while the mouse shows another shape.
      const { hovered, selected } = store.state;
      if (hovered !== null && hovered !== selected.index) store.select({ index: hovered });
      const { index, jump } = store.state.selected;
      const edges = jump?.bins?.edges ?? (await unpackEdges())[index];
      if (!edges) {
        part("status").textContent = "Floats cannot hold these edges. Use exact_edges in Python.";
        return;
      }
      snippet.value = template.replace("EDGES", edges);
      snippet.hidden = false;
      try {
        await navigator.clipboard.writeText(snippet.value);
        part("status").textContent = `Copied as ${language}.`;
      } catch {
        // A notebook's frame may be denied the clipboard.
        snippet.focus();
        snippet.select();
        part("status").textContent =
          "The browser blocks the clipboard here. Copy the selected text.";
      }
    });
    part("copying").append(button);
  }
}
