/** Starts each part of the page. */

import { html, part } from "./dom.js";
import { bindFacts } from "./facts.js";
import { bindGestures } from "./gestures.js";
import { bindHistogram } from "./histogram.js";
import { bindListing } from "./listing.js";
import { CellMap } from "./map.js";
import { Store } from "./store.js";
import { bindTable } from "./table.js";
import { unpackResults } from "./unpack.js";

try {
  const store = new Store(await unpackResults());
  bindListing(store);
  bindTable(store);
  bindFacts(store);
  bindHistogram(store);
  bindGestures(new CellMap(store));
  document.body.ariaBusy = "false";
} catch (error) {
  const message = `The page could not start (${error}). It needs a browser from 2024 or later.`;
  part("introduction").after(html("p", { class: "note", role: "alert" }, message));
  throw error;
}
