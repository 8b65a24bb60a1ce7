// A table with a row for each sample and taxon, or sample and variable, becomes one with a row for each sample.
import { InputError } from '../../../dsl/index.js';
import { listNames } from '../../../models/wording.js';
import { isMissingWord } from '../missing.js';
import { holdsAbundances, type Task } from '../task.js';
import { looksNumeric } from '../text/numbers.js';
import { checkShape } from '../text/size.js';
import { cellError, placeOf, quoted, type Row, type TextTable } from '../text-table.js';
import {
  ageIn,
  isAboutAge,
  isDepth,
  isDepthOrAge,
  mayNameSamples,
  namesSamples,
  namesTaxa,
} from './headings.js';
import { among, nameKey } from './names.js';
import { allColumns, areDistinct, columnOf } from './reshape.js';

const VALUE =
  /^(counts?|values?|abundances?|percent(age)?s?|pct|%|proportions?|n|number|freq(uency)?)(?![a-z])/i;
/** The columns are judged by so many rows. */
const TRIAL = 2000;

export interface LongColumns {
  readonly sample: number;
  /** Names the taxon or the variable. */
  readonly key: number;
  readonly value: number;
}

/** Undefined if the table is not in long form, unless the user says that it is. */
export function findLongColumns(whole: TextTable, task: Task): LongColumns | undefined {
  const asked = task.choices.layout === 'long';
  const headings = whole.header.cells;
  const isValue = task.kind === 'chronologies' ? isAboutAge : (heading: string) => VALUE.test(heading);
  const mayBeLong =
    headings.length === 3 || (headings.length > 3 && headings.length <= 40 && headings.some(isValue));
  if (!asked && !mayBeLong) return undefined;
  const table = { ...whole, rows: whole.rows.slice(0, TRIAL) };
  const all = allColumns(table);
  const cells = all.map((column) => columnOf(table, column));
  const isNumeric = (column: number): boolean =>
    cells[column].some(looksNumeric) &&
    cells[column].every((text) => !text || looksNumeric(text) || isMissingWord(text));
  const repeats = (column: number): boolean => !areDistinct(cells[column]);
  const [isSample, isColumn] = [among(task.known.samples), among(task.known.columns)];

  const named = all.filter((column) => isValue(headings[column]));
  const bare = headings.length === 3 && named.length === 0 ? all.filter(isNumeric).slice(-1) : [];
  const values = [...named, ...bare];
  const rest = all.filter((column) => !values.includes(column));
  const words = rest.filter((column) => !isNumeric(column) && cells[column].every(Boolean));
  const key =
    words.find((column) => cells[column].some(isColumn)) ??
    rest.find((column) => (task.kind === 'chronologies' ? namesSamples : namesTaxa)(headings[column])) ??
    (headings.length === 3 && holdsAbundances(task)
      ? words.findLast((column) => !cells[column].some(isSample) && !mayNameSamples(headings[column]))
      : undefined);
  const others = rest.filter((column) => column !== key);
  const sample =
    others.find((column) => cells[column].every(isSample)) ??
    [namesSamples, isDepth, isAboutAge, mayNameSamples]
      .map((says) => others.find((column) => says(headings[column])))
      .find((column) => column !== undefined) ??
    others.at(0);

  if (key === undefined || sample === undefined || values.length === 0) {
    if (!asked) return undefined;
    throw new InputError(
      `${table.file}, row ${table.header.number}: the columns of the long form are not clear. Call them 'sample', 'taxon' or 'variable', and 'value'.`,
    );
  }
  const plainlyLong = named.length > 0 && namesTaxa(headings[key]) && namesSamples(headings[sample]);
  const crossed = repeats(sample) && (named.length > 0 || repeats(key)) && !isColumn(headings[values[0]]);
  if (!asked && !plainlyLong && !crossed) return undefined;
  if (values.length > 1) {
    throw new InputError(
      `${table.file}, row ${table.header.number}: the table is in long form, and ${listNames(values.map((column) => headings[column]))} ` +
        `may each hold its values. Leave out all but one with ${task.flag('skip', 'NAME')}.`,
    );
  }
  return { sample, key, value: values[0] };
}

/** For each row its name's position among the different names, in the order of their first rows. */
function numberNames(table: TextTable, column: number, task: Task): { firsts: Row[]; positions: number[] } {
  const [exact, loose] = [new Map<string, number>(), new Map<string, number>()];
  const firsts: Row[] = [];
  const positions = table.rows.map((row) => {
    const name = row.cells[column];
    if (name === '') throw cellError(table, row, column, 'the name is blank. Fill it in on every row.');
    if (!exact.has(name)) {
      const twin = loose.get(nameKey(name));
      if (twin !== undefined)
        task.found.notes.push(`${quoted(name)} was taken as ${quoted(firsts[twin].cells[column])}.`);
      exact.set(name, twin ?? firsts.push(row) - 1);
      loose.set(nameKey(name), exact.get(name)!);
    }
    return exact.get(name)!;
  });
  return { firsts, positions };
}

/** A pair that has no row is blank. Columns that are the same throughout each sample are kept, unless they would pass for taxa. */
export function pivot(table: TextTable, { sample, key, value }: LongColumns, task: Task): TextTable {
  const headings = table.header.cells;
  const [samples, keys] = [sample, key].map((column) => numberNames(table, column, task));
  const carried = allColumns(table).filter((column) => {
    if ([sample, key, value].includes(column)) return false;
    const kept =
      task.kind !== 'chronologies' &&
      (!holdsAbundances(task) || isDepthOrAge(headings[column])) &&
      table.rows.every(
        ({ cells }, i) => cells[column] === samples.firsts[samples.positions[i]].cells[column],
      );
    if (!kept) task.found.skipped.push({ name: headings[column], reason: 'no part of the long form' });
    return kept;
  });
  const unit = task.kind === 'chronologies' ? ageIn(headings[value]) : undefined;
  if (unit !== 'unstated' && unit !== 'year') task.found.ageUnit = unit;
  const lead = [sample, ...carried];
  const width = lead.length + keys.firsts.length;
  checkShape(table.file, samples.firsts.length, width);

  const rows = samples.firsts.map(({ number, cells }) => ({
    number,
    cells: Array.from({ length: width }, (_, column) => cells[lead[column]] ?? ''),
  }));
  const sources = new Int32Array(rows.length * width);
  table.rows.forEach((row, i) => {
    const [s, column] = [samples.positions[i], lead.length + keys.positions[i]];
    if (sources[s * width + column] > 0) {
      const problem = `row ${sources[s * width + column]} also gives ${quoted(row.cells[key])} for ${quoted(row.cells[sample])}. Keep one row for the pair.`;
      throw cellError(table, row, key, problem);
    }
    sources[s * width + column] = row.number;
    rows[s].cells[column] = row.cells[value];
  });

  const [{ place }, keyRows] = [table, keys.firsts.map(({ number }) => number)];
  const positionOf = new Map(rows.map(({ number }, s) => [number, s]));
  const cells = [...lead.map((column) => headings[column]), ...keys.firsts.map((row) => row.cells[key])];
  return {
    ...table,
    header: { number: table.header.number, cells },
    rows,
    place(row, column) {
      if (column < lead.length) return placeOf({ place }, row, lead[column]);
      const s = positionOf.get(row);
      if (s === undefined) return placeOf({ place }, keyRows[column - lead.length], key);
      return placeOf({ place }, sources[s * width + column] || row, value);
    },
  };
}
