// Runs whose draws are made to order.
import { model, Normal } from '../../../dsl/index.js';
import { collect } from '../../../inference/chains/samples.js';

/** A stationary Gaussian series with unit variance. */
export function series(random, length, correlation = 0) {
  let x = random.normal();
  return Array.from(
    { length },
    () => (x = correlation * x + Math.sqrt(1 - correlation ** 2) * random.normal()),
  );
}

/** `trace(chain, element)` gives the draws of `a[element]`, and `extra(chain)` any of lp__, `derived` and statistics. */
export function runOf(trace, { size = 1, chains = 4, prior = Normal(0, 1), extra = () => ({}) } = {}) {
  const declared = model((m) => m.derive('derived', m.sample('a', prior, [m.axis('k', size)]).sum()))();
  const results = Array.from({ length: chains }, (_, chain) => {
    const traces = Array.from({ length: size }, (_, element) => trace(chain, element));
    const a = new Float64Array(size * traces[0].length).map((_, i) => traces[i % size][Math.floor(i / size)]);
    const { lp__ = traces[0].map(() => 0), derived = traces[0].map(() => 0.1), ...statistics } = extra(chain);
    return { values: { a, lp__, derived }, moves: [{ statistics, evaluations: 0 }] };
  });
  const job = { draws: results[0].values.lp__.length, moves: [{ kernel: 'nuts', variables: ['a'] }] };
  return collect(declared, [], job, results);
}
