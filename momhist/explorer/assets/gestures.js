/** What the mouse, fingers, keys and buttons do to the map. */

import { part } from "./dom.js";

/** @import { CellMap } from "./map.js" */

const ZOOM_STEP = 2;
const PAN_STEP = 0.15;
const WHEEL_PIXELS_TO_DOUBLE = 200;

/** @type {Record<string, [axis: number, way: number]>} */
const ARROWS = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowDown: [1, -1], ArrowUp: [1, 1] };

/** @param {CellMap} map */
export function bindGestures(map) {
  bindPointers(map);
  bindKeysAndButtons(map);
}

/** @param {CellMap} map */
function bindPointers(map) {
  const { canvas, store } = map;
  /** @type {Map<number, Point>} The pointers that are down, as shares of the canvas. */
  const held = new Map();
  let isPanning = false;
  let selectedBefore = store.state.selected;

  /** @type {(event: MouseEvent) => Point} */
  const shareOf = ({ clientX, clientY }) => {
    const { left, top, width, height } = canvas.getBoundingClientRect();
    return [(clientX - left) / width, (clientY - top) / height];
  };

  /** @param {MouseEvent} event */
  const pointAt = (event) => {
    const point = map.camera.fromShare(shareOf(event));
    const index = map.locator.locate(point);
    store.update({ hovered: index, pointer: index === null ? null : point });
    if (index !== null && held.size && index !== store.state.selected.index) {
      store.update({ selected: { index } });
    }
  };
  const pointAway = () => store.update({ hovered: null, pointer: null });

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button > 1) return;
    canvas.setPointerCapture(event.pointerId);
    held.set(event.pointerId, shareOf(event));
    // A pinch starts with one finger, which is not meant to select.
    if (held.size > 1) store.update({ selected: selectedBefore });
    selectedBefore = store.state.selected;
    const isPanMode = canvas.classList.contains("panning");
    isPanning = isPanMode || held.size > 1 || event.shiftKey || event.button === 1;
    if (isPanning) pointAway();
    else pointAt(event);
  });

  canvas.addEventListener("pointermove", (event) => {
    const [before, now] = [held.get(event.pointerId), shareOf(event)];
    if (!before || !isPanning) return pointAt(event);
    const other = [...held].find(([id]) => id !== event.pointerId)?.[1];
    held.set(event.pointerId, now);
    if (other) {
      /** @param {Point} share */
      const gap = ([x, y]) =>
        Math.hypot((x - other[0]) * canvas.width, (y - other[1]) * canvas.height) || 1;
      /** @type {Point} */
      const between = [(before[0] + other[0]) / 2, (before[1] + other[1]) / 2];
      map.camera.move(gap(now) / gap(before), between, [
        (now[0] - before[0]) / 2,
        (now[1] - before[1]) / 2,
      ]);
    } else {
      map.camera.move(1, before, [now[0] - before[0], now[1] - before[1]]);
    }
    map.refresh();
  });

  canvas.addEventListener("pointerup", (event) => held.delete(event.pointerId));
  canvas.addEventListener("pointercancel", (event) => held.delete(event.pointerId));
  canvas.addEventListener("pointerleave", pointAway);

  canvas.addEventListener(
    "wheel",
    (event) => {
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      // Once the whole map is in view, the wheel scrolls the page again.
      if (!map.camera.move(2 ** (-pixels / WHEEL_PIXELS_TO_DOUBLE), shareOf(event))) return;
      event.preventDefault();
      map.refresh();
    },
    { passive: false },
  );
}

/** @param {CellMap} map */
function bindKeysAndButtons(map) {
  /** @type {[button: string, keys: string, act: () => void][]} */
  const commands = [
    ["zoom-in", "+=", () => map.camera.move(ZOOM_STEP, map.focus)],
    ["zoom-out", "-_", () => map.camera.move(1 / ZOOM_STEP, map.focus)],
    ["zoom-shape", "zZ", () => map.camera.frame(map.store.state.selected.index)],
    ["zoom-home", "0", () => map.camera.goHome()],
  ];
  for (const [button, , act] of commands) {
    part(button).addEventListener("click", () => {
      act();
      map.refresh();
    });
  }
  part("pan").addEventListener("click", () => {
    part("pan").ariaPressed = `${map.canvas.classList.toggle("panning")}`;
  });

  map.canvas.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const command = commands.find(([, keys]) => keys.includes(event.key));
    if (command) {
      part(command[0]).click();
    } else if (event.key in ARROWS && event.shiftKey) {
      const [axis, way] = ARROWS[event.key];
      map.camera.move(1, [0, 0], axis ? [0, way * PAN_STEP] : [-way * PAN_STEP, 0]);
      map.refresh();
    } else if (event.key in ARROWS) {
      map.step(...ARROWS[event.key]);
    } else {
      return;
    }
    event.preventDefault();
  });
}
