// How many components PLS and WA-PLS keep.
import * as z from 'zod';
import { InputError } from '../../dsl/index.js';
import type { Context, Fit, Options, Table } from '../calibration.js';
import { meanOf } from '../statistics.js';
import { type Estimator, type Fitted, runEstimator } from './estimator.js';
import { randomisationTest } from './randomisation.js';
import { asFit, coefficientTable, errorsOf, rootMeanSquare, SCORE_COLUMNS, scoresOf } from './results.js';
import type { Sites } from './sites.js';

const SIGNIFICANCE = 0.05;
/** The paper tries six. More are tried only when all of these are significant. */
const FIRST_TRY = 6;
/** A bound on memory, which grows with the square of the number of components. */
const MOST_COMPONENTS = 100;

export const componentOptions = {
  components: z
    .union([z.literal('auto'), z.int().min(1).max(MOST_COMPONENTS)])
    .default('auto')
    .describe('How many components. auto adds them while each lowers the leave-one-out error with p < 0.05.'),
};

export interface Selection<Name extends string> {
  readonly fitted: Fitted<Name | 'coefficient'>;
  readonly chosen: number;
  /** For each component, its test against one fewer; for the first, against the plain mean. */
  readonly tests: readonly { readonly changePercent: number; readonly p: number }[];
}

function testComponents(fitted: Fitted<never>, seed: number): Selection<never>['tests'] {
  const { environment } = fitted.training;
  const mean = meanOf(environment);
  const errors = [environment.map(() => mean), ...fitted.leaveOneOut].map((each) => errorsOf(fitted, each));
  const rmsep = errors.map(rootMeanSquare);
  return randomisationTest(errors, seed).map((p, c) => ({
    changePercent: 100 * (rmsep[c + 1] / rmsep[c] - 1),
    p,
  }));
}

/** Fits the estimator and settles its number of components. `dimensions` is the most that the taxa allow. */
export function selectComponents<Name extends string>(
  estimator: Estimator<Name | 'coefficient'>,
  sites: Sites,
  { components, dimensions }: Options<typeof componentOptions> & { dimensions: number },
  context: Context,
): Selection<Name> {
  const limit = Math.min(Math.max(dimensions, 1), sites.rows.length - 1, MOST_COMPONENTS);
  if (components !== 'auto' && components > limit) {
    throw new InputError(
      `components is ${components}, but a training set of ${sites.rows.length} sites and ${sites.seen.length} taxa supports at most ${limit}. Ask for fewer, or for auto.`,
    );
  }
  for (let tried = components === 'auto' ? FIRST_TRY : components; ; tried *= 2) {
    const fitted = runEstimator(estimator, sites, Math.min(tried, limit), context);
    const tests = testComponents(fitted, context.seed);
    const failed = tests.findIndex(({ p }, c) => p >= SIGNIFICANCE || c >= fitted.rank);
    if (components === 'auto' && failed < 0 && tried < limit) {
      fitted.dispose();
      continue;
    }
    const chosen = components === 'auto' && failed >= 0 ? Math.max(failed, 1) : tests.length;
    if (failed === 0) {
      context.warn(
        `The first component predicts ${sites.training.variable} no better than its mean does (p = ${tests[0].p}). The taxa may not respond to it, or the sites may be too few: do not rely on a reconstruction.`,
      );
    }
    if (chosen > fitted.rank) {
      context.warn(
        `Nothing is left to fit after component ${fitted.rank}, so ${chosen} components give the same model. Set components=${fitted.rank} or fewer.`,
      );
    }
    return { fitted, chosen, tests };
  }
}

/** The fit with the chosen components. The coefficients follow the named parameters in their table. */
export function selectedFit<Name extends string>(
  { fitted, chosen, tests }: Selection<Name>,
  { training, seen }: Sites,
  names: readonly Name[],
): Fit {
  const { parameters } = fitted;
  const width = parameters.coefficient.length / tests.length;
  const tables = (): Table[] => [
    {
      name: 'components',
      columns: ['components', 'selected', ...SCORE_COLUMNS, 'rmsep_change_percent', 'p'],
      rows: tests.map(({ changePercent, p }, c) => [
        c + 1,
        Number(c + 1 === chosen),
        ...scoresOf(fitted, c + 1),
        changePercent,
        p,
      ]),
    },
    coefficientTable(training.taxa, seen, [
      ...names.map((name) => [name, parameters[name]] as const),
      ...tests.map((_, c) => [`components_${c + 1}`, parameters.coefficient.subarray(c * width)] as const),
    ]),
  ];
  return { ...asFit(fitted, chosen), summary: { components: chosen }, tables };
}
