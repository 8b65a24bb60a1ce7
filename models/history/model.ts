// Parnell et al.'s equation 9: a walk in each climate variable, seen through a mixture at each layer.
import {
  type Axis,
  Categorical,
  constant,
  type Expr,
  InverseGaussian,
  model,
  type ModelBuilder,
  Normal,
  positions,
  RandomWalk,
  select,
} from '../../dsl/index.js';
import { type HistoryProblem, isLearnt, type LayerMixture, type Walk, type WalkSetting } from './problem.js';

/**
 * A step of no length has no density. So none is shorter than this share of the mean step, which gives it about a
 * millionth of a usual step's sd, and tied layers are then reported as one.
 */
const SHORTEST = { nig: 1e-6, smooth: 1e-6, brownian: 1e-12 };

interface Axes {
  readonly variable: Axis;
  readonly layer: Axis;
  /** Each is named after the younger of its two layers. */
  readonly interval: Axis;
}

/** The ages in use: with an ensemble, those of the member `chronology`, which the plan cuts. */
function declareAges(
  m: ModelBuilder,
  { chronologies, walk }: HistoryProblem,
  { layer, interval }: Axes,
): Dating {
  const member = m.axis('member', chronologies.length);
  const chosen = member.size > 1 ? m.sample('chronology', Categorical(1, { over: member })) : 0;
  const inUse = (name: string, along: Axis, row: (ages: number[]) => number[]): Expr =>
    m
      .data(
        name,
        [member, along],
        chronologies.map((ages) => row(Array.from(ages))),
      )
      .at(member, chosen);

  const length = inUse('lengths', interval, (ages) => {
    const least = SHORTEST[walk.kind] * ((ages[interval.size] - ages[0]) / interval.size || 1);
    return ages.slice(1).map((age, i) => Math.max(age - ages[i], least));
  });
  if (chronologies.every((ages) => new Set(Array.from(ages)).size === layer.size)) return { length };
  const firstOfEach = (ages: number[]): number[] => {
    let first = 0;
    return ages.map((age, i) => (first = age === ages[first] ? first : i));
  };
  return { length, firstOfAge: inUse('firstOfAge', layer, firstOfEach) };
}

interface Dating {
  /** Δ, in ka. */
  readonly length: Expr;
  /** If there are ties: for each layer, the first that has its age. */
  readonly firstOfAge?: Expr;
}

/** v, the variance of the step over each interval. */
function declareVariances(m: ModelBuilder, walk: Walk, length: Expr, { variable, interval }: Axes): Expr {
  const setting = (name: string, given: WalkSetting): Expr =>
    isLearnt(given) ? m.sample(name, given, [variable]) : m.data(name, [variable], given);
  if (walk.kind !== 'nig') {
    const v = setting('variance', walk.variance).mul(walk.kind === 'smooth' ? length.square() : length);
    return m.define('stepVariance', v, { names: { duration: length }, nonnegative: true });
  }
  m.derive('duration', length);
  const [mean, ratio] = [setting('eta', walk.eta).mul(length), setting('phi', walk.phi).mul(length)];
  return m.sample('stepVariance', InverseGaussian({ mean, shape: mean.mul(ratio) }), [interval, variable]);
}

/** Equation 8: given its indicator k, a mixture is a normal reading of the climate at its layer. */
function observeMixtures(m: ModelBuilder, mixtures: readonly LayerMixture[], path: Expr, axes: Axes): void {
  const { variable, layer } = axes;
  const mixture = m.axis('mixture', mixtures.length);
  const component = m.axis(
    'component',
    mixtures.reduce((most, { weights }) => Math.max(most, weights.length), 1),
  );
  // A mixture with fewer components is filled up with its first, at weight 0.
  const table = (name: string, cell: (from: LayerMixture, g: number, j: number) => number): Expr =>
    m.data(
      name,
      [mixture, component, variable],
      mixtures.map((each) =>
        Array.from({ length: component.size }, (_, g) =>
          Array.from({ length: variable.size }, (_, j) => cell(each, g < each.weights.length ? g : 0, j)),
        ),
      ),
    );
  const mean = table('means', ({ means, precisions }, g, j) => (precisions[g][j] > 0 ? means[g][j] : 0));
  const sd = table('sds', ({ precisions }, g, j) => (precisions[g][j] || 1) ** -0.5);
  const speaks = constant(
    [mixture, variable],
    mixtures.map(({ precisions }) => Array.from(precisions[0], (precision) => Number(precision > 0))),
  );
  const weights = m.data(
    'weights',
    [mixture, component],
    mixtures.map((each) => Array.from({ length: component.size }, (_, g) => each.weights[g] ?? 0)),
  );
  const place = constant(
    [mixture],
    mixtures.map((each) => each.layer),
  );

  const k = component.size > 1 ? m.sample('k', Categorical(weights, { over: component })) : 0;
  const miss = select(speaks, path.at(layer, place).sub(mean.at(component, k)), 0);
  m.observe('reading', Normal(miss, sd.at(component, k)), 0);
}

/** Reports `climate` on [layer, variable] and `v` on [interval, variable]. */
export const historyModel = model((m, problem: HistoryProblem) => {
  const { layers, variables, mixtures, walk, start } = problem;
  const layer = m.axis('layer', layers);
  const interval = m.axis('interval', layers.slice(0, -1));
  const variable = m.axis('variable', variables);
  const axes = { layer, interval, variable };

  const { length, firstOfAge } = declareAges(m, problem, axes);
  const v = declareVariances(m, walk, length, axes);
  const into = v.at(interval, positions(layer).sub(1).maximum(0));
  const steps = start
    ? {
        start: m.data('startMean', [variable], start.mean),
        variance: select(positions(layer).gt(0), into, m.data('startVariance', [variable], start.variance)),
      }
    : { variance: into };
  const path = m.sample('path', RandomWalk(steps, { over: layer }), [layer, variable]);
  observeMixtures(m, mixtures, path, axes);

  const tied = firstOfAge?.lt(positions(layer)).at(layer, positions(interval).add(1));
  m.derive('climate', (firstOfAge ? path.at(layer, firstOfAge) : path).broadcast([layer, variable]));
  m.derive('v', (tied ? select(tied, 0, v) : v).broadcast([interval, variable]));
});
