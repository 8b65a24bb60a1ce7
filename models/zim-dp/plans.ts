// How the model is sampled: the steps, the starts and the length of the chains.
import type { Model, Point } from '../../dsl/index.js';
import {
  gibbs,
  metropolis,
  nuts,
  type Plan,
  type SampleOptions,
  tmcmc,
  urn,
  urnAtoms,
  urnSplits,
} from '../../inference/index.js';
import type { Assemblages } from '../calibration.js';
import { totalOf } from '../statistics.js';
import { byTaxon } from './model.js';
import type { Problem } from './problem.js';

/** With more sites than this, a proposal from the prior nearly always fails, and a walk is too slow. */
const MANY_SITES = 1000;

const isSharp = ({ training, options }: Problem): boolean =>
  training.samples.length > MANY_SITES && options.plan === 'marginal';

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

/** The continuous unknowns that hold no atoms. */
const besideAtoms = ({ variables, options }: Problem): string[] => [
  ...(variables.length > 1 ? ['variance', 'dependence'] : []),
  ...(options.amplitudes ? ['amplitude'] : []),
  'effort',
];

function sharpSteps(problem: Problem): Plan {
  const names = urnNames(problem);
  return [
    urn(...names, { reason: 'components are born far from the others' }),
    urnSplits(...names, { repeat: 50, reason: 'neighbouring components join and part' }),
    urnAtoms(...names, { move: 'nuts', with: besideAtoms(problem), reason: 'many sites tie these together' }),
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

function trainingSteps(problem: Problem, declared: Model): Plan {
  const { plan, amplitudes } = problem.options;
  if (isSharp(problem)) return sharpSteps(problem);
  return [
    ...(plan === 'paper' ? paperSteps(problem, declared) : marginalSteps(problem)),
    ...(amplitudes ? [metropolis('amplitude', { repeat: 2, reason: 'one for each taxon' })] : []),
  ];
}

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
function trainingStart({ training, options }: Problem): Point {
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

type Schedule = Pick<SampleOptions, 'anneal' | 'warmup' | 'draws' | 'thin'> & { plan: Plan; init: Point };

/** The run on the training set, and on a core that informs the responses. */
export function scheduleOf(problem: Problem, declared: Model, core?: Assemblages): Schedule {
  const forCore = core ? coreSteps(declared) : [];
  const plan = [...trainingSteps(problem, declared), ...forCore];
  const init = { ...trainingStart(problem), ...(core && coreStart(core, false)) };
  const { taxa, samples } = problem.training;
  // Each draw holds a number for every site.
  if (!isSharp(problem))
    return {
      plan,
      init,
      ...(samples.length > MANY_SITES ? { draws: 250, thin: 8 } : { draws: 1000, thin: 2 }),
    };

  // Components that merge before they have found the data seldom part again. So at first all are kept distinct.
  const label = taxa.map(() => Array.from({ length: problem.options.components }, (_, atom) => atom));
  const apart = nuts(...urnNames(problem).slice(1), ...besideAtoms(problem), {
    maxDepth: 6,
    metric: 'diagonal',
  });
  const anneal = { terms: ['y_modern'], from: 1, stages: 1, iterations: 80, plan: [apart, ...forCore] };
  return { plan, init: { ...init, label }, anneal, warmup: 250, draws: 250, thin: 2 };
}
