// What the numbers say of columns that pass for taxa. A sum is left out; anything less certain stays, with a warning.
import { listNames, rounded } from '../../../models/wording.js';
import type { Task } from '../task.js';
import { quoted, type Row, type TextTable } from '../text-table.js';
import { namesGroup } from './headings.js';
import { among } from './names.js';
import { allColumns, selectColumns } from './reshape.js';
import { type Column, partsOf, sumOf } from './sums.js';

/** Sums are looked for in so many samples, and among so many of the largest columns, besides those named as groups. */
const [TRIAL, LARGEST] = [60, 20];
/** The evidence in bits that a sum needs, and one whose heading names a group. */
const [SURE, LIKELY] = [20, 8];
/** Neither rounding nor a few grains outside the sum take percentages past this. */
const WELL_OVER = 105;

interface Taxon {
  readonly name: string;
  readonly column: number;
  /** In the samples of the trial. */
  readonly values: Column;
  readonly total: number;
  readonly isGroup: boolean;
}

const valueAt = ({ cells }: Row, column: number): number => Math.max(0, Number(cells[column])) || 0;

/** Those that occur in the trial, the largest first. */
function taxaIn(table: TextTable, trial: readonly Row[]): Taxon[] {
  const taxa = table.header.cells.slice(1).map((name, k) => {
    const values = new Float64Array(trial.length);
    let total = 0;
    for (let i = 0; i < trial.length; i++)
      if (trial[i].cells[k + 1] !== '0') total += values[i] = valueAt(trial[i], k + 1);
    return { name, column: k + 1, values, total, isGroup: total > 0 && namesGroup(name) };
  });
  return taxa.filter(({ total }) => total > 0 && total < Infinity).sort((a, b) => b.total - a.total);
}

/** What the values were rounded to, or 0 if they are counts, which may have halves. */
function roundingOf(taxa: readonly Taxon[]): number {
  const largest = taxa.slice(0, LARGEST);
  const areMultiples = (per: number): boolean =>
    largest.every(({ values }) =>
      values.every((value) => Math.abs(value * per - Math.round(value * per)) < 1e-6),
    );
  return areMultiples(2) ? 0 : 1 / ([10, 100, 1000, 10_000].find(areMultiples) ?? 100_000);
}

/** For each column that is a sum or a copy, its parts. */
function findSums({ rows }: TextTable, taxa: readonly Taxon[], usualStep: number): Map<Taxon, Taxon[]> {
  const columns = taxa.map(({ values }) => values);
  const groups = taxa.slice(LARGEST).filter(({ isGroup }) => isGroup);
  const sums = new Map<Taxon, Taxon[]>();
  for (const whole of [...taxa.slice(0, LARGEST), ...groups.slice(0, LARGEST)]) {
    const step = Math.max(usualStep, roundingOf([whole]));
    const found = new Set(partsOf(whole.values, columns, step, whole.isGroup ? LIKELY : SURE));
    if (found.size === 0) continue;
    const parts = taxa.filter(({ values }) => found.has(values));
    // The trial may miss or mistake a rare part, so in the other samples the whole need only hold the common ones.
    const common = parts.filter(({ values }) => values.filter((value) => value > 0).length >= 4);
    const holdsThem = (row: Row): boolean =>
      common.reduce((sum, { column }) => sum + valueAt(row, column) - step, -step) <=
      valueAt(row, whole.column) * (1 + 1e-9);
    if (rows.every(holdsThem)) sums.set(whole, parts);
  }
  return sums;
}

/** As depths, ages and serial numbers do. */
function trendOf({ rows }: TextTable, column: number): 'rises' | 'falls' | undefined {
  const change = (i: number): number =>
    Math.sign(Number(rows[i].cells[column]) - Number(rows[i - 1].cells[column]));
  const first = change(1);
  if (!first || !rows.every((_, i) => i === 0 || change(i) === first)) return undefined;
  return first > 0 ? 'rises' : 'falls';
}

/** Percentages that add up to too much would be taken as counts, and scaled down. */
function doubtOfTotals(taxa: readonly Taxon[], trial: readonly Row[], step: number): string | undefined {
  const totals = new Float64Array(trial.length);
  for (const { values } of taxa) for (let i = 0; i < totals.length; i++) totals[i] += values[i];
  const most = Math.max(...totals);
  if (most <= WELL_OVER) return undefined;
  const excess = `add up to as much as ${rounded(most)} (${quoted(trial[totals.indexOf(most)].cells[0])})`;
  const extra = taxa.find(({ values }) => totals.every((total, i) => Math.abs(total - values[i] - 100) <= 1));
  if (extra && trial.length >= 4 && sumOf(totals) > WELL_OVER * trial.length)
    return `the samples ${excess}, but to 100 without ${quoted(extra.name)}. If it is no part of the sum, leave it out with --skip.`;
  if (step === 0) return undefined;
  const present = taxa.flatMap(({ values }) => [...values.filter((value) => value > 0)]);
  const fractions = present.filter((value) => !Number.isInteger(2 * value));
  if (2 * fractions.length < present.length || present.some((value) => value > 100)) return undefined;
  return `the values look like percentages, but ${excess}. Correct any slip, and leave out subtotals and measurements with --skip.`;
}

const CODES = ['999', '9999', '999.9'];

/** A code for a missing value would swamp its sample. */
function doubtOfCodes({ rows, header }: TextTable, taxa: readonly Taxon[], task: Task): string | undefined {
  for (const code of CODES) {
    const cells = rows.find((row) => row.cells.includes(code, 1))?.cells;
    const isNear = (value: number): boolean => value !== Number(code) && 3 * value > Number(code);
    if (!cells || taxa.some(({ values }) => values.some(isNear))) continue;
    return (
      `${quoted(header.cells[cells.indexOf(code, 1)])} is ${code} in ${quoted(cells[0])}, far above the other ` +
      `abundances. If that is a code for a missing value, add ${task.flag('missing', code)}.`
    );
  }
  return undefined;
}

export function withoutSubtotals(table: TextTable, task: Task): TextTable {
  const { rows } = table;
  const { skipped, warnings } = task.found;
  const [isKept, isKnown] = [among(task.choices.keep), among(task.known.columns)];
  const stride = Math.max(1, rows.length / TRIAL);
  const trial = rows.slice(0, TRIAL).map((_, i) => rows[Math.floor(i * stride)]);
  const taxa = taxaIn(table, trial);
  const step = roundingOf(taxa);
  const sums = findSums(table, taxa, step);
  // A taxon that the training set lacks is suspect already, so a shorter run will do.
  const longEnough = rows.length >= (task.known.columns ? 5 : 10);

  const doubts: string[] = [];
  const gone = new Set<number>();
  for (const taxon of taxa.toSorted((a, b) => a.column - b.column)) {
    const { name, column } = taxon;
    const parts = sums.get(taxon)?.map((part) => part.name) ?? [];
    const trend = longEnough && trendOf(table, column);
    if ((parts.length === 0 && !trend && !taxon.isGroup) || isKept(name)) continue;
    const cure = `Add ${task.flag('skip', 'NAME')} to leave it out, or ${task.flag('keep', 'NAME')} if it is one.`;
    const doubt = (cause: string): number =>
      doubts.push(`${quoted(name)} counts as a taxon, but ${cause}. ${cure}`);
    if (parts.length === 1) {
      if (sums.get(taxon)![0].column < column) doubt(`has the same numbers as ${quoted(parts[0])}`);
    } else if (isKnown(name)) {
      if (parts.length > 0)
        doubts.push(
          `${quoted(name)} is the sum of ${listNames(parts)}, so these count twice. Leave out the sum or its parts with ${task.flag('skip', 'NAME')}.`,
        );
    } else if (parts.length > 0) {
      gone.add(column);
      skipped.push({ name, reason: `the sum of ${listNames(parts, 3)}` });
    } else if (trend)
      doubt(`${trend} from each sample to the next, as a depth, an age or a serial number does`);
    else doubt('is named like a subtotal');
  }
  const left = taxa.filter(({ column }) => !gone.has(column));
  const overall = doubtOfCodes(table, left, task) ?? doubtOfTotals(left, trial, step);
  warnings.push(...doubts.slice(0, 10), ...(overall ? [overall] : []));
  return selectColumns(
    table,
    allColumns(table).filter((column) => !gone.has(column)),
  );
}
