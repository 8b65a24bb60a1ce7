import { expect } from 'vitest';
import { type Backend, compile, type Expr, input, loadBackend } from '../../../dsl/index.js';
import type { Axis } from '../../../dsl/index.js';

/** Each back end, with the error allowed it on well-conditioned work, over max(1, |value|). */
export const BACKENDS = [
  { name: 'reference', tolerance: 1e-13 },
  { name: 'wasm', tolerance: 1e-13 },
  { name: 'tfjs', tolerance: 5e-6 },
];

/** Checks values one by one. Infinities and NaN must match exactly; errors are over max(floor, |value|). */
export function expectClose(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance, floor = 1) {
  expect(actual.length).toBe(expected.length);
  for (let i = 0; i < expected.length; i++) {
    const [got, wanted] = [actual[i], expected[i]];
    const close = Number.isFinite(wanted)
      ? Math.abs(got - wanted) <= tolerance * Math.max(floor, Math.abs(wanted))
      : Object.is(got, wanted);
    if (!close) expect.fail(`Element ${i} of ${expected.length} is ${got}, but should be ${wanted}.`);
  }
}

/** Values reach the back end as inputs, so that the compiler cannot fold the work away. */
export async function harness(name: string) {
  const backend: Backend = await loadBackend(name);
  const given = new Map<Expr, number[]>();
  const names = new Map<Expr, string>();
  return {
    backend,
    given(axes: Axis[], values: unknown[] | number) {
      const expression = input(`given${given.size}`, axes);
      names.set(expression, `given${given.size}`);
      given.set(expression, [values].flat(Infinity) as number[]);
      return expression;
    },
    run(output: Expr) {
      const program = compile({ output }, { backend, stages: [[...given.keys()]] });
      try {
        for (const [expression, values] of given) program.input(names.get(expression)).set(values);
        program.run();
        return Array.from(program.output('output'));
      } finally {
        program.dispose();
      }
    },
  };
}

export const range = <T = number>(length: number, at: (i: number) => T = (i) => i as T): T[] =>
  Array.from({ length }, (_, i) => at(i));

export const total = (values: number[]) => values.reduce((sum, value) => sum + value, 0);
