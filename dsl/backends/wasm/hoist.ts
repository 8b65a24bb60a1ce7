// A derivative is needed late, but shares most of its work with its function. Computed beside the function it
// is one value to store; computed late it needs every intermediate value stored.
import type { Node } from '../../graph/node.js';

interface Slot {
  readonly stage: number;
  readonly level: number;
}

export interface Placement<Kernel extends Slot> {
  /** In topological order. */
  readonly computed: readonly Node[];
  readonly readers: ReadonlyMap<Node, readonly { reader: Node; fuses: boolean }[]>;
  readonly kernelOf: Map<Node, Kernel>;
  readonly inMemory: ReadonlySet<Node>;
}

/** Moves what it can of a late kernel into an early one over the same space, if fewer values are then stored. */
export function hoist<Kernel extends Slot>(early: Kernel, late: Kernel, placement: Placement<Kernel>): void {
  const { computed, readers, kernelOf, inMemory } = placement;
  const [blocked, fed, movable] = [new Set<Node>(), new Set<Node>(), new Set<Node>()];
  for (const node of computed) {
    const own = kernelOf.get(node)!;
    if (own === late && node.op === 'map' && !blocked.has(node)) movable.add(node);
    const before = own.stage < early.stage || own.level < early.level;
    for (const { reader, fuses } of readers.get(node)!) {
      if (!before && !(fuses && (own === early || movable.has(node)))) blocked.add(reader);
      if (own === early || fed.has(node)) fed.add(reader);
    }
  }
  const moved = new Set<Node>();
  for (const node of [...movable].reverse()) {
    if (fed.has(node) || readers.get(node)!.some(({ reader }) => moved.has(reader))) moved.add(node);
  }
  const stored = (placeOf: (node: Node) => Kernel | undefined): number =>
    computed.filter(
      (node) =>
        inMemory.has(node) || readers.get(node)!.some(({ reader }) => placeOf(reader) !== placeOf(node)),
    ).length;
  if (
    moved.size > 0 &&
    stored((node) => (moved.has(node) ? early : kernelOf.get(node))) < stored((node) => kernelOf.get(node))
  ) {
    for (const node of moved) kernelOf.set(node, early);
  }
}
