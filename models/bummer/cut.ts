// The cut: a sample's posterior given each draw of the responses, normalised on a grid and then averaged.
// No draw is weighted by how well it explains the core, so the core cannot change the responses.
import { axis, type Backend, compile, constant, input, Normal, softmax } from '../../dsl/index.js';
import type { Samples } from '../../inference/index.js';
import type { Assemblages } from '../calibration.js';
import { evenly } from '../evenly.js';
import { countsAt, type Responses, responsesOn } from './responses.js';

const RESPONSES = ['alpha', 'beta', 'gamma'];
/** The search for the grid's ends starts this many prior sds from its mean, or at the ends of the training range. */
const REACH = 8;
const SEARCH_DRAWS = 32;
const MOST_SEARCHES = 8;
/** The grid ends where no sample has more than this probability at a point. */
const NEGLIGIBLE = 1e-9;

export interface CutSettings {
  readonly prior: readonly [mean: number, sd: number];
  /** Leaves out the prior, which then only says where to start looking. */
  readonly flat?: boolean;
  /** Of the variable in the training set. */
  readonly range: readonly [low: number, high: number];
  readonly gridPoints: number;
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
  core: Assemblages,
  { prior, flat, gridPoints, backend }: CutSettings,
): Averager {
  const sample = axis('sample', core.samples.length);
  const taxon = axis('core_taxon', core.taxa);
  const point = axis('point', gridPoints);
  const [peak, optimum, tolerance] = RESPONSES.map((name) => fitted.model.variable(name).value);
  const responses: Responses = { taxon: fitted.model.axis('taxon'), peak, optimum, tolerance };

  const x = input('points', [point]);
  const likelihood = countsAt(x, responsesOn(taxon, responses)).logDensity(
    constant([sample, taxon], core.rows),
  );
  const posterior = softmax(likelihood.add(flat ? 0 : Normal(...prior).logDensity(x)), point);
  const program = compile({ posterior, mean: posterior.mul(x).sum(point) }, { backend, stages: [[x]] });

  function average(points: readonly number[], draws: number): CutPosteriors {
    const { size } = responses.taxon;
    const [conditional, mean] = [program.output('posterior'), program.output('mean')];
    const sums = new Float64Array(conditional.length);
    const means = core.samples.map(() => new Float64Array(draws));
    program.input('points').set(points);
    for (let draw = 0; draw < draws; draw++) {
      const from = size * Math.floor((draw * fitted.chains * fitted.draws) / draws);
      for (const name of RESPONSES)
        program.input(name).set(fitted.get(name).values.subarray(from, from + size));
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

/** `fitted` holds draws of the responses; for a cut, from the training set alone. */
export function cutPosteriors(fitted: Samples, core: Assemblages, settings: CutSettings): CutPosteriors {
  const averager = createAverager(fitted, core, settings);
  try {
    const perChain = Math.min(fitted.draws, Math.ceil(settings.cutDraws / fitted.chains));
    return averager.average(findGrid(averager, settings), fitted.chains * perChain);
  } finally {
    averager.dispose();
  }
}
