// The RMSEP is that of the R package rioja.
import { leaveOneOut } from '../leave-one-out.js';
import type { Measurement } from '../measurement.js';

export const measurements: Measurement[] = [
  {
    name: 'WA-PLS leave-one-out, pollen-nh, 5 components',
    target: { seconds: 1, megabytes: 300 },
    load: leaveOneOut({
      model: 'wapls',
      options: { components: 5 },
      set: 'pollen-nh',
      variable: 'MTCO',
      rmsep: 8.3819,
      tolerance: 5e-6,
    }),
  },
];
