// Where the samples of a core stand along a figure: by age, else by depth, else in their order.
import type { ScaleOptions } from '@observablehq/plot';
import { ageIn, isAboutAge, isDepth } from '../io/layout/headings.js';
import type { Reading } from '../io/reading.js';
import { groupRows, type Row, type Run } from './run.js';
import { shortened } from './theme.js';

export interface CoreAxis {
  /** Of any row that has the columns `sample`, and `core` and `proxy` where the run has them. NaN if it is undated. */
  at(row: Row): number;
  readonly scale: ScaleOptions;
  /** Whether a greater value is later, as in years AD. */
  readonly forwards: boolean;
  /** For the end of a caption: empty, or a space and a sentence. */
  readonly remark: string;
}

/** The columns that say how uncertain an age or a depth is. */
const SPREAD =
  /[^a-z](sd|se|err(or)?|sigma|q\d+|min|max|lower|upper|young(er|est)?|old(er|est)?|from|to)($|[^a-z])/i;

export const sampleKey = (row: Row): string =>
  ['core', 'proxy', 'sample'].map((column) => row.text(column)).join('\n');

/** The rows of each core or proxy, under its name. */
export const byRecord = (rows: readonly Row[]): Map<string, Row[]> =>
  groupRows(rows, rows[0]?.text('proxy') ? 'proxy' : 'core');

/** `depth_cm` becomes `Depth (cm)`. */
function labelOf(column: string): string {
  const [, word, rest] = /^(age|depth)s?(.*)$/is.exec(column) ?? [];
  if (word === undefined) return shortened(column.replaceAll('_', ' '), 40);
  const unit = rest
    .replace(/[_()[\]]/g, ' ')
    .replace(/\s+/g, ' ')
    .trim();
  return `${word[0].toUpperCase()}${word.slice(1).toLowerCase()}${unit && ` (${shortened(unit)})`}`;
}

/** Names the unit where a file's own ages were in radiocarbon years, which the tables' headings do not show. */
export function ageLabel({ record }: Run, label = 'Age (years BP)'): string {
  const readings = Object.values(record.readings ?? {}) as (Partial<Reading> | null)[];
  if (!readings.some((reading) => reading?.radiocarbon)) return label;
  const cores = Object.keys(record.inputs).filter((input) => /(^|\.)core($|:)/.test(input));
  if (cores.length > 1) return `${label}, partly or all uncalibrated`;
  return `Age (radiocarbon ${label.includes('ka') ? 'ka' : 'years'} BP)`;
}

function inOrder(rows: readonly Row[]): CoreAxis {
  const records = [...byRecord(rows).values()];
  const places = new Map(records.flatMap((own) => own.map((row, k) => [sampleKey(row), k + 1] as const)));
  const longest = Math.max(...records.map(({ length }) => length));
  const step = Math.ceil(longest / 5);
  const ticks = Array.from({ length: Math.ceil(longest / step) }, (_, k) => 1 + k * step);
  const name = (place: number): string => shortened(rows[place - 1].text('sample'), 8);
  return {
    at: (row) => places.get(sampleKey(row)) ?? NaN,
    scale: {
      label: 'Sample',
      domain: [0.5, longest + 0.5],
      ticks,
      tickFormat: records.length > 1 ? 'd' : name,
    },
    forwards: false,
    remark: ' The run has no ages or depths, so the samples stand in the order of their file.',
  };
}

export function coreAxis(run: Run): CoreAxis | undefined {
  const table = run.table('reconstruction');
  if (!table?.rows.length) return undefined;
  const rows = [...new Map(table.rows.map((row) => [sampleKey(row), row])).values()];
  // A model of time puts the ages that it used in `age`.
  const modelled = run.record.files.includes('history.csv') && table.columns.includes('age');
  const candidates = [ageIn, isDepth, isAboutAge].flatMap((holds) =>
    table.columns.filter((name) => holds(name) && !SPREAD.test(name)),
  );
  const dated = (name: string): number => rows.filter((row) => Number.isFinite(row.number(name))).length;
  const column = modelled ? 'age' : candidates.toSorted((a, b) => dated(b) - dated(a))[0];
  if (column === undefined || 2 * dated(column) < rows.length) return inOrder(rows);

  const places = new Map(rows.map((row) => [sampleKey(row), row.number(column)]));
  const values = [...places.values()].filter(Number.isFinite).sort((a, b) => a - b);
  const [least, most] = [values[0], values.at(-1)!];
  const lacking = rows.length - values.length;
  return {
    at: (row) => places.get(sampleKey(row)) ?? NaN,
    scale: {
      label: modelled ? ageLabel(run) : ageIn(column) ? ageLabel(run, labelOf(column)) : labelOf(column),
      domain: least < most ? [least, most] : [least - 1, most + 1],
      tickFormat: '~f',
      inset: 6,
    },
    forwards: ['ad', 'year'].includes(ageIn(column) ?? ''),
    remark:
      lacking > 0 ? ` Samples without a value of ${column} are left out: ${lacking} of ${rows.length}.` : '',
  };
}

/** The rows that have a place, in its order. */
export const along = (axis: CoreAxis, rows: readonly Row[]): Row[] =>
  rows.filter((row) => Number.isFinite(axis.at(row))).sort((a, b) => axis.at(a) - axis.at(b));
