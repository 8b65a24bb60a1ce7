// The kernels, by the name under which a plan's moves ask for them.
import { drawKernel } from './gibbs/draw.js';
import { enumerationKernel } from './gibbs/enumerate.js';
import type { KernelBuilder } from './kernel.js';
import { normalKernel } from './metropolis/block-walk.js';
import { elementKernel } from './metropolis/element-walk.js';
import { hastingsKernel } from './metropolis/hastings.js';
import { nutsKernel } from './nuts/kernel.js';
import { additiveKernel, shiftKernel } from './tmcmc/kernel.js';

export const KERNELS: Readonly<Record<string, KernelBuilder>> = {
  gibbs: drawKernel,
  'gibbs-enumeration': enumerationKernel,
  metropolis: elementKernel,
  'metropolis-block': normalKernel,
  'metropolis-hastings': hastingsKernel,
  nuts: nutsKernel,
  tmcmc: additiveKernel,
  'tmcmc-shift': shiftKernel,
};
