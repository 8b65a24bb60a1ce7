// Chooses the order of a kernel's loops. The last one is the one that runs two lanes at a time.
import { type Axis, hasAxis, sizeOf } from '../../graph/axis.js';
import type { Node } from '../../graph/node.js';
import { BYTES, strideOf, type View } from './heap.js';
import type { Kernel } from './schedule.js';
import { type Storage, underlying } from './storage.js';
import { isTranscendental } from './vector-math.js';

/** Rough costs, in vector instructions. */
const LOOP_START = 12;
const TRANSCENDENTAL = 25;
const STRIDED = 2;
const STRIDED_BEYOND_CACHE = 12;
const CACHED_ELEMENTS = 32768;
/** Less work in all, or more for an element, does not repay the compiling of a longer loop. */
const [LEAST_ABREAST, LONGEST_ABREAST] = [8000, 400];

/** The memory that the kernel touches and whose layout is already settled. */
function settledAccesses({ members, results }: Kernel, storage: Storage): { view: View; size: number }[] {
  const touched = new Set(results.filter((node) => storage.placed.has(node)));
  const visit = (node: Node): void => {
    if (members.has(node)) return;
    if (!storage.has(node)) node.inputs.forEach(visit);
    else if (underlying(node).op !== 'constant') touched.add(node);
  };
  for (const member of members) member.inputs.forEach(visit);
  return [...touched].map((node) => ({ view: storage.read(node), size: sizeOf(underlying(node).axes) }));
}

const workOf = ({ members }: Kernel): number =>
  [...members].reduce(
    (sum, node) => sum + (node.op === 'map' && isTranscendental(node.fn) ? TRANSCENDENTAL : 1),
    2,
  );

/** The pairs to take in one turn of the innermost loop. The longer its body, the fewer fit in the registers. */
export function pairsAbreast(kernel: Kernel, order: readonly Axis[]): number {
  const work = workOf(kernel);
  const pays = kernel.stage >= 0 && work >= TRANSCENDENTAL && work * sizeOf(order) >= LEAST_ABREAST;
  const most = !pays || work > LONGEST_ABREAST ? 1 : work > 2 * TRANSCENDENTAL ? 2 : 4;
  return Math.max(Math.min(most, (order.at(-1)?.size ?? 0) >> 1), 1);
}

export function loopOrder(kernel: Kernel, storage: Storage): Axis[] {
  const { space, guards } = kernel;
  if (space.length < 2) return [...space];
  const accesses = settledAccesses(kernel, storage);
  const work = workOf(kernel);
  const inGuard = (axis: Axis): boolean => guards.some(({ condition }) => hasAxis(condition.axes, axis));

  function costAsInner(axis: Axis): number {
    const traffic = accesses
      .filter(({ view }) => strideOf(view, axis) > BYTES)
      .reduce((sum, { size }) => sum + (size > CACHED_ELEMENTS ? STRIDED_BEYOND_CACHE : STRIDED), 0);
    const perElement =
      (Math.ceil(axis.size / 2) * (work + traffic) + LOOP_START + accesses.length) / axis.size;
    const skippable = guards.some(
      ({ condition }) => condition.axes.length > 0 && !hasAxis(condition.axes, axis),
    );
    return skippable ? perElement / 2 : perElement;
  }
  const inner = space.reduce((best, each) => (costAsInner(each) <= costAsInner(best) ? each : best));

  const largest = accesses.toSorted((a, b) => b.size - a.size)[0];
  const step = (axis: Axis): number => (largest && strideOf(largest.view, axis)) || Number.MAX_SAFE_INTEGER;
  const outer = space
    .filter((each) => each !== inner)
    .sort((a, b) => Number(inGuard(b)) - Number(inGuard(a)) || step(b) - step(a));
  return [...outer, inner];
}
