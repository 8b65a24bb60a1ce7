import { createRandom } from '../../dsl/index.js';

const DRAWS = 999;
const BITS = 30;

/**
 * For each model after the first, the one-sided p value of its squared errors being no smaller than those of
 * the model before it. Each site's difference takes a random sign, and the observed signs count as one draw.
 * All the models share the signs, so a p value does not depend on how many models follow.
 */
export function randomisationTest(errors: readonly ArrayLike<number>[], seed: number): number[] {
  const gains = errors
    .slice(1)
    .map((own, model) => Float64Array.from(own, (error, i) => errors[model][i] ** 2 - error ** 2));
  const random = createRandom(seed, 'randomisation test');
  const sites = errors[0].length;
  const flipped = new Int32Array(sites);
  const asExtreme = gains.map(() => 1);
  for (let draw = 0; draw < DRAWS; draw++) {
    let count = 0;
    for (let first = 0; first < sites; first += BITS) {
      let bits = random.integer(2 ** BITS) | 0;
      for (let i = first, end = Math.min(first + BITS, sites); i < end; i++, bits >>= 1) {
        flipped[count] = i;
        count += bits & 1;
      }
    }
    // A draw's total gain reaches the observed one exactly when the flipped sites together gained nothing.
    gains.forEach((gain, model) => (asExtreme[model] += Number(sumAt(gain, flipped, count) <= 0)));
  }
  return asExtreme.map((count) => count / (DRAWS + 1));
}

function sumAt(values: Float64Array, places: Int32Array, count: number): number {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += values[places[i]];
  return sum;
}
