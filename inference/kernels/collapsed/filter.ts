// Chooses among each element's candidates with the chain integrated out, all in linear time: a backward filter,
// then a forward one that takes in each choice as it is made (after Gerlach, Carter & Kohn 2000).
import type { Random } from '../../../dsl/random/random.js';
import { draw, judge } from './choose.js';
import type { Filter, Tables } from './state.js';
import type { Sweep } from './sweep.js';
import { weigh } from './weigh.js';

export function createFilter(sweep: Sweep, { rest, colours, level }: Tables): Filter {
  const [cells, count] = [sweep.positions * sweep.groups, sweep.choices?.length ?? 2];
  const [linear, own, link] = Array.from({ length: 3 }, () => new Float64Array(cells));
  const owners = colours.map(() => new Int32Array(cells).fill(-1));
  const { first, last, fromGroup, toGroup, colour } = sweep.footprints;
  colour.forEach((c, i) => {
    for (let t = first[i]; t <= last[i]; t++)
      owners[c].fill(i, t * sweep.groups + fromGroup[i], t * sweep.groups + toGroup[i]);
  });
  return {
    sweep,
    owners,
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

/** Puts one candidate of an element into the totals, and takes another out. */
function exchange({ sweep, colours, total, exponents }: Filter, i: number, into: number, out: number): void {
  const { groups, footprints } = sweep;
  const { linear, own, link } = total;
  const { linear: linears, own: owns, link: links } = colours[footprints.colour[i]];
  const count = exponents.length;
  const first = footprints.first[i];
  const low = footprints.fromGroup[i];
  const high = footprints.toGroup[i];
  for (let t = first; t <= footprints.last[i]; t++) {
    for (let cell = t * groups + low; cell < t * groups + high; cell++) {
      const at = cell * count;
      linear[cell] = linear[cell] - linears[at + out] + linears[at + into];
      own[cell] = own[cell] - owns[at + out] + owns[at + into];
      if (t > first) link[cell] = link[cell] - links[at + out] + links[at + into];
    }
  }
}

function update(filter: Filter, i: number, random: Random): boolean {
  const { sweep, chosen, exponents, determinants } = filter;
  const held = chosen[i];
  weigh(filter, i, held);
  const choice = sweep.choices
    ? draw(exponents, determinants, random)
    : judge(exponents, determinants, random);
  if (choice >= 0 && choice !== held) exchange(filter, i, (chosen[i] = choice), held);
  return choice >= 0;
}

/** Call when the tables or the choices have changed from outside. */
export function addUp({ total, rest, colours, owners, chosen, exponents }: Filter): void {
  const { linear, own, link } = total;
  const count = exponents.length;
  linear.set(rest.linear);
  own.set(rest.own);
  link.set(rest.link);
  for (let c = 0; c < colours.length; c++) {
    const { linear: linears, own: owns, link: links } = colours[c];
    const owner = owners[c];
    for (let cell = 0; cell < owner.length; cell++) {
      if (owner[cell] < 0) continue;
      const at = cell * count + chosen[owner[cell]];
      linear[cell] += linears[at];
      own[cell] += owns[at];
      link[cell] += links[at];
    }
  }
}

/**
 * Updates once each element whose last position has a depth above `pass`. Passes must count up from 0, because each
 * keeps the forward messages of the one before. False if an element kept its value for want of a finite weight.
 */
export function runFilter(filter: Filter, depths: Int32Array, pass: number, random: Random): boolean {
  const { sweep, messages } = filter;
  const { linear, own, link } = filter.total;
  const { positions, groups } = sweep;
  const { first, last, order } = sweep.footprints;
  let from = 0;
  let to = positions;
  while (from < to && depths[from] <= pass) from++;
  while (from < to && depths[to - 1] <= pass) to--;
  for (let cell = positions * groups - 1; cell >= (from + 1) * groups; cell--) {
    const precision = own[cell] + messages[4 * cell + 2];
    const passed = link[cell] / (precision + link[cell]);
    messages[4 * (cell - groups) + 2] = passed * precision;
    messages[4 * (cell - groups) + 3] = passed * (linear[cell] + messages[4 * cell + 3]);
  }
  let sound = true;
  for (let t = from, next = 0; t < to; t++) {
    const due = depths[t] > pass;
    while (next < order.length && last[order[next]] < t) next++;
    while (due && next < order.length && first[order[next]] < t)
      sound = update(filter, order[next++], random) && sound;
    for (let cell = t * groups, before = cell - groups; t > 0 && before < t * groups; cell++, before++) {
      const precision = own[before] + messages[4 * before];
      const passed = link[cell] / (precision + link[cell]);
      messages[4 * cell] = passed * precision;
      messages[4 * cell + 1] = passed * (linear[before] + messages[4 * before + 1]);
    }
    while (due && next < order.length && last[order[next]] === t)
      sound = update(filter, order[next++], random) && sound;
  }
  return sound;
}
