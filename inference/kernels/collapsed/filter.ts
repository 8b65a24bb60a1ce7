// Chooses among each element's candidates with the chain integrated out, all in linear time: a backward filter,
// then a forward one that takes in each choice as it is made (after Gerlach, Carter & Kohn 2000).
import type { Random } from '../../../dsl/random/random.js';
import type { Potentials } from '../../markov/normal.js';
import type { Sweep } from './sweep.js';

/** The values of a sweep's graphs. */
export interface Tables {
  readonly rest: Potentials<Float64Array>;
  readonly colours: readonly Potentials<Float64Array>[];
  readonly level: Float64Array;
}

/** Updates `chosen`, each element's candidate. False if one had to be kept for want of a finite weight. */
export type Filter = (chosen: Int32Array, random: Random) => boolean;

/** A product of determinants is moved into the exponent before it can leave the range of a float. */
const [SMALL, LARGE] = [1e-100, 1e100];

export function createFilter(sweep: Sweep, { rest, colours, level }: Tables): Filter {
  const { positions, groups, choices } = sweep;
  const { first, last, fromGroup, toGroup, colour, order } = sweep.footprints;
  const [cells, size, count] = [positions * groups, order.length, choices?.length ?? 2];
  // The potentials under the choices so far, and what the cells before and after each cell tell it.
  const [linear, own, link, pastLinear, pastOwn, futureLinear, futureOwn] = Array.from(
    { length: 7 },
    () => new Float64Array(cells),
  );
  const [exponents, weights] = [new Float64Array(count), new Float64Array(count)];

  function include(i: number, candidate: number, sign: number): void {
    const from = colours[colour[i]];
    for (let g = fromGroup[i], shift = candidate * cells; g < toGroup[i]; g++) {
      const cell = last[i] * groups + g;
      linear[cell] += sign * from.linear[shift + cell];
      own[cell] += sign * from.own[shift + cell];
      if (first[i] === last[i]) continue;
      link[cell] += sign * from.link[shift + cell];
      linear[cell - groups] += sign * from.linear[shift + cell - groups];
      own[cell - groups] += sign * from.own[shift + cell - groups];
    }
  }

  /** Each candidate's marginal likelihood is exp(exponent) / √weight, apart from a common factor. */
  function integrate(i: number): void {
    const { linear: addedLinear, own: addedOwn, link: addedLink } = colours[colour[i]];
    for (let c = 0; c < count; c++) {
      exponents[c] = level[c * size + i];
      weights[c] = 1;
    }
    for (let g = fromGroup[i]; g < toGroup[i]; g++) {
      const cell = last[i] * groups + g;
      const hereLinear = linear[cell] + futureLinear[cell];
      const hereOwn = own[cell] + futureOwn[cell];
      const start = first[i] * groups + g;
      for (let c = 0, at = cell; c < count; c++, at += cells) {
        let h = hereLinear + addedLinear[at];
        let determinant = hereOwn + addedOwn[at];
        let square;
        if (start === cell) {
          h += pastLinear[cell];
          determinant += pastOwn[cell];
          square = h * h;
        } else {
          const b = determinant;
          const a = pastOwn[start] + own[start] + addedOwn[at - groups];
          const k = pastLinear[start] + linear[start] + addedLinear[at - groups];
          const w = link[cell] + addedLink[at];
          determinant = a * b + w * (a + b);
          square = k * k * b + h * h * a + w * (k + h) * (k + h);
        }
        exponents[c] += (0.5 * square) / determinant;
        weights[c] *= determinant;
        if (weights[c] > SMALL && weights[c] < LARGE) continue;
        exponents[c] -= 0.5 * Math.log(weights[c]);
        weights[c] = 1;
      }
    }
  }

  /** Metropolis, between the current value and the proposed one. −1 for a failure. */
  function judge(random: Random): number {
    const ratio = Math.exp(exponents[1] - exponents[0]) * Math.sqrt(weights[0] / weights[1]);
    return Number.isNaN(ratio) ? -1 : Number(ratio >= 1 || random.uniform() < ratio);
  }

  function draw(random: Random): number {
    let [peak, total] = [-Infinity, 0];
    for (let c = 0; c < count; c++) if (exponents[c] > peak) peak = exponents[c];
    for (let c = 0; c < count; c++) {
      if (exponents[c] > -Infinity) total += Math.exp(exponents[c] - peak) / Math.sqrt(weights[c]);
      weights[c] = total;
    }
    if (!(total > 0 && total < Infinity)) return -1;
    const target = random.uniform() * total;
    let c = 0;
    while (weights[c] < target) c++;
    return c;
  }

  function update(i: number, chosen: Int32Array, random: Random): boolean {
    include(i, chosen[i], -1);
    integrate(i);
    const choice = choices ? draw(random) : judge(random);
    if (choice >= 0) chosen[i] = choice;
    include(i, chosen[i], 1);
    return choice >= 0;
  }

  return (chosen, random) => {
    linear.set(rest.linear);
    own.set(rest.own);
    link.set(rest.link);
    for (let i = 0; i < size; i++) include(i, chosen[i], 1);
    for (let cell = cells - 1; cell >= groups; cell--) {
      const precision = own[cell] + futureOwn[cell];
      const passed = link[cell] / (precision + link[cell]);
      futureOwn[cell - groups] = passed * precision;
      futureLinear[cell - groups] = passed * (linear[cell] + futureLinear[cell]);
    }
    let sound = true;
    for (let t = 0, next = 0; t < positions; t++) {
      while (next < size && first[order[next]] < t) sound = update(order[next++], chosen, random) && sound;
      for (let cell = t * groups; t > 0 && cell < (t + 1) * groups; cell++) {
        const precision = own[cell - groups] + pastOwn[cell - groups];
        const passed = link[cell] / (precision + link[cell]);
        pastOwn[cell] = passed * precision;
        pastLinear[cell] = passed * (linear[cell - groups] + pastLinear[cell - groups]);
      }
      while (next < size && last[order[next]] === t) sound = update(order[next++], chosen, random) && sound;
    }
    return sound;
  };
}
