// Panels with a named row for each model, plan or taxon.
import * as Plot from '@observablehq/plot';
import type { Panel } from '../figure.js';
import { FONT_SIZE, shortened } from '../theme.js';

const LETTER_WIDTH = 0.58 * FONT_SIZE;

/** Row k is at y = k, from the top. The scale is numeric, so names may repeat or look like numbers. */
export function namedRows(names: readonly string[], marks: readonly Plot.Markish[], rowHeight = 20): Panel {
  const labels = names.map((name) => shortened(name, 26));
  return {
    height: 64 + rowHeight * labels.length,
    marginLeft: 14 + Math.ceil(LETTER_WIDTH * Math.max(...labels.map(({ length }) => length))),
    y: {
      domain: [labels.length - 0.5, -0.5],
      ticks: [...labels.keys()],
      tickFormat: (row: number) => labels[row],
      tickSize: 0,
      label: null,
    },
    marks: [...marks],
  };
}
