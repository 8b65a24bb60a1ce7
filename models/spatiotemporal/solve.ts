import { createRandom, type Point, transform } from '../../dsl/index.js';
import type { Samples } from '../../inference/index.js';
import { measureVariable } from '../bummer/options.js';
import type { Context } from '../calibration.js';
import { runChains } from '../chains.js';
import { spatiotemporalModel } from './model.js';
import { type Nodes, nodesOf } from './nodes.js';
import { drawPaths } from './paths.js';
import { planOf, quickPlan, responsesOf, SETTLING } from './plans.js';
import type { Problem, Solution } from './problem.js';

/** On real cores the mode is settled at powers from 0.03 to 0.3, and takes some hundred iterations to find. */
const STAGES = { from: 0.015, stages: 12, iterations: 100 };
/** Per chain, unless the user says otherwise. */
const DRAWS = { cut: 500, joint: 1500 };

/** Level paths, set apart by chain. Paths from the prior stray so far that every response underflows. */
function startOf(
  { training, means, space, kappa, plan }: Problem,
  nodes: Nodes,
  seed: number,
  chain: number,
): Point {
  const random = createRandom(seed, 'levels', chain);
  const [, sd] = measureVariable(training);
  const levels = means.map((mean) => mean + sd * (random.uniform() - 0.5));
  return {
    ...(plan === 'paper'
      ? { field: nodes.ages.map(() => levels) }
      : { path: nodes.rows.map((row) => levels[row]) }),
    ...('covariance' in space ? {} : { sill: space.sill.scale / space.sill.shape }),
    kappa: kappa.shape * kappa.scale,
  };
}

function recordedPaths(samples: Samples, cores: number): Float64Array[] {
  const { values } = samples.get('field');
  return Array.from({ length: cores }, (_, c) =>
    new Float64Array(values.length / cores).map((_, i) => values[i * cores + c]),
  );
}

export async function solve(problem: Problem, context: Context): Promise<Solution> {
  const { cores, fitted, space, plan } = problem;
  const nodes = nodesOf(cores);
  const names = [
    ...(fitted ? [] : responsesOf(problem)),
    'x',
    'kappa',
    ...('covariance' in space ? [] : ['nu', 'omega']),
  ];
  const declared = transform(spatiotemporalModel(problem), ...(problem.variant?.changes ?? []));
  const samples = await runChains(declared, context, planOf(problem), {
    init: (chain) => startOf(problem, nodes, context.seed, chain),
    record: plan === 'paper' ? [...names, 'field'] : names,
    thin: fitted ? SETTLING : 1,
    draws: fitted ? DRAWS.cut : DRAWS.joint,
    // With all their weight from the start, the cores would hold the responses in whichever mode is nearest.
    anneal:
      fitted || plan === 'paper'
        ? undefined
        : { terms: cores.map((_, c) => `y${c + 1}`), plan: quickPlan(problem, true), ...STAGES },
  });
  return {
    samples: { ...samples, names },
    ages: nodes.ages,
    paths:
      plan === 'paper' ? recordedPaths(samples, cores.length) : drawPaths(problem, nodes, samples, context),
  };
}
