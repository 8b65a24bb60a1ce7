// Routines for Cholesky factors and triangular solves, on contiguous row-major matrices. Lengths are in bytes.
import { BYTES } from './heap.js';
import {
  bits,
  type Code,
  control,
  countUp,
  I32,
  int,
  lanes,
  type Local,
  memory,
  V128,
} from './instructions.js';
import type { Routine } from './module.js';
import type { Site } from './nest.js';

const [ZERO, ONE, TWO, FOUR] = [0, 1, 2, 4].map((count) => int.of(count * BYTES));
const at = (base: Local, offset: Local): Code => int.add(base.get, offset.get);
const read = (pointer: Code): Code => memory.loadBoth(pointer, 0);
const write = (pointer: Code, x: Code): Code => memory.storeLane(pointer, 0, x, 0);
const roundDown = (length: Local, count: number): Code => int.and(length.get, int.of(-count * BYTES));
/** The start of row `i` of a matrix whose rows have `length`. */
const rowOf = (matrix: Local, i: Local, length: Local): Code =>
  int.add(matrix.get, int.mul(int.eighth(i.get), length.get));

/** Rows of a factor that are found together, so that each row above is read once for them all. */
const BLOCK = 4;

/** For each b, Σ aₖ bₖ over `length`, in both lanes of its total. */
function dots(
  totals: readonly Local[],
  a: Local,
  bs: readonly Local[],
  length: Local,
  routine: Routine,
  { heap }: Site,
): Code {
  const [k, first, second] = [routine.local(I32), routine.local(V128), routine.local(V128)];
  const gain = (sum: Local, term: Code): Code => sum.set(lanes.add(sum.get, term));
  const each = (term: (pointer: Code) => Code): Code => totals.map((sum, j) => gain(sum, term(at(bs[j], k))));
  const times = (factor: Local, pointer: Code, offset: number): Code =>
    lanes.mul(factor.get, memory.load(pointer, offset));
  return [
    totals.map((sum) => sum.set(heap.literal(0))),
    countUp(
      k,
      ZERO,
      roundDown(length, 4),
      FOUR,
      first.set(memory.load(at(a, k), 0)),
      second.set(memory.load(at(a, k), 2 * BYTES)),
      each((b) => lanes.add(times(first, b, 0), times(second, b, 2 * BYTES))),
    ),
    totals.map((sum) => gain(sum, lanes.swap(sum.get))),
    countUp(
      k,
      k.get,
      length.get,
      ONE,
      first.set(read(at(a, k))),
      each((b) => lanes.mul(first.get, read(b))),
    ),
  ];
}

/** (lower, x, rowLength, from, to): solves that part of L x = b in place, for `count` rows from x on. */
export const forwardSolve = (site: Site, count = 1): number =>
  site.module.shared(`forward ${count}`, () => {
    const routine = site.module.routine([I32, I32, I32, I32, I32]);
    const [row, first, rowLength, i, to] = routine.parameters;
    const xs = Array.from({ length: count }, (_, j) => (j === 0 ? first : routine.local(I32)));
    const sums = xs.map(() => routine.local(V128));
    routine.body.push(
      xs.slice(1).map((x, j) => x.set(at(xs[j], rowLength))),
      row.set(rowOf(row, i, rowLength)),
      countUp(
        i,
        i.get,
        to.get,
        ONE,
        dots(sums, row, xs, i, routine, site),
        xs.map((x, j) =>
          write(at(x, i), lanes.div(lanes.sub(read(at(x, i)), sums[j].get), read(at(row, i)))),
        ),
        row.set(at(row, rowLength)),
      ),
    );
    return routine;
  });

/** (lower, x, rowLength, length): solves Lᵀ x = b in place, by columns of Lᵀ, which are contiguous. */
export const backwardSolve = (site: Site): number =>
  site.module.shared('backward', () => {
    const routine = site.module.routine([I32, I32, I32, I32]);
    const [lower, x, rowLength, i] = routine.parameters;
    const [k, row, known] = [routine.local(I32), routine.local(I32), routine.local(V128)];
    const reduced = (load: (pointer: Code) => Code): Code =>
      lanes.sub(load(at(x, k)), lanes.mul(known.get, load(at(row, k))));
    routine.body.push(
      control.repeat(
        [
          i.set(int.sub(i.get, ONE)),
          row.set(rowOf(lower, i, rowLength)),
          known.set(lanes.div(read(at(x, i)), read(at(row, i)))),
          write(at(x, i), known.get),
          countUp(
            k,
            ZERO,
            roundDown(i, 2),
            TWO,
            memory.store(
              at(x, k),
              0,
              reduced((pointer) => memory.load(pointer, 0)),
            ),
          ),
          countUp(k, k.get, i.get, ONE, write(at(x, k), reduced(read))),
        ],
        i.get,
      ),
    );
    return routine;
  });

/** (matrix, length): factorises in place. Each row of the factor is a solve with the rows above it. */
export const factorise = (site: Site): number =>
  site.module.shared('cholesky', () => {
    const { literal } = site.heap;
    const routine = site.module.routine([I32, I32]);
    const [matrix, length] = routine.parameters;
    const [i, k, row, solved] = Array.from({ length: 4 }, () => routine.local(I32));
    const pivot = routine.local(V128);
    const solve = (count: number, from: Code): Code =>
      control.call(forwardSolve(site, count), matrix.get, row.get, length.get, from, i.get);
    routine.body.push(
      countUp(
        i,
        ZERO,
        length.get,
        ONE,
        row.set(rowOf(matrix, i, length)),
        solved.set(ZERO),
        control.when(
          int.lt(i.get, roundDown(length, BLOCK)),
          solved.set(roundDown(i, BLOCK)),
          control.when(int.le(i.get, solved.get), solve(BLOCK, ZERO)),
        ),
        solve(1, solved.get),
        dots([pivot], row, [row], i, routine, site),
        pivot.set(lanes.sub(read(at(row, i)), pivot.get)),
        write(at(row, i), bits.or(lanes.sqrt(pivot.get), lanes.le(pivot.get, literal(0)))),
        countUp(k, int.add(i.get, ONE), length.get, ONE, write(at(row, k), literal(0))),
      ),
    );
    return routine;
  });
