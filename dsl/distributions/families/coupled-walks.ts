import { ModelError } from '../../errors.js';
import { constant, type Expr, type Operand, positions, scan, select } from '../../expression.js';
import { type Axis, freshAxis } from '../../graph/axis.js';
import type { Distribution } from '../distribution.js';
import { createDistribution, type Family } from '../family.js';
import { checkAxisOptions } from '../parameters.js';
import { REAL } from '../support.js';
import { logGaussian } from '../terms.js';

const NAME = 'CoupledWalks';

export interface CoupledWalksOptions {
  /** The nodes that are kept. */
  over: Axis;
  time: Axis;
  /** The walks, and a second axis of that length for the factor's columns. */
  row: Axis;
  column: Axis;
  /** Each node's position along `time`, and along `row`. */
  times: readonly number[];
  rows: readonly number[];
}

function checkNodes({ over, time, row, times, rows }: CoupledWalksOptions): void {
  for (const [key, list, { name, size }] of [
    ['times', times, time],
    ['rows', rows, row],
  ] as const) {
    if (list?.length === over.size && list.every((i) => Number.isInteger(i) && i >= 0 && i < size)) continue;
    throw new ModelError(
      `${NAME}: '${key}' must list ${over.size} positions on '${name}', each a whole number from 0 to ${size - 1}.`,
    );
  }
  if (new Set(times.map((t, i) => t * row.size + rows[i])).size < over.size) {
    throw new ModelError(
      `${NAME}: two nodes have the same time and row. List each node once, and index it twice.`,
    );
  }
}

/**
 * Random walks with correlated steps, kept only at some nodes; the rest are integrated out by a Kalman filter,
 * in time linear in the number of nodes. The parameters are those of `RandomWalk`.
 */
export function CoupledWalks(
  given: { start: Operand; variance: Operand; cholesky: Operand },
  options: CoupledWalksOptions,
): Distribution {
  checkAxisOptions(NAME, options, ['over', 'time', 'row', 'column'], ['times', 'rows']);
  checkNodes(options);
  const { over, time, row, column, times, rows } = options;
  const order = [...times.keys()].sort((a, b) => times[a] - times[b]);
  const [turn, inner] = [freshAxis('turn', over.size), freshAxis('inner', row.size)];
  const walk = constant(
    [turn],
    order.map((node) => rows[node]),
  );
  // For each time, the first turn that is not before it.
  let next = 0;
  const turns = Array.from({ length: time.size }, (_, t) => {
    while (next < order.length && times[order[next]] < t) next++;
    return next;
  });

  function logDensity(x: Expr, { start, variance, cholesky }: Record<keyof typeof given, Expr>): Expr {
    const ownWalk = (value: Expr, along: Axis): Expr =>
      select(positions(along).eq(walk), value, 0).sum(along);
    const factor = cholesky.rename(column, inner);
    const covariance = factor.mul(factor.rename(row, column)).sum(inner);
    const needed = select(constant([time], turns).lt(turn.size), variance, 0);
    const bins = constant(
      [time],
      turns.map((each) => Math.min(each, turn.size - 1)),
    );
    const added = covariance.mul(needed.sumBy(bins, { over: time, into: turn }));

    const left = scan(turn, 0, (before) => {
      const spread = before.add(added);
      const shared = ownWalk(spread, column);
      return spread.sub(shared.mul(ownWalk(spread, row)).div(ownWalk(shared, row)));
    });
    const shared = ownWalk(left.shift(turn, 1, 0).add(added), column);
    const surprise = ownWalk(shared, row);
    const gain = shared.div(surprise);
    const seen = x.at(over, constant([turn], order));
    const means = scan(turn, start, (before) => before.add(gain.mul(seen.sub(ownWalk(before, row)))));
    return logGaussian(seen.sub(ownWalk(means.shift(turn, 1, start), row)), surprise.sqrt()).sum(turn);
  }

  const family: Family<keyof typeof given> = {
    name: NAME,
    recipe: [NAME, given, options],
    parameters: { start: 'real', variance: 'positive', cholesky: 'real' },
    eventAxes: [over],
    reads: { start: [row], variance: [time], cholesky: [row, column] },
    support: REAL,
    logDensity,
    prepareDraw({ start, variance, cholesky }) {
      const level = new Float64Array(row.size);
      return (random, out) => {
        level.set(start);
        for (let t = 0, done = 0; done < order.length; t++) {
          for (let j = 0; j < row.size; j++) {
            const step = Math.sqrt(variance[t]) * random.normal();
            for (let i = 0; i < row.size; i++) level[i] += cholesky[i * row.size + j] * step;
          }
          for (; times[order[done]] === t; done++) out[order[done]] = level[rows[order[done]]];
        }
      };
    },
  };
  return createDistribution(family, given);
}
