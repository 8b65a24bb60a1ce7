// Chooses among each element's candidates with the chain integrated out, all in linear time: a backward filter,
// then a forward one that takes in each choice as it is made (after Gerlach, Carter & Kohn 2000).
import type { Random } from '../../../dsl/random/random.js';
import type { Potentials } from '../../markov/normal.js';
import { draw, judge } from './choose.js';
import type { Sweep } from './sweep.js';

/** The values of a sweep's graphs. */
export interface Tables {
  readonly rest: Potentials<Float64Array>;
  readonly colours: readonly Potentials<Float64Array>[];
  readonly level: Float64Array;
}

/** Plain arrays for functions that all sweeps share, which Node compiles better than closures. */
export interface Filter extends Tables {
  readonly sweep: Sweep;
  /** Each element's candidate. */
  readonly chosen: Int32Array;
  /** Under those choices. */
  readonly total: Potentials<Float64Array>;
  /** For each cell: the precision and the linear term that the cells before it give it, then those after it. */
  readonly messages: Float64Array;
  /** Each candidate's weight is exp(exponent) / √determinant. */
  readonly exponents: Float64Array;
  readonly determinants: Float64Array;
}

export function createFilter(sweep: Sweep, { rest, colours, level }: Tables): Filter {
  const [cells, count] = [sweep.positions * sweep.groups, sweep.choices?.length ?? 2];
  const [linear, own, link] = Array.from({ length: 3 }, () => new Float64Array(cells));
  return {
    sweep,
    rest,
    colours,
    level,
    chosen: new Int32Array(sweep.footprints.order.length),
    total: { linear, own, link },
    messages: new Float64Array(4 * cells),
    exponents: new Float64Array(count),
    determinants: new Float64Array(count),
  };
}

/** Puts one candidate of an element into the totals, and takes another out unless that is −1. */
function exchange({ sweep, colours, total, exponents }: Filter, i: number, into: number, out: number): void {
  const { groups, footprints } = sweep;
  const from = colours[footprints.colour[i]];
  const count = exponents.length;
  const first = footprints.first[i];
  const low = footprints.fromGroup[i];
  const high = footprints.toGroup[i];
  for (let t = first; t <= footprints.last[i]; t++) {
    for (let cell = t * groups + low; cell < t * groups + high; cell++) {
      const at = cell * count;
      if (out >= 0) {
        total.linear[cell] -= from.linear[at + out];
        total.own[cell] -= from.own[at + out];
        if (t > first) total.link[cell] -= from.link[at + out];
      }
      total.linear[cell] += from.linear[at + into];
      total.own[cell] += from.own[at + into];
      if (t > first) total.link[cell] += from.link[at + into];
    }
  }
}

/** Weighs the candidates of an element at one cell, whose totals hold its candidate `held`. */
function weighAtCell(filter: Filter, from: Potentials<Float64Array>, cell: number, held: number): void {
  const { total, messages, exponents, determinants } = filter;
  const { linear, own } = from;
  const count = exponents.length;
  const at = cell * count;
  const precision = total.own[cell] - own[at + held] + messages[4 * cell] + messages[4 * cell + 2];
  const shift = total.linear[cell] - linear[at + held] + messages[4 * cell + 1] + messages[4 * cell + 3];
  for (let c = 0; c < count; c++) {
    const h = shift + linear[at + c];
    const p = precision + own[at + c];
    exponents[c] += (0.5 * h * h) / p;
    determinants[c] *= p;
  }
}

/** The same for one that acts on a cell and on the one before it. Nothing here cancels, however strong the link. */
function weighAtLink(filter: Filter, from: Potentials<Float64Array>, cell: number, held: number): void {
  const { total, messages, exponents, determinants } = filter;
  const { linear, own, link } = from;
  const count = exponents.length;
  const before = cell - filter.sweep.groups;
  const left = before * count;
  const right = cell * count;
  for (let c = 0; c < count; c++) {
    const a = total.own[before] - own[left + held] + messages[4 * before] + own[left + c];
    const b = total.own[cell] - own[right + held] + messages[4 * cell + 2] + own[right + c];
    const g = total.linear[before] - linear[left + held] + messages[4 * before + 1] + linear[left + c];
    const h = total.linear[cell] - linear[right + held] + messages[4 * cell + 3] + linear[right + c];
    const w = total.link[cell] - link[right + held] + link[right + c];
    const determinant = a * b + w * (a + b);
    exponents[c] += (0.5 * (g * g * b + h * h * a + w * (g + h) * (g + h))) / determinant;
    determinants[c] *= determinant;
  }
}

/** After so many groups a product of determinants goes into the exponent, before it can leave a float's range. */
const MOST_FACTORS = 4;

function update(filter: Filter, i: number, random: Random): boolean {
  const { sweep, level, chosen, exponents, determinants } = filter;
  const { first, last, fromGroup, toGroup, colour } = sweep.footprints;
  const from = filter.colours[colour[i]];
  const count = exponents.length;
  const held = chosen[i];
  for (let c = 0; c < count; c++) {
    exponents[c] = level[i * count + c];
    determinants[c] = 1;
  }
  for (let g = fromGroup[i], factors = 1; g < toGroup[i]; g++, factors++) {
    if (first[i] === last[i]) weighAtCell(filter, from, last[i] * sweep.groups + g, held);
    else weighAtLink(filter, from, last[i] * sweep.groups + g, held);
    for (let c = 0; factors % MOST_FACTORS === 0 && c < count; c++) {
      exponents[c] -= 0.5 * Math.log(determinants[c]);
      determinants[c] = 1;
    }
  }
  const choice = sweep.choices
    ? draw(exponents, determinants, random)
    : judge(exponents, determinants, random);
  if (choice >= 0 && choice !== held) exchange(filter, i, (chosen[i] = choice), held);
  return choice >= 0;
}

/** Call when the tables or the choices have changed from outside. */
export function addUp(filter: Filter): void {
  const { total, rest, chosen } = filter;
  total.linear.set(rest.linear);
  total.own.set(rest.own);
  total.link.set(rest.link);
  for (let i = 0; i < chosen.length; i++) exchange(filter, i, chosen[i], -1);
}

/** Updates each element once. False if one kept its value for want of a finite weight. */
export function runFilter(filter: Filter, random: Random): boolean {
  const { sweep, messages } = filter;
  const { linear, own, link } = filter.total;
  const { positions, groups } = sweep;
  const { first, last, order } = sweep.footprints;
  for (let cell = positions * groups - 1; cell >= groups; cell--) {
    const precision = own[cell] + messages[4 * cell + 2];
    const passed = link[cell] / (precision + link[cell]);
    messages[4 * (cell - groups) + 2] = passed * precision;
    messages[4 * (cell - groups) + 3] = passed * (linear[cell] + messages[4 * cell + 3]);
  }
  let sound = true;
  for (let t = 0, next = 0; t < positions; t++) {
    while (next < order.length && first[order[next]] < t)
      sound = update(filter, order[next++], random) && sound;
    for (let cell = t * groups, before = cell - groups; t > 0 && before < t * groups; cell++, before++) {
      const precision = own[before] + messages[4 * before];
      const passed = link[cell] / (precision + link[cell]);
      messages[4 * cell] = passed * precision;
      messages[4 * cell + 1] = passed * (linear[before] + messages[4 * before + 1]);
    }
    while (next < order.length && last[order[next]] === t)
      sound = update(filter, order[next++], random) && sound;
  }
  return sound;
}
