// Which samples a simulation is asked for.
import { InputError } from '../../dsl/index.js';

/** Samples with their true values. */
export interface SampleValues {
  readonly samples: readonly string[];
  /** By the name of the variable, in the order of the samples. */
  readonly values: Readonly<Record<string, readonly number[]>>;
  /** For a core, in years before 1950. */
  readonly ages?: readonly number[];
}

/** Each is a number of samples, or the samples with their values. */
export interface Layout {
  /** The training sites. A number of them are placed at random. */
  readonly sites?: number | SampleValues;
  /** A number of test sites are evenly spaced over the gradient; 0 gives none. */
  readonly test?: number | SampleValues;
  /** A number of layers follow a random walk inside the gradient, a century apart; 0 gives none. */
  readonly core?: number | SampleValues;
}

const MOST_SAMPLES = 100_000;

function checkValues(
  key: string,
  { samples, values, ages }: SampleValues,
  variables: readonly string[],
): void {
  if (!Array.isArray(samples) || samples.length === 0 || new Set(samples).size < samples.length) {
    throw new InputError(`'${key}' needs one sample or more, each with a name of its own.`);
  }
  const lists = variables.map((name) => [name, values?.[name]] as const);
  for (const [name, list] of ages ? [...lists, ['age', ages] as const] : lists) {
    const bad = samples.find((_, s) => !Number.isFinite(list?.[s]));
    if (bad === undefined && list.length === samples.length) continue;
    const fault = bad === undefined ? `more values of ${name} than samples` : `no ${name} for '${bad}'`;
    throw new InputError(`'${key}' has ${fault}. Give one number for each sample.`);
  }
}

/** Called before anything is fitted, so that a mistake costs no time. */
export function checkLayout({ sites, test, core }: Layout, variables: readonly string[]): void {
  for (const [key, given] of Object.entries({ sites, test, core })) {
    const least = key === 'sites' ? 3 : 0;
    if (given === undefined || (given === 0 && least === 0)) continue;
    if (typeof given !== 'number') checkValues(key, given, variables);
    else if (!Number.isInteger(given) || given < least || given > MOST_SAMPLES) {
      throw new InputError(`'${key}' is ${given}. Give a whole number from ${least} to ${MOST_SAMPLES}.`);
    } else if (variables.length > 1) {
      throw new InputError(
        `'${key}' is a number, which does not say how ${variables.join(' and ')} vary together. Give the samples with their values.`,
      );
    }
  }
}
