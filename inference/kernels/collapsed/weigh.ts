// The weights of one element's candidates, from the messages on either side of it.
import type { Potentials } from '../../markov/normal.js';
import type { Filter } from './state.js';

type Table = Potentials<Float64Array>;

/** A cell's precision and linear term from all but the element, whose held candidate is at `at` in its table. */
const precisionAt = ({ total, messages }: Filter, own: Float64Array, cell: number, at: number): number =>
  total.own[cell] - own[at] + messages[4 * cell] + messages[4 * cell + 2];
const shiftAt = ({ total, messages }: Filter, linear: Float64Array, cell: number, at: number): number =>
  total.linear[cell] - linear[at] + messages[4 * cell + 1] + messages[4 * cell + 3];

/** Weighs the candidates of an element at one cell, whose totals hold its candidate `held`. */
function weighAtCell(filter: Filter, { linear, own }: Table, cell: number, held: number): void {
  const { exponents, determinants } = filter;
  const count = exponents.length;
  const at = cell * count;
  const precision = precisionAt(filter, own, cell, at + held);
  const shift = shiftAt(filter, linear, cell, at + held);
  for (let c = 0; c < count; c++) {
    const h = shift + linear[at + c];
    const p = precision + own[at + c];
    exponents[c] += (0.5 * h * h) / p;
    determinants[c] *= p;
  }
}

/** The same at three cells in one loop, since reading and writing the weights is most of the cost. */
function weighAtThree(filter: Filter, { linear, own }: Table, cell: number, held: number): void {
  const { exponents, determinants } = filter;
  const count = exponents.length;
  const at0 = cell * count;
  const at1 = at0 + count;
  const at2 = at1 + count;
  const precision0 = precisionAt(filter, own, cell, at0 + held);
  const precision1 = precisionAt(filter, own, cell + 1, at1 + held);
  const precision2 = precisionAt(filter, own, cell + 2, at2 + held);
  const shift0 = shiftAt(filter, linear, cell, at0 + held);
  const shift1 = shiftAt(filter, linear, cell + 1, at1 + held);
  const shift2 = shiftAt(filter, linear, cell + 2, at2 + held);
  for (let c = 0; c < count; c++) {
    const h0 = shift0 + linear[at0 + c];
    const h1 = shift1 + linear[at1 + c];
    const h2 = shift2 + linear[at2 + c];
    const p0 = precision0 + own[at0 + c];
    const p1 = precision1 + own[at1 + c];
    const p2 = precision2 + own[at2 + c];
    exponents[c] += 0.5 * ((h0 * h0) / p0 + (h1 * h1) / p1 + (h2 * h2) / p2);
    determinants[c] *= p0 * p1 * p2;
  }
}

/** The same for an element that acts on a cell and on the one before it. Nothing here cancels, however strong the link. */
function weighAtLink(filter: Filter, { linear, own, link }: Table, cell: number, held: number): void {
  const { total, messages, exponents, determinants } = filter;
  const count = exponents.length;
  const before = cell - filter.sweep.groups;
  const left = before * count;
  const right = cell * count;
  const leftPrecision = total.own[before] - own[left + held] + messages[4 * before];
  const rightPrecision = total.own[cell] - own[right + held] + messages[4 * cell + 2];
  const leftShift = total.linear[before] - linear[left + held] + messages[4 * before + 1];
  const rightShift = total.linear[cell] - linear[right + held] + messages[4 * cell + 3];
  const otherLinks = total.link[cell] - link[right + held];
  for (let c = 0; c < count; c++) {
    const a = leftPrecision + own[left + c];
    const b = rightPrecision + own[right + c];
    const g = leftShift + linear[left + c];
    const h = rightShift + linear[right + c];
    const w = otherLinks + link[right + c];
    const determinant = a * b + w * (a + b);
    exponents[c] += (0.5 * (g * g * b + h * h * a + w * (g + h) * (g + h))) / determinant;
    determinants[c] *= determinant;
  }
}

/** After so many groups a product of determinants goes into the exponent, before it can leave a float's range. */
const MOST_FACTORS = 3;

/** Fills the filter's `exponents` and `determinants` for element `i`. */
export function weigh(filter: Filter, i: number, held: number): void {
  const { sweep, level, exponents, determinants } = filter;
  const { first, last, fromGroup, toGroup, colour } = sweep.footprints;
  const table = filter.colours[colour[i]];
  const count = exponents.length;
  const linked = first[i] !== last[i];
  const start = last[i] * sweep.groups + fromGroup[i];
  const end = last[i] * sweep.groups + toGroup[i];
  for (let c = 0; c < count; c++) {
    exponents[c] = level[i * count + c];
    determinants[c] = 1;
  }
  for (let from = start; from < end; from += MOST_FACTORS) {
    for (let c = 0; from > start && c < count; c++) {
      exponents[c] -= 0.5 * Math.log(determinants[c]);
      determinants[c] = 1;
    }
    const to = Math.min(end, from + MOST_FACTORS);
    if (linked) for (let cell = from; cell < to; cell++) weighAtLink(filter, table, cell, held);
    else if (to - from === 3) weighAtThree(filter, table, from, held);
    else for (let cell = from; cell < to; cell++) weighAtCell(filter, table, cell, held);
  }
}
