// Leaves out what is no sample, and among abundances what is no taxon.
import { parseDecimal } from '../../../models/decimal.js';
import { isMissing } from '../missing.js';
import { holdsAbundances, isMatrix, type Task } from '../task.js';
import { withoutPercentSigns } from '../text/percent-signs.js';
import type { TextTable } from '../text-table.js';
import { withoutSubtotals } from './doubts.js';
import { isDepthOrAge, isSummary, strayReason } from './headings.js';
import { among } from './names.js';
import { allColumns, selectColumns } from './reshape.js';

/** Those that have neither a heading nor a value. */
export const withoutEmptyColumns = (table: TextTable): TextTable =>
  selectColumns(
    table,
    allColumns(table).filter(
      (column) => table.header.cells[column] !== '' || table.rows.some(({ cells }) => cells[column] !== ''),
    ),
  );

function leaveOut(task: Task, name: string, reason: string | undefined): boolean {
  if (reason !== undefined) task.found.skipped.push({ name, reason });
  return reason !== undefined;
}

/** The columns and rows that --skip names. */
export function withoutSkipped(table: TextTable, task: Task): TextTable {
  if (!task.choices.skip?.length) return table;
  const isSkipped = among(task.choices.skip);
  const stays = (name: string): boolean => !leaveOut(task, name, isSkipped(name) ? 'as asked' : undefined);
  const columns = allColumns(table).filter((column) => stays(table.header.cells[column]));
  const rows = table.rows.filter(({ cells }) => !isSkipped(cells[0]));
  for (const name of new Set(table.rows.map(({ cells }) => cells[0]))) stays(name);
  return selectColumns({ ...table, rows }, columns);
}

/** Blanks the cells that hold a code of --missing. `-99` also stands for `-99.0`. */
export function withoutCodes(table: TextTable, { choices: { missing = [] } }: Task): TextTable {
  if (missing.length === 0) return table;
  const numbers = missing.map((code) => parseDecimal(code.replace(',', '.')));
  const isCode = (text: string): boolean =>
    missing.includes(text) || numbers.some((code) => code === parseDecimal(text));
  const rows = table.rows.map(({ number, cells }) => ({
    number,
    cells: cells.map((text, column) => (column > 0 && isCode(text) ? '' : text)),
  }));
  return { ...table, rows };
}

export function withoutSummaries(table: TextTable, task: Task): TextTable {
  if (!isMatrix(task)) return table;
  const isKept = among(task.choices.keep);
  // Either alone may be a lake.
  const extremes = table.rows.map(({ cells }) => cells[0]).filter((name) => /^(min|max)\.?$/i.test(name));
  const hasRange = task.kind !== 'chronologies' && extremes.length === 2;
  const reasonFor = (name: string): string | undefined => {
    if (isSummary(name) || (hasRange && extremes.includes(name))) return 'a summary of the other rows';
    return task.kind === 'chronologies' && /^(depth|min$|max$|sd$|thickness)/i.test(name)
      ? 'no chronology'
      : undefined;
  };
  const rows = table.rows.filter(({ cells }) => {
    const reason = reasonFor(cells[0]);
    return reason === undefined || isKept(cells[0]) || !leaveOut(task, cells[0], reason);
  });
  return { ...table, rows };
}

/** Words, and nothing that might be meant as an abundance, such as `5%`, `<1` or `+`. */
function holdsWords({ rows }: TextTable, column: number): boolean {
  const mayCount = (text: string): boolean => /^[<>~+-]?\s?[.,]?\d[^-/:]*$|^[+x*]$/i.test(text);
  return (
    !rows.some(({ cells }) => mayCount(cells[column])) && rows.some(({ cells }) => !isMissing(cells[column]))
  );
}

/** The column that is the sum of the others in every row, to within rounding. */
function findSum({ rows }: TextTable, columns: readonly number[]): number | undefined {
  if (columns.length < 4) return undefined;
  let [candidates, tested] = [columns, 0];
  for (const { cells } of rows) {
    const total = columns.reduce((sum, column) => sum + Number(cells[column]), 0);
    if (total === 0) continue;
    candidates = candidates.filter((column) => Math.abs(2 * Number(cells[column]) - total) <= 0.002 * total);
    if (candidates.length === 0) return undefined;
    tested++;
  }
  return tested >= 4 && candidates.length === 1 ? candidates[0] : undefined;
}

/** Keeps the taxa, and puts depths and ages in a table of their own. */
export function onlyTaxa(table: TextTable, task: Task): TextTable {
  if (!holdsAbundances(task)) return withoutPercentSigns(table, task);
  const headings = table.header.cells;
  const isTaxon = among([...(task.choices.keep ?? []), ...(task.known.columns ?? [])]);
  const isVariable = among(task.known.variables);
  function reasonFor(column: number): string | undefined {
    const name = headings[column];
    if (isTaxon(name)) return undefined;
    if (isVariable(name)) return 'a variable';
    return strayReason(name) ?? (holdsWords(table, column) ? 'text' : undefined);
  }
  const later = allColumns(table).slice(1);
  const reasons = new Map(later.map((column) => [column, reasonFor(column)]));
  const sum = findSum(
    table,
    later.filter((column) => reasons.get(column) === undefined),
  );
  if (sum !== undefined && !isTaxon(headings[sum])) reasons.set(sum, 'the sum of the others');

  const taxa = later.filter((column) => !leaveOut(task, headings[column], reasons.get(column)));
  const dates = later.filter(
    (column) =>
      reasons.get(column) !== undefined &&
      isDepthOrAge(headings[column]) &&
      table.rows.every(({ cells }) => isMissing(cells[column]) || !Number.isNaN(parseDecimal(cells[column]))),
  );
  const ages = dates.length > 0 ? selectColumns(table, [0, ...dates]) : undefined;
  const abundances = withoutSubtotals(withoutPercentSigns(selectColumns(table, [0, ...taxa]), task), task);
  if (abundances.rows.some(({ cells }) => cells.includes('', 1)) && task.found.layout !== 'long')
    task.found.notes.push('blank abundances were taken as 0.');
  return { ...abundances, ages };
}
