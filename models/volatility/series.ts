// A dated series, and its form for the model: youngest first, with one value at each age.
import { InputError } from '../../dsl/index.js';
import type { Context } from '../calibration.js';
import { meanOf } from '../statistics.js';
import { counted, listNames } from '../wording.js';

export interface Series {
  readonly variable: string;
  readonly samples: readonly string[];
  /** In years before 1950, in any order. */
  readonly ages: readonly number[];
  /** NaN where the value is missing. */
  readonly values: readonly number[];
}

export interface PreparedSeries extends Series {
  /** The mean and sd of the values. */
  readonly centre: number;
  readonly scale: number;
}

const FEWEST_AGES = 5;
/** With fewer, the data say little about φ, and its vague prior decides. */
const ENOUGH_AGES = 50;

function checkSeries({ variable, samples, ages, values }: Series): void {
  if (ages.length !== samples.length || values.length !== samples.length) {
    throw new InputError(
      `${variable} has ${counted(samples.length, 'sample')}, ${counted(ages.length, 'age')} and ` +
        `${counted(values.length, 'value')}. Give an age and a value for each sample.`,
    );
  }
  const bad = samples.findIndex((_, i) => !Number.isFinite(ages[i]) || Math.abs(values[i]) === Infinity);
  if (bad >= 0) {
    throw new InputError(
      `Sample '${samples[bad]}' has the age ${ages[bad]} and the value ${values[bad]}. Give finite numbers.`,
    );
  }
}

export function prepareSeries(series: Series, { note, warn }: Context): PreparedSeries {
  checkSeries(series);
  const { variable, samples } = series;
  const missing = samples.filter((_, i) => Number.isNaN(series.values[i]));
  if (missing.length > 0)
    note(`Left out: ${counted(missing.length, 'sample')} without ${variable} (${listNames(missing)}).`);

  const byAge = new Map<number, number[]>();
  series.ages.forEach((age, i) => {
    if (!Number.isNaN(series.values[i])) byAge.set(age, [...(byAge.get(age) ?? []), i]);
  });
  const ages = [...byAge.keys()].sort((a, b) => a - b);
  const groups = ages.map((age) => byAge.get(age)!);
  const tied = groups.flatMap((group) => (group.length > 1 ? group.map((i) => samples[i]) : []));
  if (tied.length > 0)
    note(`Samples of one age count as one, with their mean and the first one's name: ${listNames(tied)}.`);
  const size = `${variable} has values at ${counted(ages.length, 'age')}`;
  if (ages.length < FEWEST_AGES) throw new InputError(`${size}. Give at least ${FEWEST_AGES}.`);
  if (ages.length < ENOUGH_AGES)
    warn(`${size}, which say little about phi. Try other priors with the options priorShape and priorRate.`);

  const values = groups.map((group) => meanOf(group.map((i) => series.values[i])));
  const centre = meanOf(values);
  const scale = Math.sqrt(values.reduce((sum, value) => sum + (value - centre) ** 2, 0) / (ages.length - 1));
  if (values.every((value) => value === values[0]))
    throw new InputError(
      `${variable} is ${values[0]} throughout, so it has no volatility. Check the column.`,
    );
  return { variable, samples: groups.map(([first]) => samples[first]), ages, values, centre, scale };
}
