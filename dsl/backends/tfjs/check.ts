// Measures the error of float32 on a program's own values, and warns when it would change what a sampler does.
import { sizeOf } from '../../graph/axis.js';
import type { Node } from '../../graph/node.js';
import { topologicalOrder } from '../../graph/traverse.js';
import type { Backend } from '../backend.js';
import { interpret } from '../reference/interpret.js';

/** An error this large in a log density moves a Metropolis ratio by 5%. */
const ERROR_THAT_MATTERS = 0.05;
/** The elements that the interpreter may compute for one program, and for all of a back end's. */
const [WORK_PER_PROGRAM, WORK_IN_ALL] = [1e7, 5e7];

const workOf = (roots: readonly Node[]): number =>
  topologicalOrder(roots).reduce(
    (work, node) =>
      work + (node.op === 'scan' ? node.axis.size * workOf(node.step.results) : sizeOf(node.axes)),
    0,
  );

function complaint(rough: number, exact: number): string | undefined {
  const error = Math.abs(rough - exact);
  if (!Number.isFinite(exact) || error <= ERROR_THAT_MATTERS) return undefined;
  const seen = Number.isFinite(rough)
    ? `was ${error.toPrecision(2)} away from the float64 value, ${exact.toPrecision(8)}`
    : `was ${rough} where float64 gives ${exact.toPrecision(8)}`;
  return `The tfjs back end computes in float32, and a result ${seen}. In a log density, that changes which steps a sampler accepts. Use the wasm back end, which computes in float64.`;
}

function firstComplaint(rough: Float64Array, exact: Float64Array): string | undefined {
  const at = exact.findIndex((value, i) => complaint(rough[i], value) !== undefined);
  return at < 0 ? undefined : complaint(rough[at], exact[at]);
}

/** The same back end, with each program's scalars and log densities checked on its first run. It warns at most once. */
export function checked(backend: Backend, warn: (message: string) => void): Backend {
  let budget = WORK_IN_ALL;
  let warned = false;
  function warnOnce(message: string): void {
    if (!warned) warn(message);
    [warned, budget] = [true, 0];
  }
  return {
    ...backend,
    warn: warnOnce,
    build(graph) {
      const executable = backend.build(graph);
      const check = (): void => {
        const watched = graph.outputs.filter(({ axes }) => graph.logDensities || axes.length === 0);
        const work = workOf(watched);
        if (work > Math.min(budget, WORK_PER_PROGRAM)) return;
        budget -= work;
        const given = new Map(graph.stages.flat().map((input, i) => [input, executable.inputs[i]]));
        const message = interpret(watched, given)
          .map((exact, i) => firstComplaint(executable.outputs[graph.outputs.indexOf(watched[i])], exact))
          .find((each) => each !== undefined);
        if (message) warnOnce(message);
      };
      let runs = 0;
      return {
        ...executable,
        run(from) {
          executable.run(from);
          if (runs++ === 0) check();
        },
      };
    },
  };
}
