// A case's term, compiled for many points in one pass.
import type { Backend } from '../../dsl/backends/backend.js';
import { compile } from '../../dsl/compile/program.js';
import { Expr, expr, input } from '../../dsl/expression.js';
import { type Axis, freshAxis, sizeOf } from '../../dsl/graph/axis.js';
import { type InputNode, inputNode, type Node } from '../../dsl/graph/node.js';
import { substitute } from '../../dsl/graph/rewrite.js';
import { inputsOf } from '../../dsl/graph/traverse.js';
import { copyDraw, type Source } from './draws.js';
import { type CaseTerm, INDEX } from './term.js';

/** Points in the space of the free numbers: an array for each coordinate, with an element for each point. */
export type Points = readonly Float64Array[];

export interface Evaluator {
  /** To be filled before a run. */
  readonly points: Points;
  /** One for each point, after a run. */
  readonly logDensities: Float64Array;
  /** The term's `logOthers`, in an evaluator of the known value. */
  readonly logOthers: Float64Array;
  /** Sets the case, and the draw of all other unknowns: one for all points, or one for each. */
  choose(index: number, draws: ArrayLike<number>): void;
  run(): void;
  dispose(): void;
}

export interface Layout {
  readonly points: number;
  /** Whether each point has a draw of its own. */
  readonly drawEach?: boolean;
  /** Whether the value is known: then it has no prior, and all points take the first one's. */
  readonly known?: boolean;
}

export const nameOf = ({ node }: Expr): string => (node as InputNode).name;

export function createEvaluator(
  term: CaseTerm,
  sources: ReadonlyMap<string, Source>,
  { points: count, drawEach, known }: Layout,
  backend: Backend,
): Evaluator {
  const lane = freshAxis('point', count);
  const freeNames = term.free.map(nameOf);
  const roots = known ? [term.logDensity, term.logOthers] : [term.logDensity.add(term.logPrior), expr(0)];
  const leaves = inputsOf([...roots, ...term.free].map(({ node }) => node));
  const lanesOf = (name: string): Axis[] =>
    (freeNames.includes(name) ? !(known && name === freeNames[0]) : drawEach && name !== INDEX) ? [lane] : [];
  const widened = new Map<Node, InputNode>(
    leaves.map((leaf) => [leaf, inputNode(leaf.name, [...leaf.axes, ...lanesOf(leaf.name)])]),
  );
  const [logDensity, logOthers] = substitute(
    roots.map(({ node }) => node),
    widened,
  ).map((node) => new Expr(node));
  const drawn = [...widened.values()].filter(({ name }) => name !== INDEX && !freeNames.includes(name));
  const program = compile(
    { logDensity: logDensity.broadcast([lane]), logOthers },
    {
      backend,
      stages: [
        [input(INDEX, [])],
        drawn.map((node) => new Expr(node)),
        term.free.map(({ node }) => new Expr(widened.get(node)!)),
      ],
    },
  );
  const feeds = drawn.map(({ name }) => ({ source: sources.get(name)!, array: program.input(name) }));
  const chosen = program.input(INDEX);
  let stale = 0;
  return {
    points: term.free.flatMap((each) => {
      const [array, size] = [program.input(nameOf(each)), sizeOf(each.axes)];
      const length = array.length / size;
      return Array.from({ length: size }, (_, k) => array.subarray(k * length, (k + 1) * length));
    }),
    logDensities: program.output('logDensity'),
    logOthers: program.output('logOthers'),
    choose(index, draws) {
      stale = Math.min(stale, chosen[0] === index ? 1 : 0);
      chosen[0] = index;
      for (const { source, array } of feeds) {
        for (let k = 0; k < draws.length; k++) copyDraw(source, draws[k], index, array, k, draws.length);
      }
    },
    run() {
      program.run(stale);
      stale = 2;
    },
    dispose: program.dispose,
  };
}
