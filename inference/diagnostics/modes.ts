// Chains that do not move, and chains that move well but in different places.
import type { Tensor } from '../../dsl/graph/tensor.js';
import { isContinuous } from '../../dsl/model/model.js';
import type { Samples } from '../chains/samples.js';
import { estimate } from './estimates.js';
import { meanOf } from './mixing.js';
import { chainsOf, summarise } from './summary.js';
import { nameChains, shown, someOf } from './wording.js';

/** Chains whose ranges lie apart have an R-hat well above this. */
const SUSPECT_RHAT = 1.1;
/** A chain that is still on its way somewhere has a smaller effective size of its own. */
const SETTLED_SIZE = 20;

function longestStay(chain: Float64Array): number {
  let longest = 1;
  for (let i = 1, stay = 1; i < chain.length; i++) {
    stay = chain[i] === chain[i - 1] ? stay + 1 : 1;
    if (stay > longest) longest = stay;
  }
  return longest;
}

/** Stuck: a continuous unknown keeps one value for half of a chain on end. */
export function warnOfStuckChains(samples: Samples): string[] {
  const chains = new Set<number>();
  const parameters: string[] = [];
  for (const name of samples.names) {
    const variable = samples.model.variable(name);
    if (variable.kind !== 'sampled' || !isContinuous(variable)) continue;
    const { support } = variable.distribution;
    if (support.kind === 'simplex' && support.over.size === 1) continue;
    summarise(samples, [name]).forEach(({ parameter }, element) => {
      const stuck = chainsOf(samples.get(name), element).flatMap((chain, c) =>
        longestStay(chain) >= samples.draws / 2 ? [c] : [],
      );
      stuck.forEach((chain) => chains.add(chain));
      if (stuck.length > 0) parameters.push(parameter);
    });
  }
  if (parameters.length === 0) return [];
  return [
    `The run has not converged: it is stuck in ${nameChains([...chains].sort((a, b) => a - b))}, where ` +
      `${someOf(parameters)} kept one value for half of the draws or more. Try a longer warm-up, other starting ` +
      'values, or another sampler for these variables.',
  ];
}

interface Mode {
  readonly chains: number[];
  readonly centre: number;
  high: number;
}

/** The chains that have settled, in groups whose central 90% intervals do not meet. */
function modesOf(draws: Tensor, element: number, discrete: boolean): Mode[] {
  const settled = chainsOf(draws, element)
    .map((chain, c) => ({ chain: c, ...estimate(chain, chain.length) }))
    .filter(({ essBulk, sd }) => essBulk >= SETTLED_SIZE || (discrete && sd === 0))
    .sort((a, b) => a.q05 - b.q05);
  const modes: Mode[] = [];
  for (const { chain, q05, q50, q95 } of settled) {
    if (q05 > (modes.at(-1)?.high ?? -Infinity) || modes.length === 0)
      modes.push({ chains: [], centre: q50, high: q95 });
    const mode = modes[modes.length - 1];
    mode.chains.push(chain);
    mode.chains.sort((a, b) => a - b);
    mode.high = Math.max(mode.high, q95);
  }
  return modes;
}

export function warnOfModes(samples: Samples): string[] {
  if (samples.chains < 2) return [];
  const parted = samples.names.flatMap((name) => {
    const variable = samples.model.variable(name);
    const discrete = variable.kind === 'sampled' && !isContinuous(variable);
    return summarise(samples, [name]).flatMap(({ parameter, rhat }, element) => {
      const modes = rhat > SUSPECT_RHAT ? modesOf(samples.get(name), element, discrete) : [];
      return modes.length > 1 ? [{ parameter, modes, rhat }] : [];
    });
  });
  parted.sort((a, b) => b.rhat - a.rhat);
  const levels = modesOf(samples.logDensity, 0, false);
  if (levels.length > 1) parted.push({ parameter: 'the log density', modes: levels, rhat: NaN });
  if (parted.length === 0) return [];

  const [{ parameter, modes }, ...others] = parted;
  const places = modes.map(({ chains, centre }) => `near ${shown(centre)} in ${nameChains(chains)}`);
  const also =
    others.length > 0 ? `; they also differ in ${someOf(others.map((each) => each.parameter))}` : '';
  const heights = chainsOf(samples.logDensity).map((chain) => meanOf(chain).toFixed(1));
  return [
    `The run has not converged: chains settled in different modes. They put ${parameter} ${places.join(' and ')}` +
      `${also}. Their mean log densities are ${heights.join(', ')}. The share of chains in a mode is not its ` +
      'probability, so the summaries mislead, and more draws are unlikely to help. Rule out modes with firmer ' +
      'priors or an ordering, or start all chains in the mode that you mean and report that you did.',
  ];
}
