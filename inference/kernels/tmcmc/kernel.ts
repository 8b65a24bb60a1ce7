// Additive transformation-based MCMC (Mukhopadhyay & Bhattacharya, sections 3.1 and 8.1). The move with every
// sign reversed undoes a move, is as likely and keeps volume, so the acceptance ratio is that of the densities.
import type { Kernel, Runtime } from '../kernel.js';
import { blockKernel, type BlockState, type BlockWalk, type Noise } from '../metropolis/block-walk.js';
import { SINGLE_RATE } from '../metropolis/element-walk.js';

const SIGNS_PER_DRAW = 30;

/** ζ_j ± a_j η, with one half-normal η and a sign for each element. */
const ADDITIVE: Noise = {
  rate: 0.439,
  fill(random, out) {
    const eta = Math.abs(random.normal());
    for (let i = 0, signs = 0; i < out.length; i++, signs >>= 1) {
      if (i % SIGNS_PER_DRAW === 0) signs = random.integer(2 ** SIGNS_PER_DRAW);
      out[i] = eta * (2 * (signs & 1) - 1);
    }
  },
};

/** The two-move form: all elements up by η, or all down. */
const SHIFT: Noise = { rate: SINGLE_RATE, fill: (random, out) => void out.fill(random.normal()) };

export const additiveKernel = (walk: BlockWalk, runtime: Runtime): Kernel<BlockState> =>
  blockKernel(walk, runtime, ADDITIVE);

export const shiftKernel = (walk: BlockWalk, runtime: Runtime): Kernel<BlockState> =>
  blockKernel(walk, runtime, SHIFT);
