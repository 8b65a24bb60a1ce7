// One replicate of simulation-based calibration: a truth and its data from the prior, and the truth's ranks.
import { ModelError } from '../../dsl/errors.js';
import { Expr } from '../../dsl/expression.js';
import { apply, constantNode, type Node } from '../../dsl/graph/node.js';
import type { Tensor } from '../../dsl/graph/tensor.js';
import { createModel, type Model } from '../../dsl/model/model.js';
import { mapParameters, replaced, type Simulator } from '../../dsl/model/simulate.js';
import { ofKind, type Variable } from '../../dsl/model/variable.js';
import type { Random } from '../../dsl/random/random.js';
import type { Samples } from '../chains/samples.js';
import { essBulk } from '../diagnostics/estimates.js';

/** The number of draws among which a truth is ranked. */
export const RANKED_DRAWS = 39;

const MOST_TRIES = 50;
const MOST_FURTHER_THINNING = 10;
/** Two programs may round the same number differently, and that must not break a tie. */
const TIE = 1e-12;

export interface World {
  /** With simulated values in place of the observed ones. */
  readonly model: Model;
  readonly truth: Readonly<Record<string, Tensor>>;
  readonly logDensity: number;
}

function withObservations(model: Model, drawn: World['truth']): Model {
  const replacements = new Map<Node, Node>();
  const renewed = (value: Expr): Expr => replaced(value, replacements);
  const variables = model.variables.map((variable): Variable => {
    if (!('distribution' in variable)) return { ...variable, value: renewed(variable.value) };
    const distribution = mapParameters(variable.distribution, renewed);
    if (variable.kind === 'sampled') return { ...variable, distribution };
    const { name, axes } = variable;
    const { values } = drawn[name];
    const value = new Expr(apply({ op: 'label', name }, constantNode(axes, values)));
    replacements.set(variable.value.node, value.node);
    return { ...variable, distribution, value, values };
  });
  return createModel(variables, model.axes);
}

/** Samplers reject a point at which the density is not finite, so it is drawn again here too. */
export function drawWorld(original: Model, source: Simulator, random: Random): World {
  let failure = 'the joint density of the simulated values is not finite.';
  for (let tried = 0; tried < MOST_TRIES; tried++) {
    try {
      const truth = source.draw(random, {});
      const model = withObservations(original, truth);
      const unknowns = ofKind(model.variables, 'sampled').map(({ name }) => [name, truth[name]]);
      const logDensity = model.logDensity(Object.fromEntries(unknowns));
      if (Number.isFinite(logDensity)) return { model, truth, logDensity };
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
      failure = error.message;
    }
  }
  throw new ModelError(`None of ${MOST_TRIES} draws from the prior can be used: ${failure}`);
}

/** The draws of each element of each recorded variable, and last of the log density: chain after chain. */
function columnsOf(samples: Samples): Float64Array[] {
  const count = samples.chains * samples.draws;
  return [...samples.names.map((name) => samples.get(name)), samples.logDensity].flatMap(({ values }) => {
    const width = values.length / count;
    const column = new Float64Array(count);
    return Array.from({ length: width }, (_, element) =>
      column.map((_, draw) => values[draw * width + element]),
    );
  });
}

/** A column that never changes has no effective size, and is passed over. */
function leastEffectiveSize(columns: readonly Float64Array[], { chains, draws }: Samples): number {
  const sizes = columns.map((column) =>
    essBulk(
      Array.from({ length: chains }, (_, chain) => column.subarray(chain * draws, (chain + 1) * draws)),
    ),
  );
  return sizes.filter(Number.isFinite).reduce((a, b) => Math.min(a, b), Infinity);
}

/** How many of the evenly spaced draws lie below the truth. Ties are broken at random. */
function rankOf(truth: number, column: Float64Array, random: Random): number {
  let [below, tied] = [0, 0];
  for (let k = 1; k <= RANKED_DRAWS; k++) {
    const draw = column[Math.floor((k * column.length) / RANKED_DRAWS) - 1];
    const isTied = Object.is(draw, truth) || Math.abs(draw - truth) <= TIE * Math.abs(truth);
    if (isTied) tied++;
    else if (draw < truth) below++;
  }
  return below + random.integer(tied + 1);
}

/**
 * Ranks are uniform only among independent draws, so a run with too few effective ones is made again, thinned further
 * (Talts et al. 2018, algorithm 2). It is `slow` if even that leaves fewer than half as many as are ranked.
 */
export async function rankTruth(
  { truth, logDensity }: World,
  run: (thinning: number) => Promise<Samples>,
  random: Random,
): Promise<{ ranks: number[]; slow: boolean }> {
  let samples = await run(1);
  let columns = columnsOf(samples);
  let size = leastEffectiveSize(columns, samples);
  if (size < RANKED_DRAWS) {
    samples = await run(Math.min(MOST_FURTHER_THINNING, Math.ceil((2 * RANKED_DRAWS) / size)));
    columns = columnsOf(samples);
    size = leastEffectiveSize(columns, samples);
  }
  const truths = [...samples.names.flatMap((name) => [...truth[name].values]), logDensity];
  return {
    ranks: columns.map((column, q) => rankOf(truths[q], column, random)),
    slow: size < RANKED_DRAWS / 2,
  };
}
