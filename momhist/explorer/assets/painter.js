/** Paints the cells out of sight, a few thousand a frame, so that the page never stalls. */

/** @import { Camera } from "./camera.js" */

const CELLS_A_FRAME = 2000;
const MOST_OUTLINED = 2000;
const FADED_STRENGTH = 0.12;

/** @param {string} color As #rrggbb. */
function faded(color) {
  const channels = [1, 3, 5].map((start) => Number.parseInt(color.slice(start, start + 2), 16));
  return `rgb(${channels.map((channel) => Math.round(255 - FADED_STRENGTH * (255 - channel)))})`;
}

/**
 * Begin a path round a cell, for a canvas that shows `box`.
 * @param {CanvasRenderingContext2D} context
 * @param {number[]} outline
 * @param {Box} box
 */
export function trace(context, outline, { left, right, bottom, top }) {
  const across = context.canvas.width / (right - left);
  const down = context.canvas.height / (top - bottom);
  context.beginPath();
  for (let i = 0; i < outline.length; i += 2) {
    context.lineTo((outline[i] - left) * across, (top - outline[i + 1]) * down);
  }
  context.closePath();
}

/** @param {HTMLCanvasElement} canvas */
export function contextOf(canvas) {
  // Many small polygons fill faster in memory than on a graphics card, and this asks for memory.
  const context = canvas.getContext("2d", { willReadFrequently: true });
  if (!context) throw new Error("This browser cannot draw on a canvas.");
  return context;
}

/**
 * Paint the cells that the camera sees now. It yields between frames, and returns the picture.
 * @param {Camera} camera
 * @param {string[]} colors
 * @param {number[]} rows The cells that pass the filters.
 * @param {HTMLCanvasElement} like A canvas of the size wanted.
 */
export function* paint({ box, boxes, outlines }, colors, rows, like) {
  const canvas = document.createElement("canvas");
  [canvas.width, canvas.height] = [like.width, like.height];
  const context = contextOf(canvas);
  const passes = new Uint8Array(boxes.length);
  for (const index of rows) passes[index] = 1;
  const visible = [];
  for (const [index, { left, right, bottom, top }] of boxes.entries()) {
    if (left < box.right && right > box.left && bottom < box.top && top > box.bottom) {
      visible.push(index);
    }
  }

  for (const [done, index] of visible.entries()) {
    trace(context, outlines[index], box);
    context.fillStyle = passes[index] ? colors[index] : faded(colors[index]);
    context.fill();
    if ((done + 1) % CELLS_A_FRAME === 0) {
      context.getImageData(0, 0, 1, 1); // Or the browser would put all the work off to the end.
      yield;
    }
  }
  if (visible.length <= MOST_OUTLINED) {
    context.strokeStyle = "white";
    context.lineWidth = devicePixelRatio * Math.min(0.7, 7 / Math.sqrt(visible.length));
    for (const index of visible) {
      trace(context, outlines[index], box);
      context.stroke();
    }
  } else {
    // Where small cells share a pixel, they leave it partly clear. Doubling it closes the seams.
    context.drawImage(canvas, 0, 0);
    context.drawImage(canvas, 0, 0);
  }
  return { canvas, box, outlines };
}
