// For models that need percentages. The units are decided once for a whole table, never row by row.
import * as z from 'zod';
import { InputError } from '../dsl/index.js';
import type { Assemblages, Context } from './calibration.js';
import { totalOf } from './statistics.js';

export type Units = 'proportions' | 'percentages' | 'counts';

export const unitsOption = (of: string): z.ZodDefault<z.ZodEnum<{ [Name in Units | 'auto']: Name }>> =>
  z
    .enum(['auto', 'proportions', 'percentages', 'counts'])
    .default('auto')
    .describe(`the units of the ${of}; auto decides from the row totals`);

/** Rounded percentages may add up to a little more than 100. */
const MOST_PERCENT = 102;

function everyValue({ rows }: Assemblages, holds: (value: number) => boolean): boolean {
  for (const row of rows) for (let k = 0; k < row.length; k++) if (!holds(row[k])) return false;
  return true;
}

/** Head capsules and valves are also counted in halves. */
export const isCounted = (table: Assemblages): boolean =>
  everyValue(table, (value) => Number.isInteger(2 * value));

/** Percentages seldom lack more than a fifth of most samples. A handful of samples shows too little. */
const fallShort = (totals: readonly number[]): boolean =>
  totals.length >= 10 && 2 * totals.filter((total) => total < 80).length > totals.length;

const unitsByTotals = (totals: readonly number[]): Units => {
  // The margin keeps a total of exactly 102 in the file from passing it by rounding.
  const within = (limit: number): boolean => totals.every((total) => total <= limit * (1 + 1e-12));
  return within(MOST_PERCENT / 100) ? 'proportions' : within(MOST_PERCENT) ? 'percentages' : 'counts';
};

export function detectUnits(table: Assemblages, totals: readonly number[]): Units {
  const units = unitsByTotals(totals);
  return units === 'percentages' && fallShort(totals) && isCounted(table) ? 'counts' : units;
}

const TREATMENT: Record<Units, string> = {
  proportions: 'each value is multiplied by 100',
  percentages: 'the values are used as they stand',
  counts: 'each row is scaled to 100',
};

const EVIDENCE: Record<Units, string> = {
  proportions: 'no row sums to more than 1.02',
  percentages: 'no row sums to more than 102',
  counts: 'some row sums to more than 102',
};

/** Each role's option for its units, and what messages call a table with no source. */
const ROLES = {
  training: { option: 'units', name: 'The training set' },
  core: { option: 'coreUnits', name: 'The core' },
} as const;

/** The table in percentages. It has the form of a calibration's `prepare`. */
export function toPercentages(
  table: Assemblages,
  role: keyof typeof ROLES,
  options: Readonly<Record<'units' | 'coreUnits', Units | 'auto'>>,
  context: Pick<Context, 'warn' | 'note'>,
): Assemblages {
  const { option, name } = ROLES[role];
  const given = options[option];
  const source = table.source ?? name;
  const totals = table.rows.map(totalOf);
  const units = given === 'auto' ? detectUnits(table, totals) : given;
  const doubtful = given === 'auto' && unitsByTotals(totals) === 'percentages' && isCounted(table);
  const evidence = doubtful && units === 'counts' ? 'most rows sum to less than 80' : EVIDENCE[units];
  const reason = given === 'auto' ? evidence : `${option}=${units}`;
  context.note(`${source} is taken as ${units} (${reason}): ${TREATMENT[units]}.`);
  if (doubtful) {
    context.warn(
      `${source} is taken as ${units}, but may be ${units === 'counts' ? 'percentages' : 'counts'}: all its values are whole or half numbers, and no row sums to more than 102. ` +
        `If they are counts, set ${option}=counts; if not, set ${option}=percentages.`,
    );
  }

  const rows = table.rows.map((row, sample) => {
    const whole = { proportions: 1, percentages: 100, counts: totals[sample] || 1 }[units];
    const converted = Float64Array.from(row);
    for (let k = 0; k < converted.length; k++) {
      // Multiplying first keeps a count that is exactly 2% at exactly 2.
      const percent = whole === 100 ? row[k] : (100 * row[k]) / whole;
      if (!(percent <= MOST_PERCENT * (1 + 1e-12))) {
        throw new InputError(
          `${source}, sample '${table.samples[sample]}', taxon '${table.taxa[k]}': ${row[k]} is too large for ${units}. Correct it, or change ${option}.`,
        );
      }
      converted[k] = Math.min(percent, 100);
    }
    return converted;
  });
  return { ...table, rows };
}
