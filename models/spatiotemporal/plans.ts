import { cut, gibbs, lattice, metropolis, nuts, type Plan, type Step } from '../../inference/index.js';
import { rangeOf } from '../statistics.js';
import type { Problem } from './problem.js';

/** The unknowns of the responses. */
export const responsesOf = ({ variant }: Problem): readonly string[] =>
  variant?.learnt ?? ['alpha', 'beta', 'gamma'];

/** Iterations in which a chain settles after each new draw of the responses. */
export const SETTLING = 3;

const cutStep = (problem: Problem): Step[] =>
  problem.fitted
    ? [
        cut(...responsesOf(problem), {
          from: problem.fitted,
          reason: 'the responses come from the training set alone',
        }),
      ]
    : [];

/** Appendix B and section 3.5, with the taxon probabilities integrated out. */
function paperPlan(problem: Problem): Plan {
  const reason = 'one element at a time, as in the paper';
  const spatial = [
    gibbs('omega', { reason: 'normal' }),
    metropolis('sill', 'range', 'log_nugget', { reason }),
  ];
  return [
    ...cutStep(problem),
    metropolis('field', ...(problem.fitted ? [] : responsesOf(problem)), { reason }),
    gibbs('kappa', { reason: 'gamma' }),
    ...('covariance' in problem.space ? [] : spatial),
  ];
}

/** `rough` is for annealing, which needs movement more than accuracy. */
export function quickPlan(problem: Problem, rough = false): Plan {
  const [low, high] = rangeOf(problem.training.environment);
  const reach = 2 * (high - low);
  const spatial = [
    metropolis('kappa', 'sill', 'range', {
      block: true,
      repeat: rough ? 2 : 10,
      reason: 'the paths fix only the ratio of sill to kappa',
    }),
    metropolis('log_nugget', { reason: 'nearly free of the others' }),
    gibbs('omega', { reason: 'normal' }),
  ];
  return [
    ...cutStep(problem),
    nuts('path', ...(problem.fitted ? [] : responsesOf(problem)), {
      maxDepth: rough ? 5 : undefined,
      reason: 'continuous: moved together along the gradient',
    }),
    lattice('path', {
      range: [low - reach, high + reach],
      points: 88,
      every: problem.fitted ? SETTLING : rough ? 5 : 2,
      reason: 'a stretch of a core can fit at two temperatures',
    }),
    metropolis('kappa', { repeat: 3, reason: 'cheap on its own' }),
    ...('covariance' in problem.space ? [] : spatial),
  ];
}

export const planOf = (problem: Problem): Plan => (problem.plan === 'paper' ? paperPlan : quickPlan)(problem);
