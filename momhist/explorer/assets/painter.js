/** Paints the cells out of sight, a few thousand a frame, so that the page never stalls. */

/** @import { Camera } from "./camera.js" */

const CELLS_A_FRAME = 2000;
const MOST_OUTLINED = 2000;
const FILTERED_OUT = 0.12;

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

  // Adding the cells' shares of a pixel, rather than layering them, leaves no seams.
  context.globalCompositeOperation = "lighter";
  for (const [done, index] of visible.entries()) {
    trace(context, outlines[index], box);
    context.globalAlpha = passes[index] ? 1 : FILTERED_OUT;
    context.fillStyle = colors[index];
    context.fill();
    if ((done + 1) % CELLS_A_FRAME === 0) {
      context.getImageData(0, 0, 1, 1); // Or the browser would put all the work off to the end.
      yield;
    }
  }
  if (visible.length <= MOST_OUTLINED) {
    context.globalCompositeOperation = "source-over";
    context.globalAlpha = 1;
    context.strokeStyle = "white";
    context.lineWidth = devicePixelRatio * Math.min(0.7, 7 / Math.sqrt(visible.length));
    for (const index of visible) {
      trace(context, outlines[index], box);
      context.stroke();
    }
  }
  return { canvas, box, outlines };
}
