// Sample-specific errors of prediction by the bootstrap (Birks et al. 1990), defined as in the R package rioja.
import type { z } from 'zod';
import { InputError } from '../../dsl/index.js';
import type { Assemblages, Calibration, Fit, Predictions } from '../calibration.js';
import type { JointRun } from '../joint-run.js';
import { posteriorMean } from '../posterior.js';
import { meanOf } from '../statistics.js';
import { counted, listNames } from '../wording.js';
import { foldTables } from './fold-tables.js';
import type { Fold } from './folds.js';
import { type FoldResult, type Progress, runFolds } from './run-folds.js';
import type { BootstrapErrors, SampleError, Validated } from './validated.js';

/** With fewer predictions than this, a v1 is uncertain by more than a quarter. */
const FEW_CYCLES = 9;

/** The mean square of a sample's predictions about their mean. */
export const scatterOf = ({ v1, cycles }: Pick<SampleError, 'v1' | 'cycles'>): number =>
  (v1 * v1 * (cycles - 1)) / cycles;

function spreadOf(posteriors: Predictions['posteriors']): Omit<SampleError, 'sep'> | undefined {
  const values = posteriors.flatMap((posterior) => (posterior ? [posteriorMean(posterior)] : []));
  const cycles = values.length;
  if (cycles < 2) return undefined;
  const mean = meanOf(values);
  const variance = (meanOf(values.map((value) => (value - mean) ** 2)) * cycles) / (cycles - 1);
  return { mean, v1: Math.sqrt(variance), cycles };
}

/** The errors of one variable, at the training sites and in the core. */
function errorsOf(
  observed: readonly number[],
  folds: readonly Fold[],
  results: readonly FoldResult[],
  variable: number,
): Record<'sites' | 'core', BootstrapErrors> {
  const outOfBag = observed.map((): Predictions['posteriors'][number][] => []);
  folds.forEach(({ test }, f) =>
    test.forEach((site, k) => outOfBag[site].push(results[f].posteriors[variable][k])),
  );
  const sites = outOfBag.map(spreadOf);
  const core = (results[0].core[variable] ?? []).map((_, sample) =>
    spreadOf(results.map((result) => result.core[variable][sample])),
  );
  const s1 = Math.sqrt(meanOf(sites.flatMap((site) => (site ? [scatterOf(site)] : []))));
  const s2 = Math.sqrt(meanOf(sites.flatMap((site, i) => (site ? [(observed[i] - site.mean) ** 2] : []))));
  if (Number.isNaN(s2)) {
    throw new InputError(
      `No training site is predicted in two of the ${folds.length} bootstrap cycles. Run more cycles, and check that sites share taxa.`,
    );
  }
  const complete = (spreads: typeof sites): BootstrapErrors => ({
    errors: spreads.map((spread) => spread && { ...spread, sep: Math.hypot(spread.v1, s2) }),
    s1,
    s2,
    rmsep: Math.hypot(s1, s2),
  });
  return { sites: complete(sites), core: complete(core) };
}

function warnOfFewCycles(
  { training: { samples }, context }: Pick<JointRun<z.ZodRawShape>, 'training' | 'context'>,
  folds: readonly Fold[],
): void {
  const missed = samples.map(() => 0);
  for (const { test } of folds) for (const site of test) missed[site]++;
  const few = samples.filter((_, site) => missed[site] < FEW_CYCLES);
  if (few.length === 0) return;
  context.warn(
    `The ${folds.length} bootstrap cycles leave out ${counted(few.length, 'site')} (${listNames(few)}) fewer than ` +
      `${FEW_CYCLES} times. The errors are rough, and a site that is left out less than twice has none. Run 100 cycles or more.`,
  );
}

interface Extras {
  /** That of the fit to all sites. Only its names are read, to see which options a fit chooses for itself. */
  readonly summary?: Fit['summary'];
  readonly core?: Assemblages;
  readonly progress?: Progress;
}

export async function byBootstrap<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  run: JointRun<Shape>,
  folds: readonly Fold[],
  { summary = {}, core, progress }: Extras,
): Promise<Validated & { readonly core: readonly BootstrapErrors[] }> {
  const chosen = Object.entries(run.options).flatMap(([name, value]) =>
    value === 'auto' && Object.hasOwn(summary, name) ? [name] : [],
  );
  if (chosen.length > 0) {
    run.context.note(`Each bootstrap cycle chooses ${chosen.join(' and ')} again, from its distinct sites.`);
  }
  const results = await runFolds(calibration, run, folds, { core, progress, chosen, momentsOnly: true });
  warnOfFewCycles(run, folds);
  const found = run.trainings.map(({ environment }, v) => errorsOf(environment, folds, results, v));
  return {
    posteriors: found.map(({ sites }) =>
      sites.errors.map((error) => error && { kind: 'normal', mean: error.mean, sd: error.sep }),
    ),
    bootstrap: found.map(({ sites }) => sites),
    core: found.map((each) => each.core),
    tables: () => foldTables(run.training, folds, results),
  };
}
