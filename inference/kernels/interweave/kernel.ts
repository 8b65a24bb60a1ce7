// Runs another kernel while one variable is held in other coordinates.
import type { Expr } from '../../../dsl/expression.js';
import { reader } from '../../../dsl/model/draw.js';
import type { Kernel, KernelBuilder, Runtime } from '../kernel.js';

export interface Interweaving {
  readonly held: string;
  /** The coordinates from the variable, and the variable from coordinates that go by its name. */
  readonly to: Expr;
  readonly from: Expr;
  /** A move on the model in those coordinates. */
  readonly kernel: string;
  readonly spec: unknown;
}

export function interweavingKernel(
  { held, to, from, kernel, spec }: Interweaving,
  { values, backend }: Runtime,
  kernels: Readonly<Record<string, KernelBuilder>>,
): Kernel<unknown> {
  const changed = { ...values, [held]: new Float64Array(values[held].length) };
  const inner = kernels[kernel](spec as never, { values: changed, backend });
  const [forward, backward] = [reader({ to }, backend), reader({ from }, backend)];
  const [coordinates, restored] = [forward.output('to'), backward.output('from')];
  const failures = inner.statistics.indexOf('failures');

  /** Whether the coordinates are all numbers. */
  function enter(): boolean {
    forward.run(values);
    changed[held].set(coordinates);
    let zero = 0;
    for (let i = 0; i < coordinates.length; i++) zero += 0 * coordinates[i];
    return zero === 0;
  }

  return {
    statistics: inner.statistics,
    init(moment) {
      enter();
      return inner.init(moment);
    },
    step(state, moment, report) {
      if (!enter()) {
        report.fill(0);
        if (failures >= 0) report[failures] = 1;
        return;
      }
      inner.step(state, moment, report);
      backward.run(changed);
      values[held].set(restored);
    },
    evaluations: () => inner.evaluations(),
    dispose: () => [inner, forward, backward].forEach((each) => each.dispose()),
  };
}
