// The scores of several validations of one variable, on the sites that all of them predicted.
import { InputError } from '../../dsl/index.js';
import { posteriorCrps, posteriorMean, posteriorQuantile } from '../posterior.js';
import { scatterOf } from '../validation/bootstrap.js';
import type { Validation } from '../validation/cross-validate.js';
import { type Performance, scorePredictions } from '../validation/scores.js';
import { counted, listNames } from '../wording.js';
import { holm, type PairedDifference, pairedDifference } from './paired.js';

const SCORES = ['rmsep', 'meanBias', 'coverage95', 'crps'] as const;

export type ComparedScore = (typeof SCORES)[number];

export interface ComparedModel {
  readonly label: string;
  /** On the shared sites. */
  readonly performance: Performance;
  /** All that the model gave. Its own `performance` is over every site that it predicted. */
  readonly validation: Validation;
}

export interface ModelDifference extends PairedDifference {
  /** The labels of the two models. The difference is `model` minus `against`. */
  readonly model: string;
  readonly against: string;
  readonly score: ComparedScore;
  /** `p` adjusted by Holm's method for the number of pairs. */
  readonly pHolm: number;
}

export interface ModelComparison {
  readonly variable: string;
  /** The sites that every model predicted. */
  readonly shared: readonly string[];
  /** How many groups those sites make, or how many they are if they have none. */
  readonly units: number;
  /** In the order given. */
  readonly models: readonly ComparedModel[];
  /** For each score, each model against every earlier one. */
  readonly differences: readonly ModelDifference[];
}

/** What one site adds to each score; to the RMSEP, its square. Undefined if the site has no prediction. */
export function siteTerms(
  { observed, posteriors, bootstrap }: Validation,
  site: number,
): Record<ComparedScore, number> | undefined {
  const [value, posterior, spread] = [observed[site], posteriors[site], bootstrap?.errors[site]];
  if (!posterior) return undefined;
  const error = value - posteriorMean(posterior);
  const [low, high] = [0.025, 0.975].map((probability) => posteriorQuantile(posterior, probability));
  return {
    rmsep: error * error + (spread ? scatterOf(spread) : 0),
    meanBias: error,
    coverage95: Number(low <= value && value <= high),
    crps: posteriorCrps(posterior, value),
  };
}

const root = (mean: number): number => Math.sqrt(Math.max(0, mean));

export function compareValidations(
  labels: readonly string[],
  validations: readonly Validation[],
  groups: readonly string[] | undefined,
  warn: (message: string) => void,
): ModelComparison {
  const [{ variable, samples, observed }] = validations;
  const isShared = (site: number): boolean => validations.every(({ posteriors }) => posteriors[site]);
  const sites = [...samples.keys()].filter(isShared);
  if (sites.length < 2) {
    throw new InputError(
      `All models predict ${variable} at only ${counted(sites.length, 'site')}. Validate each alone, and leave out the one that predicts fewest.`,
    );
  }
  const lost = samples.filter(
    (_, site) => !isShared(site) && validations.some(({ posteriors }) => posteriors[site]),
  );
  if (lost.length > 0) {
    warn(
      `Only some models predict ${variable} at ${counted(lost.length, 'site')} (${listNames(lost)}). All are scored ` +
        `on the ${sites.length} that they share, which spares a model the sites that it could not predict.`,
    );
  }

  const atShared = <T>(values: readonly T[]): T[] => sites.map((site) => values[site]);
  const terms = validations.map((validation) => sites.map((site) => siteTerms(validation, site)!));
  const termsOf = (model: number, score: ComparedScore): number[] => terms[model].map((each) => each[score]);
  const models = validations.map((validation, m) => ({
    label: labels[m],
    performance: {
      ...scorePredictions(atShared(observed), atShared(validation.posteriors)),
      rmsep: root(termsOf(m, 'rmsep').reduce((sum, term) => sum + term) / sites.length),
    },
    validation,
  }));

  const units = atShared(groups ?? samples);
  const pairs = labels.flatMap((_, later) => labels.slice(0, later).map((_, earlier) => [later, earlier]));
  const differences = SCORES.flatMap((score) => {
    const found = pairs.map(([a, b]) => ({
      model: labels[a],
      against: labels[b],
      score,
      ...pairedDifference(termsOf(a, score), termsOf(b, score), units, score === 'rmsep' ? root : undefined),
    }));
    const adjusted = holm(found.map(({ p }) => p));
    return found.map((each, index) => ({ ...each, pHolm: adjusted[index] }));
  });
  return { variable, shared: atShared(samples), units: new Set(units).size, models, differences };
}
