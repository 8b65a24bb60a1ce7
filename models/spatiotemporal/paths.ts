// The field at the dates that were integrated out, drawn given those that were sampled (Matheron's rule): a path
// from the prior, plus the prior covariance with the nodes times the precision-weighted misses there.
import {
  axis,
  compile,
  constant,
  CoupledWalks,
  createRandom,
  type Expr,
  gradient,
  input,
  positions,
  scan,
  select,
} from '../../dsl/index.js';
import type { Samples } from '../../inference/index.js';
import type { Context } from '../calibration.js';
import { fieldPrior } from './model.js';
import type { Nodes } from './nodes.js';
import type { Problem } from './problem.js';

/** For each core, its path in each draw. */
export function drawPaths(
  problem: Problem,
  nodes: Nodes,
  samples: Samples,
  { backend, seed }: Context,
): Float64Array[] {
  const [time, row, column, node, sample] = ['time', 'core', 'other_core', 'node', 'sample'].map(
    samples.model.axis,
  );
  const given = ['x', 'kappa', 'nu'].filter((name) => samples.names.includes(name));
  const unknowns = { kappa: input('kappa'), nu: input('nu', [axis('term', 3)]) };
  const prior = fieldPrior(problem, nodes, unknowns, { time, row, column });
  const { start, variance, cholesky } = prior;
  const [times, rows] = [constant([node], nodes.times), constant([node], nodes.rows)];
  const added = (steps: Expr, reverse = false): Expr => scan(time, 0, (sum) => sum.add(steps), { reverse });
  const walk = (shocks: Expr): Expr => added(cholesky.mul(shocks).sum(column));

  const free = walk(input('noise', [time, column]).mul(variance.sqrt())).add(start);
  const sampleOf = new Map(nodes.ofSamples.flat().map((each, s) => [each, s]));
  const seen = input('x', [sample]).at(
    sample,
    constant(
      [node],
      nodes.times.map((_, each) => sampleOf.get(each)!),
    ),
  );
  const miss = seen.sub(free.at(row, rows).at(time, times));
  const centred = CoupledWalks(
    { ...prior, start: 0 },
    { over: node, time, row, column, times: nodes.times, rows: nodes.rows },
  );
  const [slope] = gradient(centred.logDensityInside(miss), [miss]);
  const pull = added(
    select(positions(row).eq(rows), slope.neg(), 0).sumBy(times, { over: node, into: time }),
    true,
  );
  const field = free.add(walk(cholesky.mul(pull).sum(row).mul(variance)));

  const program = compile({ field: field.broadcast([row, time]) }, { backend });
  const random = createRandom(seed, 'paths');
  const count = samples.chains * samples.draws;
  const paths = problem.cores.map(() => new Float64Array(count * time.size));
  const [noise, result] = [program.input('noise'), program.output('field')];
  try {
    for (let draw = 0; draw < count; draw++) {
      for (const name of given) {
        const { length } = program.input(name);
        program.input(name).set(samples.get(name).values.subarray(draw * length, (draw + 1) * length));
      }
      for (let i = 0; i < noise.length; i++) noise[i] = random.normal();
      program.run();
      paths.forEach((path, c) =>
        path.set(result.subarray(c * time.size, (c + 1) * time.size), draw * time.size),
      );
    }
    return paths;
  } finally {
    program.dispose();
  }
}
