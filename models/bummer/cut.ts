// The cut: a sample's posterior given each draw of the responses, normalised on a grid and then averaged.
// No draw is weighted by how well it explains the core, so the core cannot change the responses.
import {
  axis,
  type Backend,
  compile,
  input,
  logDensityOf,
  type Model,
  Normal,
  select,
  softmax,
} from '../../dsl/index.js';
import type { Samples } from '../../inference/index.js';
import { evenly } from '../evenly.js';
import { posteriorSd } from '../posterior.js';

/** The search for the grid's ends starts this many prior sds from its mean, or at the ends of the training range. */
const REACH = 8;
const SEARCH_DRAWS = 32;
const MOST_SEARCHES = 8;
/** The grid ends where no sample has more than this probability at a point. */
const NEGLIGIBLE = 1e-9;

/** Quantiles spread each point over its cell, which widens an interval by 1% when an sd is this many cells. */
export const LEAST_CELLS_PER_SD = 2;
/** A grid that is refined gets at most this many times its points. */
const MOST_REFINEMENT = 10;

export interface CutSettings {
  readonly prior: readonly [mean: number, sd: number];
  /** Leaves out the prior, which then only says where to start looking. */
  readonly flat?: boolean;
  /** Of the variable in the training set. */
  readonly range: readonly [low: number, high: number];
  readonly gridPoints: number;
  /** Takes more points if those are too few, as when a variant's long tails stretch the grid. */
  readonly refine?: boolean;
  /** The most draws to average over. */
  readonly cutDraws: number;
  readonly backend: Backend;
}

export interface CutPosteriors {
  readonly points: readonly number[];
  /** For each sample, the probability of each point. */
  readonly probabilities: readonly Float64Array[];
  /** For each sample, its posterior mean given each draw that was used, chain after chain. */
  readonly means: readonly Float64Array[];
}

interface Averager {
  /** Over this many draws, evenly spaced. */
  average(points: readonly number[], draws: number): CutPosteriors;
  dispose(): void;
}

function createAverager(
  fitted: Samples,
  withCore: Model,
  { prior, flat, gridPoints, backend }: CutSettings,
): Averager {
  const [sample, point] = [withCore.axis('sample'), axis('#point', gridPoints)];
  const responses = withCore.variables.filter(({ kind, name }) => kind === 'sampled' && name !== 'x');

  const x = input('#points', [point]);
  const terms = logDensityOf(withCore, 'y', { x });
  // Unlike the Dirichlet-multinomial, a variant's likelihood may have a term for each taxon.
  const taxa = terms.axes.filter(({ name }) => name !== sample.name && name !== point.name);
  const total = (taxa.length > 0 ? terms.sum(...taxa) : terms).broadcast([sample, point]);
  // As for a sampler, a point at which the response is not defined has no density.
  const likelihood = select(total.gt(-Infinity), total, -Infinity);
  const posterior = softmax(likelihood.add(flat ? 0 : Normal(...prior).logDensity(x)), point).broadcast([
    sample,
    point,
  ]);
  const stages = [[x], responses.map(({ value }) => value)];
  const program = compile({ posterior, mean: posterior.mul(x).sum(point) }, { backend, stages });

  function average(points: readonly number[], draws: number): CutPosteriors {
    const [conditional, mean] = [program.output('posterior'), program.output('mean')];
    const sums = new Float64Array(conditional.length);
    const means = Array.from({ length: sample.size }, () => new Float64Array(draws));
    program.input('#points').set(points);
    for (let draw = 0; draw < draws; draw++) {
      const row = Math.floor((draw * fitted.chains * fitted.draws) / draws);
      for (const { name } of responses) {
        const values = program.input(name);
        values.set(fitted.get(name).values.subarray(row * values.length, (row + 1) * values.length));
      }
      program.run(draw === 0 ? 0 : 1);
      for (let i = 0; i < sums.length; i++) sums[i] += conditional[i];
      for (let s = 0; s < means.length; s++) means[s][draw] = mean[s];
    }
    const probabilities = means.map((_, s) =>
      sums.subarray(s * gridPoints, (s + 1) * gridPoints).map((sum) => sum / draws),
    );
    return { points, probabilities, means };
  }
  return { average, dispose: program.dispose };
}

/** Narrows a wide grid to where the posteriors lie, as a few draws show it. */
function findGrid(averager: Averager, { prior: [mean, sd], range, gridPoints }: CutSettings): number[] {
  let points = evenly(
    Math.min(mean - REACH * sd, range[0]),
    Math.max(mean + REACH * sd, range[1]),
    gridPoints,
  );
  for (let search = 0; search < MOST_SEARCHES; search++) {
    const { probabilities } = averager.average(points, SEARCH_DRAWS);
    const held = points.filter((_, k) => probabilities.some((each) => each[k] > NEGLIGIBLE));
    if (held.length === 0) break;
    const [low, high, step] = [held[0], held[held.length - 1], points[1] - points[0]];
    const margin = step + 0.05 * (high - low);
    points = evenly(low - margin, high + margin, gridPoints);
    if (held.length > gridPoints / 4) break;
  }
  return points;
}

function averaged(fitted: Samples, withCore: Model, settings: CutSettings): CutPosteriors {
  const averager = createAverager(fitted, withCore, settings);
  try {
    const perChain = Math.min(fitted.draws, Math.ceil(settings.cutDraws / fitted.chains));
    return averager.average(findGrid(averager, settings), fitted.chains * perChain);
  } finally {
    averager.dispose();
  }
}

/** `fitted` holds draws of the responses; for a cut, from the training set alone. `withCore` observes `y` at `x`. */
export function cutPosteriors(fitted: Samples, withCore: Model, settings: CutSettings): CutPosteriors {
  const first = averaged(fitted, withCore, settings);
  if (!settings.refine) return first;
  const { points } = first;
  const sds = first.probabilities.map((probabilities) =>
    posteriorSd({ kind: 'grid', points, probabilities }),
  );
  const shortfall = (LEAST_CELLS_PER_SD * (points[1] - points[0])) / Math.min(...sds);
  if (!(shortfall > 1)) return first;
  const gridPoints = Math.ceil(settings.gridPoints * Math.min(1.25 * shortfall, MOST_REFINEMENT));
  return averaged(fitted, withCore, { ...settings, gridPoints });
}
