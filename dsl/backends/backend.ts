import type { InputNode, Node } from '../graph/node.js';

/** What a back end compiles. */
export interface Graph {
  /** The inputs in groups, from the one that changes least often to the one that changes most. */
  readonly stages: readonly (readonly InputNode[])[];
  readonly outputs: readonly Node[];
  /** Every element of every output is a log density, so its absolute error matters. */
  readonly logDensities?: boolean;
}

/** A compiled graph over flat row-major arrays, which it owns and keeps for its whole life. */
export interface Executable {
  /** One array per input, in the order of the flattened stages. The caller fills them. */
  readonly inputs: readonly Float64Array[];
  /** One array per output. The caller only reads them. */
  readonly outputs: readonly Float64Array[];
  /** Recomputes what depends on stage `from` or a later one. The first call computes everything. */
  run(from: number): void;
  dispose(): void;
}

export type BackendName = 'wasm' | 'tfjs' | 'reference';

export interface Backend {
  readonly name: BackendName;
  /**
   * What it computes on, where there is a choice that changes its rounding.
   * @internal
   */
  readonly engine?: string;
  /**
   * Passes on the warning of its copy in another thread.
   * @internal
   */
  readonly warn?: (message: string) => void;
  /** @internal */
  build(graph: Graph): Executable;
}

export interface BackendOptions {
  /** Makes `tfjs` measure its float32 error against `reference`; called at most once, if that error matters. */
  warn?: (message: string) => void;
}

/** The same back end, for programs whose outputs are all log densities. */
export const forLogDensities = (backend: Backend): Backend => ({
  ...backend,
  build: (graph) => backend.build({ ...graph, logDensities: true }),
});

/** For each node, the last stage that it depends on; −1 when it depends on no input. */
export function stageOfNodes(order: readonly Node[], { stages }: Graph): Map<Node, number> {
  const stageOf = new Map<Node, number>();
  stages.forEach((inputs, stage) => inputs.forEach((input) => stageOf.set(input, stage)));
  for (const node of order) {
    if (stageOf.has(node)) continue;
    stageOf.set(
      node,
      node.inputs.reduce((last, input) => Math.max(last, stageOf.get(input) ?? -1), -1),
    );
  }
  return stageOf;
}
