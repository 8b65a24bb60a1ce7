import { createRandom } from '../../dsl/index.js';

const DRAWS = 999;
/** A random word flips this many sites, in groups whose every subset is summed once for all draws. */
const BITS = 30;
const GROUP = 10;

/**
 * For each model after the first, the one-sided p value of its squared errors being no smaller than those of
 * the model before it. Each site's difference takes a random sign, and the observed signs count as one draw.
 * All the models share the signs, so a p value does not depend on how many models follow.
 */
export function randomisationTest(errors: readonly ArrayLike<number>[], seed: number): number[] {
  const gains = errors
    .slice(1)
    .map((own, model) => new Float64Array(own).map((error, i) => errors[model][i] ** 2 - error ** 2));
  const random = createRandom(seed, 'randomisation test');
  const words = Math.ceil(errors[0].length / BITS);
  const flips = new Int32Array(words * DRAWS);
  for (let draw = 0; draw < DRAWS; draw++) {
    for (let word = 0; word < words; word++) flips[word * DRAWS + draw] = random.integer(2 ** BITS);
  }
  return gains.map((gain) => {
    const flipped = new Float64Array(DRAWS);
    for (let first = 0; first < gain.length; first += GROUP) addGroup(flipped, gain, first, flips);
    // A draw's total gain reaches the observed one exactly when the flipped sites together gained nothing.
    return (1 + flipped.filter((sum) => sum <= 0).length) / (DRAWS + 1);
  });
}

const subsetSums = new Float64Array(2 ** GROUP);

/** Adds to each draw's total the gains of the sites that it flips, among the group that starts at `first`. */
function addGroup(totals: Float64Array, gain: Float64Array, first: number, flips: Int32Array): void {
  for (let site = first, half = 1; half < subsetSums.length; site++, half *= 2) {
    const own = site < gain.length ? gain[site] : 0;
    for (let subset = 0; subset < half; subset++) subsetSums[half + subset] = subsetSums[subset] + own;
  }
  const start = Math.floor(first / BITS) * DRAWS;
  const shift = first % BITS;
  const mask = subsetSums.length - 1;
  for (let draw = 0; draw < DRAWS; draw++) totals[draw] += subsetSums[(flips[start + draw] >> shift) & mask];
}
