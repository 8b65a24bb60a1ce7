// Runs a list of instructions, and owns every tensor that they make.
import * as tf from '@tensorflow/tfjs-core';

/** A flat tensor, the results of a scan, or float64 numbers outside TensorFlow. */
export type Value = tf.Tensor | tf.Tensor[] | Float64Array;

export interface Instruction {
  /** The last stage that it depends on. */
  readonly stage: number;
  readonly operands: readonly Instruction[];
  /** May leave temporaries behind, and may return an operand. */
  readonly run: (...operands: never[]) => Value | void;
}

export interface Machine {
  /** Runs the instructions of stage `from` and later; all of them when nothing is held from an earlier run. */
  run(from: number): void;
  /** Frees all that is held. */
  clear(): void;
}

const tensorsIn = (value: Value | void): tf.Tensor[] =>
  value instanceof tf.Tensor ? [value] : Array.isArray(value) ? value : [];

/** Runs an instruction and frees its temporaries. The value has handles of its own, which outlive any tidy. */
function execute({ run }: Instruction, operands: Value[]): Value | void {
  const own = (x: tf.Tensor): tf.Tensor => tf.keep(tf.reshape(x, x.shape));
  let value: Value | void = undefined;
  tf.tidy(() => {
    const made = run(...(operands as never[]));
    value = made instanceof tf.Tensor ? own(made) : Array.isArray(made) ? made.map(own) : made;
  });
  return value;
}

/** A value is freed after its last use, unless a later stage reads it. Operands come first in the list. */
export function machine(instructions: readonly Instruction[]): Machine {
  const position = new Map(instructions.map((instruction, at) => [instruction, at]));
  const sources = instructions.map(({ operands }) => operands.map((operand) => position.get(operand)!));
  const lastUse = instructions.map((_, at) => at);
  instructions.forEach(({ stage }, at) => {
    for (const source of sources[at]) {
      lastUse[source] = Math.max(lastUse[source], instructions[source].stage < stage ? Infinity : at);
    }
  });
  const dying = instructions.map((): number[] => []);
  lastUse.forEach((at, source) => dying[at]?.push(source));

  const values: (Value | void)[] = [];
  let primed = false;
  const free = (at: number): void => {
    for (const tensor of tensorsIn(values[at])) tensor.dispose();
    values[at] = undefined;
  };
  const clear = (): void => {
    instructions.forEach((_, at) => free(at));
    primed = false;
  };
  return {
    run(from) {
      try {
        instructions.forEach((instruction, at) => {
          if (primed && instruction.stage < from) return;
          free(at);
          const operands = sources[at].map((source) => values[source] as Value);
          values[at] = execute(instruction, operands);
          dying[at].forEach(free);
        });
        primed = true;
      } catch (error) {
        clear();
        throw error;
      }
    },
    clear,
  };
}
