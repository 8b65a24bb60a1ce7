// The kernel that replaces variables by a row of stored draws.
import type { Kernel, Runtime } from '../kernel.js';

/** Draws of some variables, whose rows belong together. */
export interface Table {
  readonly rows: number;
  /** Row after row, each in the layout of its variable. */
  readonly columns: readonly { readonly name: string; readonly values: Float64Array }[];
}

export interface Replacement extends Table {
  /** Iterations between replacements. Default: the run's `thin`. */
  readonly every?: number;
}

export function rowOf({ rows }: Table, values: Float64Array, row: number): Float64Array {
  const size = values.length / rows;
  return values.subarray(row * size, (row + 1) * size);
}

export function cutKernel(table: Replacement, { values }: Runtime): Kernel<{ row: number }> {
  return {
    statistics: ['row'],
    init: () => ({ row: NaN }),
    step(state, { random, iteration, warmup, thin = 1 }, report) {
      // Counted from the end of warm-up, so that a kept draw is the last before a replacement.
      if ((iteration - warmup) % (table.every ?? thin) === 0) {
        state.row = random.integer(table.rows);
        for (const column of table.columns) values[column.name].set(rowOf(table, column.values, state.row));
      }
      report[0] = state.row;
    },
    evaluations: () => 0,
    dispose: () => {},
  };
}
