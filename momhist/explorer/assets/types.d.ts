// What contents.py writes into the page, and the state that the script adds to it.

type Letter = "A" | "B" | "C" | "D" | "E";

/** A point. Unless a name says otherwise, it is in the spread view: ((t − min)/h, −range/h). */
type Point = [number, number];

interface Box {
  left: number;
  right: number;
  bottom: number;
  top: number;
}

interface Moments {
  mean: number;
  meanDate?: string;
  variance: number;
  std: number;
  skewness: number | null;
}

/** One choice of bins, and the moments of the histogram that it gives. */
interface Bins extends Moments {
  origin: number;
  width: number;
  /** With enough digits to give the counts, and a plain minus so that they can be pasted. */
  originText: string;
  widthText: string;
}

interface Shape {
  counts: number[];
  letter: Letter;
  modes: number;
  rank: number | null;
  bins: Bins;
  /** The corners of its cell, as x, y, x, y, … */
  outline: number[];
}

interface Jump {
  label: string;
  caption: string;
  /** That the page's limit on bins binds, with code in backticks; or empty. */
  limit: string;
  /** Null if the page does not have its shape. */
  index: number | null;
  /** With their edges as source code, which is empty if floats cannot hold them. */
  bins: (Bins & { edges: string }) | null;
}

interface Sample {
  low: number;
  span: number;
  decimals: number;
  originLabel: string;
  widthLabel: string;
  /** For dates: the time at 0 and the length of a unit, in milliseconds. */
  calendar: { zero: number; unit: number } | null;
  /** The time zone in which dates are shown, or empty if the data has none. */
  zone: string;
  /** A place and a length from 0 to 1 for each mark. */
  rug: [number, number][];
  moments: Moments;
}

interface Packed {
  version: number;
  data: Sample;
  /** The name, bytes for each entry and length of each column that columns.py makes. */
  layout: [string, 1 | 2 | 4 | 8, number][];
  originTexts: string[];
  widthTexts: string[];
  meanDates?: string[];
  jumps: Jump[];
  meanings: Record<Letter, string>;
  snippets: Record<string, string>;
  palette: { fills: Record<Letter, string>; rising: string[]; twoSided: string[] };
}

interface Results extends Packed {
  /** In canonical order. */
  shapes: Shape[];
}

interface Choice {
  index: number;
  /** The jump that led here. Its bins stand in for the shape's own. */
  jump?: Jump;
}

interface State {
  selected: Choice;
  hovered: number | null;
  pointer: Point | null;
  /** The shapes that pass the filters, in the table's order. */
  rows: number[];
}
