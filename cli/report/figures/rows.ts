// Panels with a named row for each model, plan or taxon.
import type * as Plot from '@observablehq/plot';
import type { Panel } from '../figure.js';
import { FONT_SIZE, shortened } from '../theme.js';

const LETTER_WIDTH = 0.58 * FONT_SIZE;
const LINE_LENGTH = 24;
const MOST_LINES = 4;

/** Names of models and plans often differ only in a last option, so they are broken into lines, not cut. */
function linesOf(name: string): string[] {
  const lines = [''];
  for (const word of name.match(/[^\s,:(]{1,23}[\s,:(]*/gu) ?? [name]) {
    const line = lines.at(-1)!;
    if (line !== '' && (line + word).trimEnd().length > LINE_LENGTH) lines.push(word);
    else lines[lines.length - 1] += word;
  }
  const kept = [...lines.slice(0, MOST_LINES - 1), lines.slice(MOST_LINES - 1).join('')];
  return kept.filter(Boolean).map((line) => shortened(line.trim(), LINE_LENGTH + 2));
}

/** Row k is at y = k, from the top. The scale is numeric, so names may repeat or look like numbers. */
export function namedRows(names: readonly string[], marks: readonly Plot.Markish[], rowHeight = 20): Panel {
  const labels = names.map(linesOf);
  const tallest = FONT_SIZE * Math.max(...labels.map(({ length }) => length)) + 7;
  return {
    height: 64 + Math.max(rowHeight, tallest) * labels.length,
    marginLeft: 14 + Math.ceil(LETTER_WIDTH * Math.max(0, ...labels.flat().map(({ length }) => length))),
    y: {
      domain: [labels.length - 0.5, -0.5],
      ticks: [...labels.keys()],
      tickFormat: (row: number) => labels[row].join('\n'),
      tickSize: 0,
      label: null,
    },
    marks: [...marks],
  };
}
