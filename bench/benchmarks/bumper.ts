// The RMSEPs are those of the original Fortran program.
import { leaveOneOut } from '../leave-one-out.js';
import type { Measurement } from '../measurement.js';

const swap = { model: 'bumper', set: 'swap', variable: 'pH', tolerance: 1e-4 };

export const measurements: Measurement[] = [
  {
    name: 'BUMPER leave-one-out, SWAP',
    target: { seconds: 0.6, megabytes: 300 },
    load: leaveOneOut({ ...swap, rmsep: 0.361037 }),
  },
  {
    name: 'BUMPER leave-one-out, SWAP, threshold=0',
    target: { seconds: 2, megabytes: 300 },
    load: leaveOneOut({ ...swap, options: { threshold: 0 }, rmsep: 0.321347 }),
  },
];
