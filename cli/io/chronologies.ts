// An ensemble of chronologies: a row for each, and a column for each sample.
import { InputError } from '../../dsl/index.js';
import { counted, listNames } from '../../models/wording.js';
import {
  type Dating,
  describeDating,
  findReversal,
  firstRows,
  likeliestOrder,
  parseYears,
  requireClearUnit,
} from './dates.js';
import type { AgeUnit } from './reading.js';
import { atHeader, cellError, columnNames, quoted, sampleNames, type TextTable } from './text-table.js';

/** Where each sample of the core is in a row. */
function sampleColumns(table: TextTable, core: TextTable, allowOthers: boolean): number[] {
  const [layers, samples] = [columnNames(table), sampleNames(firstRows(core))];
  const columnOf = new Map(layers.map((name, i) => [name, i + 1]));
  const known = new Set(samples);
  const missing = samples.filter((name) => !columnOf.has(name));
  const others = allowOthers ? [] : layers.filter((name) => !known.has(name));
  if (missing.length + others.length === 0) return samples.map((name) => columnOf.get(name)!);
  const problem =
    missing.length > 0
      ? `no column is named ${listNames(missing, 3)}`
      : `${core.file} lacks ${listNames(others, 3)}`;
  throw new InputError(
    `${atHeader(table)}: the chronologies have ${counted(layers.length, 'layer')} and ${core.file} ` +
      `has ${counted(samples.length, 'sample')}; ${problem}. Give one column for each sample, under its name.`,
  );
}

/**
 * A table with a header is taken as years BP and Bclim's layout as thousands of years, unless `unit` says otherwise.
 * With `allowOthers`, there may be columns for samples that are not in this core.
 */
export function toChronologies(
  table: TextTable,
  core: TextTable,
  { unit: givenUnit, allowOthers = false }: { unit?: AgeUnit; allowOthers?: boolean } = {},
): Dating {
  const { rows, file, reading } = table;
  const columns = sampleColumns(table, core, allowOthers);
  const unit = givenUnit ?? reading.ageUnit ?? (reading.headerless ? 'ka' : 'years');
  const chronologies = rows.map((row) =>
    columns.map((column) => {
      const text = row.cells[column];
      const age = parseYears(text, unit);
      if (Number.isFinite(age)) return age;
      const problem = text === '' ? 'the age is blank' : `${quoted(text)} is not a number`;
      throw cellError(table, row, column, `${problem}. Give the age in digits, or delete the chronology.`);
    }),
  );
  const listed = columns.map((_, sample) => sample);
  const totals = listed.map((sample) => chronologies.reduce((sum, ages) => sum + ages[sample], 0));
  const order = likeliestOrder(totals, [listed, listed.toSorted((a, b) => columns[a] - columns[b])]);
  chronologies.forEach((ages, i) => {
    const reversal = findReversal(ages, order);
    if (!reversal) return;
    const [above, below] = reversal.map((sample) => columns[sample]);
    const { cells } = rows[i];
    const problem =
      `the age ${cells[below]} is younger than ${cells[above]}, that of ${quoted(table.header.cells[above])}, which ` +
      'lies above it. Correct the reversal, or delete the chronology.';
    throw cellError(table, rows[i], below, problem);
  });
  if ((givenUnit ?? reading.ageUnit) === undefined)
    requireClearUnit(
      file,
      totals.map((total) => total / rows.length / parseYears('1', unit)),
      unit,
    );
  return describeDating(file, chronologies, order, unit);
}
