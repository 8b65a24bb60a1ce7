// What a figure is. Each is a file in figures/ and a line in figures/index.ts.
import type { PlotOptions } from '@observablehq/plot';
import type { Run } from './run.js';

/**
 * The options of `Plot.plot`. The frame sets the font, the usual margins and height, and the axis labels' places.
 * Leave out `width`, and the panel is drawn again to suit a phone; with it, the panel scrolls there.
 * Plot's `title`, `caption`, `legend` and `tip` make HTML, so they have no place here.
 */
export interface Panel extends Omit<PlotOptions, 'title' | 'subtitle' | 'caption' | 'figure' | 'document'> {
  /** Above the panel. The frame puts a letter before it if there are several. */
  readonly heading?: string;
}

/** One entry of a legend. */
export interface Key {
  readonly label: string;
  readonly colour: string;
  readonly shape: 'line' | 'dashed' | 'band' | 'dot' | 'ring' | 'square' | 'triangle';
  readonly opacity?: number;
}

/** One picture on the page, and one SVG file. All text is plain: the frame escapes it. */
export interface Drawing {
  /** The file is `figure-NAME.svg`. The frame makes the name safe and unique, so it may hold a variable's name. */
  readonly name: string;
  readonly title: string;
  readonly caption: string;
  readonly panels: readonly Panel[];
  /** Panels side by side; on a phone they are stacked. Default: 1. */
  readonly columns?: 1 | 2 | 3;
  readonly legend?: readonly Key[];
}

/** Gives no drawing if it does not apply. If it throws, the page says so and has the other figures. */
export type Figure = (run: Run) => Drawing[];
