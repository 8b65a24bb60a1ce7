// Warnings from what the kernels report of their own steps.
import type { Tensor } from '../../dsl/graph/tensor.js';
import type { KernelRecord, Samples } from '../chains/samples.js';
import { varianceOf } from './mixing.js';
import { chainsOf } from './summary.js';
import { nameChains } from './wording.js';

/** The limit that Betancourt (2016) suggests. */
const LEAST_BFMI = 0.3;
/** A trajectory that is cut short is still valid, so a few do no harm. */
const SHARE_CUT_SHORT = 0.01;

const drawsWith = (statistic: Tensor | undefined): number =>
  statistic?.values.reduce((count, value) => count + (value > 0 ? 1 : 0), 0) ?? 0;

/** The estimated Bayesian fraction of missing information. */
function bfmi(energies: Float64Array): number {
  let jumps = 0;
  for (let i = 1; i < energies.length; i++) jumps += (energies[i] - energies[i - 1]) ** 2;
  return jumps / (energies.length - 1) / varianceOf(energies);
}

export function warnOfKernel({ label, statistics }: KernelRecord, samples: Samples): string[] {
  const total = samples.chains * samples.draws;
  const [divergent, cutShort, failed] = [statistics.divergent, statistics.saturated, statistics.failures].map(
    drawsWith,
  );
  const warnings: string[] = [];
  if (divergent > 0) {
    warnings.push(
      `${label} diverged in ${divergent} of ${total} draws, so it may miss part of the posterior and bias the ` +
        "results. Raise its 'targetAcceptance' towards 0.99, or write hierarchical terms as mean + sd × a " +
        'standard normal.',
    );
  }
  if (cutShort > SHARE_CUT_SHORT * total) {
    warnings.push(
      `${label} reached its depth limit in ${cutShort} of ${total} draws, which is valid but slow. Try a longer ` +
        "warm-up or a higher 'maxDepth', and look for parameters that the data cannot tell apart.",
    );
  }
  if (failed > 0) {
    warnings.push(
      `${label} met a numerical failure in ${failed} of ${total} draws, and rejected those moves. Check that the ` +
        'priors keep every parameter in its domain, such as an sd above 0, and that nothing overflows.',
    );
  }
  return warnings;
}

export function warnOfEnergy({ kernels }: Samples): string[] {
  // Beside other kernels the energy also follows their variables, and says little about this one.
  if (kernels.length > 1 || !kernels[0].statistics.energy) return [];
  const fractions = chainsOf(kernels[0].statistics.energy).map(bfmi);
  const low = fractions.flatMap((fraction, chain) => (fraction < LEAST_BFMI ? [chain] : []));
  if (low.length === 0) return [];
  const figures = low.map((chain) => fractions[chain].toFixed(2)).join(', ');
  return [
    `${kernels[0].label} has an E-BFMI below ${LEAST_BFMI} in ${nameChains(low)} (${figures}), so it explores the ` +
      'tails slowly. Write hierarchical terms as mean + sd × a standard normal, or use priors with lighter tails.',
  ];
}
