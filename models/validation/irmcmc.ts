// The scheme `irmcmc`: every site's leave-one-out posterior from one run of a calibration's declared model.
import type { z } from 'zod';
import { InputError } from '../../dsl/index.js';
import { defaultPlan, irmcmc, type IrmcmcSettings, printPlan, summaryTable } from '../../inference/index.js';
import type { Calibration, Table } from '../calibration.js';
import type { JointRun } from '../joint-run.js';
import type { Posterior } from '../posterior.js';
import type { Progress } from './run-folds.js';
import type { Reliability, Validated } from './validated.js';

/** With fewer sites, one value can move the mean and sd of all by enough to matter. */
const FEW_SITES = 30;

function refuse({ name, runsChains }: Pick<Calibration, 'name' | 'runsChains'>): never {
  throw new InputError(
    runsChains
      ? `${name} does not declare a model of its training set, which the scheme irmcmc needs. Use the scheme loo, or give the calibration a 'declare'.`
      : `${name} runs no MCMC, so the scheme irmcmc has no draws to reuse. Use the scheme loo, which is exact.`,
  );
}

const reliabilityTable = (samples: readonly string[], cases: readonly Reliability[]): Table => ({
  name: 'irmcmc',
  columns: ['sample', 'effective_size', 'pareto_k', 'refitted', 'flagged'],
  rows: cases.map(({ effectiveSize, paretoK, refitted, flagged }, site) => [
    samples[site],
    effectiveSize,
    paretoK,
    Number(refitted),
    Number(flagged),
  ]),
});

export async function byIrmcmc<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  { trainings, options, context }: JointRun<Shape>,
  given: IrmcmcSettings,
  progress?: Progress,
): Promise<Validated> {
  const { model, scaling, ...declared } =
    (await calibration.declare?.(trainings, options, context)) ?? refuse(calibration);
  const { samples: sites } = trainings[0];
  const { size } = model.axis(declared.over);
  const count = model.variable(declared.values).axes.reduce((product, axis) => product * axis.size, 1);
  if (size !== sites.length || count !== size * trainings.length) {
    throw new InputError(
      `${calibration.name} declares ${count} values '${declared.values}' at ${size} sites, but the training set has ${trainings.length} at each of ${sites.length}. Declare them all, in order.`,
    );
  }
  if (sites.length < FEW_SITES) {
    context.note(
      `Under irmcmc, any priors that ${calibration.name} sets from the training values include the value that is left ` +
        `out. With only ${sites.length} sites that can flatter the scores: set those priors yourself, or use the scheme loo.`,
    );
  }
  const { plan = defaultPlan(model) } = declared;
  for (const line of printPlan(plan).split('\n')) context.note(`Plan: ${line}`);
  const { sampler, seed, backend, warn } = context;
  const { cases, central, samples, settings } = await irmcmc(model, {
    ...declared,
    ...given,
    ...sampler,
    warmup: sampler.warmup ?? declared.warmup,
    draws: sampler.draws ?? declared.draws,
    plan,
    seed,
    backend,
    warn,
    caseProgress: progress,
  });

  const posteriorsOf = (v: number): Posterior[] =>
    cases.map(({ draws }) => {
      const { centre = 0, scale = 1 } = scaling?.[v] ?? {};
      // In place: with thousands of sites, the draws are most of the memory.
      draws[v].forEach((value, k) => (draws[v][k] = centre + scale * value));
      return { kind: 'draws', draws: draws[v] };
    });
  const reliability = cases.map(({ effectiveSize, paretoK, refitted, flagged }) => ({
    effectiveSize,
    paretoK,
    refitted,
    flagged,
  }));
  const sizes = Float64Array.from(cases, ({ effectiveSize }) => effectiveSize).sort();
  return {
    posteriors: trainings.map((_, v) => posteriorsOf(v)),
    reliability,
    summary: {
      centralSite: sites[central],
      ...settings,
      leastEffectiveSize: sizes[0],
      medianEffectiveSize: sizes[sizes.length >> 1],
      refitted: cases.filter(({ refitted }) => refitted).length,
      flagged: cases.filter(({ flagged }) => flagged).length,
    },
    tables: () => [reliabilityTable(sites, reliability), summaryTable(samples)],
  };
}
