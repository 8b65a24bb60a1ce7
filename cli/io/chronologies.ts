// An ensemble of chronologies, one per row: CSV with a column per sample, or Bclim's bare rows of numbers.
import { InputError } from '../../dsl/index.js';
import { parseDecimal } from '../../models/decimal.js';
import { counted, listNames } from '../../models/wording.js';
import type { AgeUnit } from '../flags.js';
import { parseCsv } from './csv-reader.js';
import { type Dating, describeDating, findReversal, firstRows, likeliestOrder, parseYears } from './dates.js';
import { type Fingerprint, readInput } from './read-input.js';
import { quoted, type Row, type TextTable } from './text-table.js';

interface Layout {
  readonly rows: readonly Row[];
  /** Where each sample of the core is in a row, from 0. */
  readonly columns: readonly number[];
  readonly unit: AgeUnit;
}

/** The rows, if the file starts with numbers that have only space between them. */
function bareRows(bytes: Uint8Array): Row[] | undefined {
  const lines = new TextDecoder().decode(bytes).split(/\r\n?|\n/);
  const cellsOf = (line: string): string[] => line.trim().split(/\s+/);
  const first = lines.find((line) => line.trim() !== '');
  if (first === undefined || first.includes(',') || Number.isNaN(parseDecimal(cellsOf(first)[0]))) return;
  return lines.flatMap((line, i) => (line.trim() === '' ? [] : [{ number: i + 1, cells: cellsOf(line) }]));
}

function bareLayout(file: string, rows: readonly Row[], core: TextTable): Layout {
  const names = new Set(core.rows.map(({ cells }) => cells[0]));
  // Samples are often named by their depths. They may be named by their ages too, if that is the only row.
  if (rows.length > 1 && rows[0].cells.every((cell) => names.has(cell))) {
    throw new InputError(
      `${file}, row ${rows[0].number}: these are the samples' names, but without commas the file is taken in ` +
        "Bclim's layout, which has no header. Save it with commas between cells, or delete this row.",
    );
  }
  const wrong = rows.find(({ cells }) => cells.length !== core.rows.length);
  if (wrong) {
    throw new InputError(
      `${file}, row ${wrong.number}: the chronology has ${counted(wrong.cells.length, 'age')}, but ${core.file} has ` +
        `${counted(core.rows.length, 'sample')}. Give each row one age for each sample, in the same order.`,
    );
  }
  return { rows, columns: core.rows.map((_, sample) => sample), unit: 'ka' };
}

function namedLayout(file: string, bytes: Uint8Array, core: TextTable, allowOthers: boolean): Layout {
  const [header, ...rows] = parseCsv(bytes, file);
  if (rows.length === 0) {
    throw new InputError(
      `${file}: there are no chronologies. Give a header of sample names, and then a row of ages for each chronology.`,
    );
  }
  const samples = core.rows.map(({ cells }) => cells[0]);
  const columnOf = new Map<string, number>();
  header.cells.forEach((name, column) => {
    if (columnOf.has(name)) {
      throw new InputError(
        `${file}, row ${header.number}, column ${column + 1}: ${quoted(name)} is also the name of column ` +
          `${columnOf.get(name)! + 1}. Give a header that names each sample once.`,
      );
    }
    columnOf.set(name, column);
  });
  const known = new Set(samples);
  // The first column may number the chronologies.
  const layers = header.cells.filter((name, column) => column > 0 || known.has(name));
  const missing = samples.filter((name) => !columnOf.has(name));
  const others = allowOthers ? [] : layers.filter((name) => !known.has(name));
  if (missing.length + others.length > 0) {
    const problem =
      missing.length > 0
        ? `no column is named ${listNames(missing, 3)}`
        : `${core.file} lacks ${listNames(others, 3)}`;
    throw new InputError(
      `${file}, row ${header.number}: the chronologies have ${counted(layers.length, 'layer')} and ${core.file} ` +
        `has ${counted(samples.length, 'sample')}; ${problem}. Give one column for each sample, under its name.`,
    );
  }
  return { rows, columns: samples.map((name) => columnOf.get(name)!), unit: 'years' };
}

/**
 * CSV is taken as years BP and Bclim's layout as thousands of years, unless `unit` says otherwise.
 * With `allowOthers`, a CSV file may have columns for samples that are not in this core.
 */
export function readChronologies(
  file: string,
  coreTable: TextTable,
  { unit: givenUnit, allowOthers = false }: { unit?: AgeUnit; allowOthers?: boolean } = {},
): Dating & { readonly fingerprint: Fingerprint } {
  const { bytes, fingerprint } = readInput(file);
  const core = firstRows(coreTable);
  const bare = bareRows(bytes);
  const layout = bare ? bareLayout(file, bare, core) : namedLayout(file, bytes, core, allowOthers);
  const { rows, columns } = layout;
  const unit = givenUnit ?? layout.unit;
  const nameOf = (sample: number): string => quoted(core.rows[sample].cells[0]);
  const fault = (row: Row, sample: number, problem: string): InputError =>
    new InputError(
      `${file}, row ${row.number}, column ${columns[sample] + 1} (${nameOf(sample)}): ${problem}`,
    );

  const chronologies = rows.map((row) =>
    columns.map((column, sample) => {
      const text = row.cells[column];
      const age = parseYears(text, unit);
      if (Number.isFinite(age)) return age;
      const problem = text === '' ? 'the age is blank' : `${quoted(text)} is not a number`;
      throw fault(row, sample, `${problem}. Give the age in digits, or delete the row.`);
    }),
  );
  const listed = columns.map((_, sample) => sample);
  const totals = listed.map((sample) => chronologies.reduce((sum, ages) => sum + ages[sample], 0));
  const order = likeliestOrder(totals, [listed, listed.toSorted((a, b) => columns[a] - columns[b])]);
  chronologies.forEach((ages, i) => {
    const reversal = findReversal(ages, order);
    if (!reversal) return;
    const [above, below] = reversal.map((sample) => rows[i].cells[columns[sample]]);
    const problem =
      `the age ${below} is younger than ${above}, that of ${nameOf(reversal[0])}, which lies above it. ` +
      'Correct the reversal, or delete the row.';
    throw fault(rows[i], reversal[1], problem);
  });
  return {
    ...describeDating(file, chronologies, order, { unit, given: givenUnit !== undefined }),
    fingerprint,
  };
}
