import type { Comparison, Measurement } from '../measurement.js';
import { peer } from '../peers.js';
import { sampling } from '../sampling.js';

const length = { chains: 4, warmup: 1000, draws: 10_000 };

const cases = Object.entries({
  eight_schools: () => import('../../examples/posteriordb/eight_schools.js'),
  kidiq: () => import('../../examples/posteriordb/kidiq.js'),
  arK: () => import('../../examples/posteriordb/arK.js'),
}).map(([name, declaration]) => ({
  ours: {
    name,
    load: sampling({ folder: `data/posteriordb/${name}`, declaration, options: length, limit: 4 }),
  },
  stan: peer(name, 'stan', length, 3),
  jags: peer(name, 'jags', length, 3),
}));

export const measurements: Measurement[] = cases.flatMap(({ ours, stan, jags }) => [ours, stan, jags]);
export const comparisons: Comparison[] = cases.flatMap(({ ours, stan, jags }) => [
  { figure: 'min ESS/s', ours, peer: stan, better: 'higher', target: 1 },
  { figure: 'min ESS/s', ours, peer: jags, better: 'higher' },
]);
