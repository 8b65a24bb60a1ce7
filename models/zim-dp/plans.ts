// How the model is sampled: the steps, the starts and the length of the chains.
import type { Model, Point } from '../../dsl/index.js';
import { gibbs, metropolis, type Plan, tmcmc, urn, urnAtoms } from '../../inference/index.js';
import { totalOf } from '../abundances.js';
import type { Assemblages } from '../calibration.js';
import { byTaxon } from './model.js';
import type { Problem } from './problem.js';

/** Above this many sites fewer draws are kept, since each holds a number for every site. */
const MANY_SITES = 1000;

export const lengthOf = ({ training }: Problem): { draws: number; thin: number } =>
  training.samples.length > MANY_SITES ? { draws: 250, thin: 8 } : { draws: 1000, thin: 2 };

/** The labels of the urns, and then what holds their atoms. */
const urnNames = ({ variables }: Problem): string[] =>
  variables.length > 1 ? ['label', 'optimum'] : ['label', 'tolerance', 'optimum'];

function marginalSteps(problem: Problem): Plan {
  const names = urnNames(problem);
  const several = problem.variables.length > 1;
  const covariances = {
    separately: true,
    covariance: true,
    repeat: 3,
    reason: "each taxon's covariance matrix",
  };
  return [
    urn(...names, { reason: 'components join, part and are born' }),
    urnAtoms(...names, { repeat: 10, reason: 'a walk of one component of each taxon at a time' }),
    ...(several ? [tmcmc('variance', 'dependence', covariances)] : []),
    metropolis('effort', {
      repeat: 2,
      reason: 'stands in for pi, z and lambda, and makes the taxa independent',
    }),
  ];
}

function paperSteps(problem: Problem, declared: Model): Plan {
  const names = urnNames(problem);
  const rates = declared.variable('log_lambda');
  const fromPrior =
    rates.kind === 'sampled' ? (): typeof rates.distribution => rates.distribution : undefined;
  const surfaces = (): Plan => [tmcmc('variance', 'dependence', { separately: true, reason: 'section 8.1' })];
  return [
    gibbs('z', { reason: 'S-1.1' }),
    gibbs('pi', { reason: 'S-1.2' }),
    metropolis('log_lambda', {
      proposal: fromPrior,
      reason: 'S-1.3: from the prior, which is exact where z = 1',
    }),
    tmcmc('log_lambda', { separately: true, repeat: 10, reason: 'S-1.3, with a block for each site' }),
    urn(...names, { reason: 'S-1.4' }),
    urnAtoms(...names, { move: 'all', reason: 'section 8.1' }),
    urnAtoms(...names, { move: 'shift', reason: 'section 8.1' }),
    ...(problem.variables.length > 1 ? surfaces() : []),
  ];
}

/** For the unknowns of the training set. */
export const trainingSteps = (problem: Problem, declared: Model): Plan => [
  ...(problem.options.plan === 'paper' ? paperSteps(problem, declared) : marginalSteps(problem)),
  ...(problem.options.amplitudes
    ? [metropolis('amplitude', { repeat: 2, reason: 'one for each taxon' })]
    : []),
];

/** For those of the core. */
export function coreSteps(declared: Model): Plan {
  const x = declared.variable('x');
  const proposal = x.kind === 'sampled' ? (): typeof x.distribution => x.distribution : undefined;
  return [
    metropolis('x', {
      proposal,
      block: true,
      separately: true,
      reason: 'from the prior, to reach other modes',
    }),
    metropolis('x', 'core_effort', {
      block: true,
      separately: true,
      repeat: 3,
      reason: "a sample's unknowns move together",
    }),
  ];
}

const logTotals = ({ rows }: Assemblages): number[] => rows.map((row) => Math.log(totalOf(row)));

/** Starts that the counts allow. The responses start from their prior, and so far apart. */
export function trainingStart({ training, options }: Problem): Point {
  if (options.plan === 'marginal') return { effort: logTotals(training).map((log) => log - 2) };
  const totals = training.rows.map(totalOf);
  return {
    z: 0,
    log_lambda: byTaxon(training).map((row) => row.map((y, i) => Math.log((10 * y + 1) / totals[i]))),
  };
}

export const coreStart = (core: Assemblages, cut: boolean): Point => ({
  core_effort: logTotals(core).map((log) => (cut ? log : log - 2)),
});
