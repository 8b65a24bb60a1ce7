import type { Comparison, Measurement } from '../measurement.js';
import { peer } from '../peers.js';
import { sampling } from '../sampling.js';

const length = { chains: 4, warmup: 1000, draws: 1000 };

const ours: Measurement = {
  name: 'Bummer, Imbrie-Kipp',
  target: { megabytes: 400 },
  runs: 3,
  load: sampling({
    folder: 'reference/bummer-imbrie-kipp',
    declaration: () => import('../../examples/bummer-benchmark.js'),
    options: length,
    limit: 4.5,
  }),
};
const [stan, jags] = [peer('bummer', 'stan', length, 1), peer('bummer', 'jags', length, 1)];

export const measurements: Measurement[] = [ours, stan, jags];
export const comparisons: Comparison[] = [
  { figure: 'µs/gradient', ours, peer: stan, better: 'lower', target: 8 },
  { figure: 'min ESS/s', ours, peer: stan, better: 'higher', target: 20 },
  { figure: 'min ESS/s', ours, peer: jags, better: 'higher' },
];
