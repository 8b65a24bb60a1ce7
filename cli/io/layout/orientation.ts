// Which way the samples run, and which column names them.
import { InputError } from '../../../dsl/index.js';
import { isMissingWord } from '../missing.js';
import { holdsAbundances, isMatrix, type Task } from '../task.js';
import { looksNumeric } from '../text/numbers.js';
import { sampleNames, type TextTable } from '../text-table.js';
import { isAboutAge, isDepth, isDepthOrAge, mayNameSamples, namesSamples, namesTaxa } from './headings.js';
import { findLongColumns, pivot } from './long-form.js';
import { among, countAmong } from './names.js';
import { allColumns, areDistinct, columnOf, selectColumns, transpose } from './reshape.js';

/** A table with a taxon in each row may start with several columns about it, such as a code, a name and a group. */
const LABEL_COLUMNS = 5;

const toFront = (table: TextTable, first: number): TextTable =>
  selectColumns(table, [first, ...allColumns(table).filter((column) => column !== first)]);

function knownColumns({ kind, known }: Task): (name: string) => boolean {
  const isKnown = among(known.columns);
  return kind === 'ages' ? isDepthOrAge : isKnown;
}

/** Of the first columns and the last, the one with most of the names that should head columns, and how many it has. */
function bestLabels(table: TextTable, task: Task): { column: number; count: number } {
  const last = table.header.cells.length - 1;
  const isColumn = knownColumns(task);
  return allColumns(table)
    .filter(
      (column) =>
        column === 0 ||
        ((column < LABEL_COLUMNS || column === last) &&
          !table.rows.slice(0, 20).some(({ cells }) => looksNumeric(cells[column]))),
    )
    .map((column) => ({ column, count: countAmong(columnOf(table, column), isColumn) }))
    .reduce((a, b) => (b.count > a.count ? b : a));
}

/** The usual case, which needs no search. */
const listsKnownSamples = ({ rows }: TextTable, { known: { samples = [] } }: Task): boolean =>
  rows.every(({ cells }, i) => cells[0] === samples[i]);

/** By the names that other inputs have, or else by the first heading. */
function runsAcross(table: TextTable, task: Task): boolean {
  const [corner, ...headings] = table.header.cells;
  const { samples = [] } = task.known;
  if (table.rows.length > 2 * headings.length && listsKnownSamples(table, task)) return false;
  const isSample = among(samples);
  const [listed, headed] = [sampleNames(table), headings].map((names) => countAmong(names, isSample));
  const down =
    listed + countAmong(table.header.cells.slice(task.kind === 'ages' ? 1 : 0), knownColumns(task));
  if (headed === 0 && down > 0 && (listed > 0 || task.kind !== 'core')) return false;
  const across = headed + bestLabels(table, task).count;
  if (across > 2 * down || down > 2 * across) return across > down;
  const fits = (count: number, names: number): boolean => count === samples.length && count === names;
  const [fitsDown, fitsAcross] = [fits(listed, table.rows.length), fits(headed, headings.length)];
  if (down > 0 && fitsDown !== fitsAcross) return fitsAcross;
  if (namesTaxa(corner)) return true;
  const numbered = headings.every(looksNumeric);
  if (!numbered && (down === 0 || mayNameSamples(corner))) {
    if (holdsAbundances(task) && !mayNameSamples(corner) && !isDepthOrAge(corner)) {
      task.found.notes.push(
        `nothing shows which way the table runs, so each row was taken as a sample. If not, add ${task.flag('layout', 'columns')}.`,
      );
    }
    return false;
  }
  if (task.kind === 'chronologies') return false;
  const cause =
    down > 0
      ? 'the names of the rows and of the columns both fit the other files'
      : 'the header holds only numbers';
  throw new InputError(
    `${table.file}, row ${table.header.number}: ${cause}, so the samples may be in rows or in columns. ` +
      `Add ${task.flag('layout', 'rows')} or ${task.flag('layout', 'columns')}${down > 0 ? '' : ', or a header if there is none'}.`,
  );
}

/** Columns about the taxa have become rows that hold only words. */
function turn(table: TextTable, task: Task): TextTable {
  const { column, count } = bestLabels(table, task);
  const labels = count > 0 ? column : Math.max(0, table.header.cells.findIndex(namesTaxa));
  const turned = transpose(toFront(table, labels));
  const isSample = among(task.known.samples);
  const rows = turned.rows.filter(({ cells: [name, ...rest] }) => {
    const isLabel =
      !isSample(name) &&
      !rest.some(looksNumeric) &&
      rest.some((text) => text.length > 1 && !isMissingWord(text));
    if (isLabel) task.found.skipped.push({ name, reason: 'text' });
    return !isLabel;
  });
  return { ...turned, rows };
}

const isCounter = (table: TextTable): boolean =>
  /^(|X|\.\.\.1|Unnamed: 0|#)$/.test(table.header.cells[0]) &&
  [0, 1].some((start) => table.rows.every(({ cells }, i) => cells[0] === String(start + i)));

function findNameColumn(table: TextTable, task: Task): number {
  if (listsKnownSamples(table, task)) return 0;
  const headings = table.header.cells;
  const later = allColumns(table).slice(1);
  const sure = later.find((column) => namesSamples(headings[column]));
  if (!isMatrix(task))
    return (
      (task.kind === 'list' || mayNameSamples(headings[0]) ? undefined : sure) ??
      (isCounter(table) && later.length > 0 && !looksNumeric(table.rows[0].cells[1]) ? 1 : 0)
    );
  const isSample = among(task.known.samples);
  const namesAll = (column: number): boolean => {
    const names = columnOf(table, column);
    return names.every(Boolean) && areDistinct(names);
  };
  if (task.known.samples) {
    const matches = (column: number): number => countAmong(columnOf(table, column), isSample);
    const enough = Math.min(task.known.samples.length, table.rows.length) / 2;
    if (matches(0) > enough) return 0;
    const mayName = (column: number): boolean =>
      mayNameSamples(headings[column]) ||
      isDepth(headings[column]) ||
      !looksNumeric(table.rows[0].cells[column]);
    const match = later.find((column) => mayName(column) && matches(column) > enough);
    if (match !== undefined) return match;
  }
  if (
    sure !== undefined &&
    !namesSamples(headings[0]) &&
    namesAll(sure) &&
    (!mayNameSamples(headings[0]) || !namesAll(0))
  )
    return sure;
  const holdsValues = among(task.known.columns)(headings[0]);
  if (!holdsValues && !isCounter(table) && (mayNameSamples(headings[0]) || namesAll(0))) return 0;
  const found = [mayNameSamples, isDepth, isAboutAge].map((says) =>
    later.find((column) => says(headings[column]) && namesAll(column)),
  );
  // Row numbers name the samples well enough, unless there are real names.
  const usable = isCounter(table) ? found.slice(0, 1) : found;
  return usable.find((column) => column !== undefined) ?? 0;
}

function withNamesFirst(table: TextTable, task: Task): TextTable {
  if (table.rows.length === 0) return table;
  const column = findNameColumn(table, task);
  const others = allColumns(table).filter((other) => other !== column && !(other === 0 && isCounter(table)));
  const heading = table.header.cells[column];
  if (column > 0) task.found.notes.push(`the samples' names were taken from '${heading}'.`);
  // Samples that are named by their depth or age still have that depth or age.
  const twice =
    isMatrix(task) &&
    isDepthOrAge(heading) &&
    !others.some((other) => table.header.cells[other] === heading) &&
    sampleNames(table).every(looksNumeric);
  return selectColumns(table, [column, ...(twice ? [column] : []), ...others]);
}

/** Gives a row for each sample, with its name first. For an ensemble of ages, gives a row for each chronology. */
export function orient(table: TextTable, task: Task): TextTable {
  if (!isMatrix(task)) return withNamesFirst(table, task);
  const { layout } = task.choices;
  const ensemble = task.kind === 'chronologies';
  const long = (layout ?? 'long') === 'long' ? findLongColumns(table, task) : undefined;
  const across =
    !long && (layout === undefined ? runsAcross(table, task) : (layout === 'columns') !== ensemble);
  task.found.layout = long ? 'long' : across !== ensemble ? 'columns' : 'rows';
  if (long) task.found.notes.push('it was read in long form, with a row for each value.');
  if (across) task.found.notes.push(`it was read with a ${ensemble ? 'row' : 'column'} for each sample.`);
  const upright = long ? pivot(table, long, task) : across ? turn(table, task) : table;
  return ensemble ? upright : withNamesFirst(upright, task);
}
