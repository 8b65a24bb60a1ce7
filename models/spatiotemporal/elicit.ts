// Section 2.6: how rough a simulated series is on the cores' chronology.
import { InputError } from '../../dsl/index.js';
import type { Context } from '../calibration.js';
import { meanOf } from '../statistics.js';
import { counted, rounded } from '../wording.js';

export interface Series {
  /** In years before 1950. */
  readonly ages: readonly number[];
  readonly values: readonly number[];
}

interface EvenSeries {
  readonly youngest: number;
  readonly step: number;
  readonly values: readonly number[];
}

const FEWEST_AVERAGES = 10;
/** Steps may differ by this share of their length, as rounded ages do. */
const UNEVENNESS = 0.02;

function evenSeries({ ages, values }: Series): EvenSeries {
  if (ages.length !== values.length || ages.length < FEWEST_AVERAGES) {
    throw new InputError(
      `The simulation has ${counted(values.length, 'value')} and ${counted(ages.length, 'age')}. ` +
        `Give at least ${FEWEST_AVERAGES} values, each with its age.`,
    );
  }
  const order = ages.map((_, i) => i).sort((a, b) => ages[a] - ages[b]);
  const steps = order.slice(1).map((older, i) => ages[older] - ages[order[i]]);
  const usual = steps.toSorted((a, b) => a - b)[steps.length >> 1];
  const odd = steps.findIndex((step) => !(Math.abs(step - usual) < UNEVENNESS * usual));
  if (odd >= 0) {
    throw new InputError(
      `The simulation goes from ${ages[order[odd]]} to ${ages[order[odd + 1]]} years BP, but its usual step is ` +
        `${rounded(usual)}. Give one value for each of evenly spaced times.`,
    );
  }
  return { youngest: ages[order[0]], step: meanOf(steps), values: order.map((i) => values[i]) };
}

/** Each value becomes the mean of the years that end with it. */
function movingAverage(series: EvenSeries, years: number): EvenSeries {
  const width = Math.max(1, Math.round(years / series.step));
  const length = series.values.length - width + 1;
  if (length < FEWEST_AVERAGES) {
    throw new InputError(
      `The simulation spans ${rounded(series.values.length * series.step)} years, too few for means of ${years} ` +
        'years. Give a longer one, with its times in years, or set smoothing lower.',
    );
  }
  return { ...series, values: Array.from({ length }, (_, i) => meanOf(series.values.slice(i, i + width))) };
}

function interpolate(values: readonly number[], position: number): number {
  const below = Math.min(Math.floor(position), values.length - 2);
  return values[below] + (position - below) * (values[below + 1] - values[below]);
}

/**
 * The squared change of the smoothed series over each step of a chronology. A step that the series does not
 * cover is given the mean over all of the series' steps of that length.
 */
export function squaredChanges(
  simulation: Series,
  smoothing: number,
  chronology: readonly number[],
  context: Context,
): number[] {
  const { youngest, step, values } = movingAverage(evenSeries(simulation), smoothing);
  const last = values.length - 1;
  const squared = (from: number, to: number): number =>
    (interpolate(values, to) - interpolate(values, from)) ** 2;
  // A longer lag would be measured on too little of the series.
  const longestLag = last / 2;
  let shortened = 0;
  const changes = chronology.slice(1).map((age, i) => {
    const [from, to] = [(chronology[i] - youngest) / step, (age - youngest) / step];
    if (from >= 0 && to <= last) return squared(from, to);
    if (to - from > longestLag) shortened++;
    const lag = Math.min(to - from, longestLag);
    return meanOf(
      Array.from({ length: Math.floor(last - lag + 1e-9) + 1 }, (_, start) => squared(start, start + lag)),
    );
  });
  if (shortened > 0) {
    context.warn(
      `The simulation is short for ${shortened} of the chronology's ${counted(changes.length, 'step')}, which are ` +
        `given its change over ${rounded(longestLag * step)} years. Kappa's prior may be too smooth: give a longer one.`,
    );
  }
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  if (Math.sqrt(meanOf(changes)) <= 1e-12 * largest) {
    throw new InputError(
      'The simulation does not change over the steps of the chronology. Give one that varies.',
    );
  }
  return changes;
}
