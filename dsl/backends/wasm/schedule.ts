// Fusion: groups a graph's nodes into as few loop nests as their dependencies allow. Only a value that leaves
// its nest is written to memory.
import { type Axis, hasAxis, sizeOf, unionAxes } from '../../graph/axis.js';
import { isMap, type Node, type NodeOf, scalarValue } from '../../graph/node.js';
import { countUses } from '../../graph/traverse.js';
import { hoist } from './hoist.js';

/** A condition under which a sum's term is not 0. */
export interface Guard {
  readonly condition: Node;
  readonly holds: boolean;
}

/** One loop nest; or one Cholesky factorisation, solve, scan or join, which is then its only result. */
export interface Kernel {
  readonly space: readonly Axis[];
  readonly stage: number;
  /** Kernels of one stage depend only on those of a lower level. */
  readonly level: number;
  /** The nodes computed here. */
  readonly members: Set<Node>;
  /** The members that are written to memory. */
  readonly results: Node[];
  /** For a kernel that is one sum: conditions, on far fewer elements, under which whole loops can be skipped. */
  readonly guards: readonly Guard[];
}

/** A node that is its operand's memory, read in another way. */
export const isView = (node: Node): boolean =>
  ['broadcast', 'rename', 'label', 'result'].includes(node.op) ||
  (node.op === 'take' && scalarValue(node.inputs[1]) !== undefined);

export const isRoutine = ({ op }: Node): boolean => ['cholesky', 'solve', 'scan', 'join'].includes(op);

/** A node whose every element is computed on its own. */
export const isPointwise = (node: Node): boolean =>
  node.op === 'map' || (node.op === 'take' && !isView(node));

const hasKnownIndex = (node: Node): node is NodeOf<'take'> =>
  node.op === 'take' && !isView(node) && node.inputs[1].op === 'constant';

/** Whether a take of a take can read the first one's source directly. */
function takesAtOnce(node: Node): boolean {
  const [inner] = node.inputs;
  return hasKnownIndex(node) && hasKnownIndex(inner) && !hasAxis(inner.inputs[1].axes, node.axis);
}

const CHEAP = new Set(['add', 'sub', 'mul', 'lt', 'le', 'eq', 'and', 'or']);

function spaceOf(node: Node): readonly Axis[] {
  if (node.op === 'reduce' || node.op === 'scatter') return unionAxes(...node.inputs.map(({ axes }) => axes));
  return node.axes;
}

const nameOf = (space: readonly Axis[]): string =>
  space
    .map(({ name }) => name)
    .sort()
    .join('\0');

function guardsOf(node: Node): Guard[] {
  const guards: Guard[] = [];
  const size = sizeOf(spaceOf(node));
  if (node.op !== 'reduce' || node.fn !== 'sum' || size < 256) return guards;
  for (let term = node.inputs[0]; isMap(term, 'select');) {
    const [condition, yes, no] = term.inputs;
    const holds = scalarValue(no) === 0;
    if (!holds && scalarValue(yes) !== 0) break;
    if (sizeOf(condition.axes) * 8 <= size) guards.push({ condition, holds });
    term = holds ? yes : no;
  }
  return guards;
}

/** The kernels in the order in which they run. `order` is topological, and ends at the outputs. */
export function schedule(
  order: readonly Node[],
  outputs: readonly Node[],
  stageOf: (node: Node) => number,
): Kernel[] {
  const inMemory = new Set(outputs);
  const uses = countUses(outputs);
  /** Takes that are part of the address of another. */
  const absorbed = new Set(
    order
      .filter(takesAtOnce)
      .map(({ inputs }) => inputs[0])
      .filter((inner) => uses.get(inner) === 1 && !takesAtOnce(inner)),
  );
  for (const node of order) {
    if (isView(node) || isRoutine(node)) node.inputs.forEach((input) => inMemory.add(input));
    else if (node.op === 'take' && !absorbed.has(node.inputs[0])) inMemory.add(node.inputs[0]);
  }
  /** An outer product is no dearer to compute again than to load, and may be huge. */
  const isRecomputed = (node: Node): boolean =>
    node.op === 'map' &&
    CHEAP.has(node.fn) &&
    !inMemory.has(node) &&
    node.inputs.every(({ axes }) => axes.length < node.axes.length);
  const isComputed = (node: Node): boolean =>
    node.inputs.length > 0 && !isView(node) && !isRecomputed(node) && !absorbed.has(node);
  const sourcesOf = (node: Node): Node[] => (isComputed(node) ? [node] : node.inputs.flatMap(sourcesOf));

  const computed = order.filter(isComputed);
  const spaces = new Map(computed.map((node) => [node, nameOf(spaceOf(node))]));
  const readers = new Map(computed.map((node) => [node, [] as { reader: Node; fuses: boolean }[]]));
  const earliest = new Map<Node, number>();
  for (const reader of computed) {
    let level = 0;
    reader.inputs.forEach((input, i) => {
      const inRegister = !isRoutine(reader) && !(reader.op === 'take' && i === 0);
      for (const source of sourcesOf(input)) {
        const together = stageOf(source) === stageOf(reader);
        const fuses =
          together &&
          inRegister &&
          source === input &&
          isPointwise(source) &&
          spaces.get(source) === spaces.get(reader);
        readers.get(source)!.push({ reader, fuses });
        if (together) level = Math.max(level, earliest.get(source)! + (fuses ? 0 : 1));
      }
    });
    earliest.set(reader, level);
  }

  const common = new Map<string, Kernel>();
  const alone: Kernel[] = [];
  const kernelOf = new Map<Node, Kernel>();
  function place(node: Node): Kernel {
    const stage = stageOf(node);
    const own = readers.get(node)!.filter(({ reader }) => stageOf(reader) === stage);
    let level = earliest.get(node)!;
    if (isPointwise(node) && own.length > 0) {
      const first = kernelOf.get(own[0].reader)!;
      const unshared = own.length === readers.get(node)!.length && !inMemory.has(node);
      if (unshared && own.every(({ reader, fuses }) => fuses && kernelOf.get(reader) === first)) return first;
      // As late as possible, next to its first reader.
      level = own.reduce(
        (least, { reader, fuses }) => Math.min(least, kernelOf.get(reader)!.level - (fuses ? 0 : 1)),
        Infinity,
      );
    }
    const kernel: Kernel = {
      space: spaceOf(node),
      stage,
      level,
      members: new Set(),
      results: [],
      guards: guardsOf(node),
    };
    if (isRoutine(node) || kernel.guards.length > 0) return alone[alone.push(kernel) - 1];
    const key = `${stage} ${level} ${spaces.get(node)}`;
    if (!common.has(key)) common.set(key, kernel);
    return common.get(key)!;
  }
  for (const node of computed.toReversed()) {
    kernelOf.set(node, place(node));
  }
  const fused = [...common.values()].sort((a, b) => a.level - b.level);
  fused.forEach((early, i) =>
    fused.slice(i + 1).forEach((late) => {
      const alike = late.stage === early.stage && nameOf(late.space) === nameOf(early.space);
      if (alike) hoist(early, late, { computed, readers, kernelOf, inMemory });
    }),
  );
  for (const node of computed.toReversed()) {
    const kernel = kernelOf.get(node)!;
    kernel.members.add(node);
    const leaves = readers.get(node)!.some(({ reader }) => kernelOf.get(reader) !== kernel);
    if (leaves || inMemory.has(node) || !isPointwise(node)) kernel.results.unshift(node);
  }
  return [...fused, ...alone]
    .filter(({ members }) => members.size > 0)
    .sort((a, b) => a.stage - b.stage || a.level - b.level);
}
