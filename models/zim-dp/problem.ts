// From the training sets and the options to the numbers of the declaration, in the model's units.
import { type Expr, InputError } from '../../dsl/index.js';
import type { Assemblages, TrainingSet } from '../calibration.js';
import { meanOf } from '../statistics.js';
import { type ZimOptions, zimOptions } from './options.js';

export interface Variable {
  readonly name: string;
  /** The user's value is centre + scale × the model's. */
  readonly centre: number;
  readonly scale: number;
  /** From here on, in the model's units. */
  readonly values: readonly number[];
  readonly mean: number;
  readonly sd: number;
  readonly prior: readonly [mean: number, sd: number];
}

export interface Problem {
  readonly training: Assemblages;
  readonly variables: readonly Variable[];
  /** Of the prior on a sample's values. */
  readonly correlations: readonly (readonly number[])[];
  readonly options: ZimOptions;
  /** For one variable: the shape of a component, if it is not a normal density. */
  readonly curve?: (at: Record<'x' | 'optimum' | 'tolerance', Expr>) => Expr;
}

/** Standardised values are rounded to this, so that a change of units does not even change the chains' path. */
const RESOLUTION = 2 ** -30;

function measure({ variable: name, environment }: TrainingSet, options: ZimOptions): Variable {
  const { standardise, prior, priorSpread } = options;
  const own = meanOf(environment);
  const spread = Math.sqrt(
    environment.reduce((sum, x) => sum + (x - own) ** 2, 0) / (environment.length - 1),
  );
  const [centre, scale, mean, sd] = standardise ? [own, spread, 0, 1] : [0, 1, own, spread];
  const standard = (x: number): number => Math.round((x - centre) / scale / RESOLUTION) * RESOLUTION;
  return {
    name,
    centre,
    scale,
    values: standardise ? environment.map(standard) : environment,
    mean,
    sd,
    prior: prior ? [(prior[0] - centre) / scale, prior[1] / scale] : [mean, priorSpread * sd],
  };
}

function correlation(a: Variable, b: Variable): number {
  const products = a.values.reduce((sum, x, site) => sum + (x - a.mean) * (b.values[site] - b.mean), 0);
  return products / ((a.values.length - 1) * a.sd * b.sd);
}

/** Refuses a variable that is a linear function of those before it, which no normal density could describe. */
function checkDistinct(variables: readonly Variable[]): void {
  const left = variables.map((a) => variables.map((b) => correlation(a, b)));
  variables.forEach(({ name }, d) => {
    if (left[d][d] < 1e-6) {
      throw new InputError(
        `${name} follows from the other variables, by a change of units or a sum. Leave it out.`,
      );
    }
    for (const row of left.slice(d + 1)) {
      const share = row[d] / left[d][d];
      left[d].forEach((entry, e) => (row[e] -= share * entry));
    }
  });
}

/** Refuses an option that was changed to no effect. */
function checkIdle(options: ZimOptions, several: boolean): void {
  const needs = {
    ...(several
      ? { toleranceShape: 'one variable' }
      : { varianceShape: 'several variables', varianceScale: 'several variables' }),
    ...(!options.amplitudes && { amplitudeSd: 'amplitudes=true' }),
  };
  for (const [name, need] of Object.entries(needs) as [keyof typeof needs, string][]) {
    if (options[name] === zimOptions[name].parse(undefined)) continue;
    throw new InputError(`The option ${name} of zim-dp has an effect only with ${need}. Leave it out.`);
  }
}

export function pose(sets: readonly TrainingSet[], options: ZimOptions): Problem {
  const { prior, optimumMean, toleranceScale, priorCorrelation } = options;
  const [single] =
    Object.entries({ prior, optimumMean, toleranceScale }).find(([, value]) => value !== undefined) ?? [];
  if (sets.length > 1 && single) {
    throw new InputError(
      `The option ${single} of zim-dp, which the preset chironomid also sets, is for one variable. Leave it out, or give one variable.`,
    );
  }
  checkIdle(options, sets.length > 1);
  if (sets.length > 2 && priorCorrelation !== undefined && priorCorrelation <= -1 / (sets.length - 1)) {
    throw new InputError(
      `${sets.length} variables cannot all have a correlation of ${priorCorrelation}. Give a priorCorrelation above ${-1 / (sets.length - 1)}.`,
    );
  }
  const variables = sets.map((set) => measure(set, options));
  checkDistinct(variables);
  const correlations = variables.map((a) =>
    variables.map((b) => (a === b ? 1 : (priorCorrelation ?? correlation(a, b)))),
  );
  return { training: sets[0], variables, correlations, options };
}
