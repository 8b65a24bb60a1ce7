// The posteriors of the responses and of their numbers of components. Rows are made only as they are read.
import { type Axis, axis, constant, evaluate, type Expr } from '../../dsl/index.js';
import type { Samples } from '../../inference/index.js';
import { evenly } from '../evenly.js';
import type { Context, Table } from '../calibration.js';
import { rangeOf } from '../statistics.js';
import { unknownsOf } from './chains.js';
import type { Problem } from './problem.js';
import { responseAt, type Responses } from './responses.js';

export type Row = (string | number)[];

const MOST_DRAWS = 1000;
/** A curve has this many points, and a surface about ten times as many. */
const POINTS = 41;
/** The most values that are computed at once. */
const MOST_CELLS = 1e6;

export const rowsFrom = (rows: () => Iterator<Row>): Iterable<Row> => ({ [Symbol.iterator]: rows });

/** The numbers from 0 to below `count`, in runs so short that each takes little memory at `width` values a number. */
export function blocksOf(count: number, width: number): number[][] {
  const length = Math.ceil(MOST_CELLS / width);
  return Array.from({ length: Math.ceil(count / length) }, (_, block) =>
    Array.from({ length: Math.min(length, count - block * length) }, (_, i) => block * length + i),
  );
}

/** Evenly spaced draws of a variable, each as a view of its elements. */
export function thinned(samples: Samples, name: string, kept: Axis): Float64Array[] {
  const { values } = samples.get(name);
  const count = samples.chains * samples.draws;
  const size = values.length / count;
  return Array.from({ length: kept.size }, (_, draw) => {
    const from = size * Math.floor((draw * count) / kept.size);
    return values.subarray(from, from + size);
  });
}

/** The responses at such draws, which lie along `kept`. */
export function drawnResponses({ curve }: Pick<Problem, 'curve'>, samples: Samples, kept: Axis): Responses {
  const { model } = samples;
  const [taxon, draw, atom] = ['taxon', 'component', 'atom'].map((name) => model.axis(name));
  function drawsOf(name: string): Expr {
    const values = thinned(samples, name, kept).flatMap((each) => [...each]);
    return constant([kept, ...model.variable(name).axes], values);
  }
  return {
    axes: { taxon, draw, atom, variable: model.axes.find(({ name }) => name === 'variable') },
    unknowns: Object.fromEntries(unknownsOf(model).map((name) => [name, drawsOf(name)])),
    curve,
  };
}

/** The mean and the 2.5%, 50% and 97.5% points of the draws in one column of a matrix. The points are draws themselves. */
export function columnSummary(values: Float64Array, column: number, draws: number): number[] {
  const [stride, sorted] = [values.length / draws, new Float64Array(draws)];
  let sum = 0;
  for (let draw = 0; draw < draws; draw++) sum += sorted[draw] = values[draw * stride + column];
  sorted.sort();
  return [sum / draws, ...[0.025, 0.5, 0.975].map((share) => sorted[Math.round(share * (draws - 1))])];
}

/** ξ on a lattice over the training range. */
export function responsesTable(problem: Problem, samples: Samples, { backend }: Context): Table {
  const { training, variables } = problem;
  function* rows(): Iterator<Row> {
    const kept = axis('kept', Math.min(MOST_DRAWS, samples.chains * samples.draws));
    const responses = drawnResponses(problem, samples, kept);
    const side = Math.max(2, Math.min(POINTS, Math.round((10 * POINTS) ** (1 / variables.length))));
    const lattice = variables.reduce<number[][]>(
      (points, { values }) =>
        points.flatMap((point) => evenly(...rangeOf(values), side).map((x) => [...point, x])),
      [[]],
    );
    for (const block of blocksOf(lattice.length, kept.size * training.taxa.length)) {
      const point = axis('point', block.length);
      const x = variables.map((_, d) =>
        constant(
          [point],
          block.map((p) => lattice[p][d]),
        ),
      );
      const response = responseAt(x, responses).broadcast([kept, responses.axes.taxon, point]);
      const { values } = evaluate({ response }, { backend }).response;
      for (const [p, at] of block.entries()) {
        const place = variables.map(({ centre, scale }, d) => centre + scale * lattice[at][d]);
        for (const [k, taxon] of training.taxa.entries())
          yield [taxon, ...place, ...columnSummary(values, k * block.length + p, kept.size)];
      }
    }
  }
  const columns = ['taxon', ...variables.map(({ name }) => name), 'mean', 'q025', 'q50', 'q975'];
  return { name: 'responses', columns, rows: rowsFrom(rows) };
}

export function componentsTable({ training: { taxa }, options }: Problem, samples: Samples): Table {
  const { values } = samples.get('components');
  const tallies = taxa.map(() => new Array<number>(options.components).fill(0));
  values.forEach((components, i) => tallies[i % taxa.length][components - 1]++);
  const count = samples.chains * samples.draws;
  const rows = taxa.flatMap((taxon, k) => tallies[k].map((tally, j) => [taxon, j + 1, tally / count]));
  return { name: 'components', columns: ['taxon', 'components', 'probability'], rows };
}
