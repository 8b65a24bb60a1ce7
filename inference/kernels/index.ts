// The kernels, by the name under which a plan's moves ask for them.
import { sweepKernel } from './collapsed/kernel.js';
import { cutKernel } from './cut/kernel.js';
import { drawKernel } from './gibbs/draw.js';
import { enumerationKernel } from './gibbs/enumerate.js';
import { interweavingKernel } from './interweave/kernel.js';
import type { KernelBuilder } from './kernel.js';
import { latticeKernel } from './lattice/kernel.js';
import { normalKernel } from './metropolis/block-walk.js';
import { elementKernel } from './metropolis/element-walk.js';
import { hastingsKernel } from './metropolis/hastings.js';
import { nutsKernel } from './nuts/kernel.js';
import { additiveKernel, shiftKernel } from './tmcmc/kernel.js';
import { atomsKernel } from './urn/atoms.js';
import { hamiltonianKernel } from './urn/hamiltonian.js';
import { labelsKernel } from './urn/labels.js';
import { splitKernel } from './urn/split.js';

export const KERNELS: Readonly<Record<string, KernelBuilder>> = {
  collapsed: sweepKernel,
  cut: cutKernel,
  gibbs: drawKernel,
  'gibbs-enumeration': enumerationKernel,
  interweave: (spec, runtime) => interweavingKernel(spec, runtime, KERNELS),
  lattice: latticeKernel,
  metropolis: elementKernel,
  'metropolis-block': normalKernel,
  'metropolis-hastings': hastingsKernel,
  nuts: nutsKernel,
  tmcmc: additiveKernel,
  'tmcmc-shift': shiftKernel,
  urn: labelsKernel,
  'urn-atoms': atomsKernel,
  'urn-nuts': hamiltonianKernel,
  'urn-splits': splitKernel,
};
