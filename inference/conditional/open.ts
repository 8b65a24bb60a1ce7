// A block's graph compiled, and tied to the current values of a chain.
import { forLogDensities } from '../../dsl/backends/backend.js';
import { compile, type Program } from '../../dsl/compile/program.js';
import { Expr } from '../../dsl/expression.js';
import { sizeOf } from '../../dsl/graph/axis.js';
import { inputsOf } from '../../dsl/graph/traverse.js';
import { reader } from '../../dsl/model/draw.js';
import type { Runtime } from '../kernels/kernel.js';
import type { Block } from './block.js';

/** What every form of a conditional can do. */
export interface Conditional {
  /** The length of a position. */
  readonly dimension: number;
  /**
   * Call before each update. Takes in what other kernels have changed, and corrects `position` if it no longer
   * gives the block's values. Returns true if densities from before the call are out of date.
   */
  refresh(position: Float64Array): boolean;
  /** Makes a position the chain's current values. */
  commit(position: Float64Array): void;
  /** How often the density has been computed. */
  evaluations(): number;
  dispose(): void;
}

export interface OpenBlock<Output extends string> extends Conditional {
  output: Program<Output>['output'];
  /** Computes the outputs at a position. What the block does not move is kept from the last run. */
  run(position: Float64Array): void;
}

/** Copies, and says whether that changed anything. */
function update(to: Float64Array, from: Float64Array): boolean {
  let i = 0;
  while (i < to.length && to[i] === from[i]) i++;
  if (i < to.length) to.set(from);
  return i < to.length;
}

export function unpack(position: Float64Array, arrays: readonly Float64Array[]): void {
  for (let a = 0, at = 0; a < arrays.length; a++) {
    const array = arrays[a];
    for (let i = 0; i < array.length; i++) array[i] = position[at++];
  }
}

export function pack(arrays: readonly Float64Array[], position: Float64Array): void {
  for (let a = 0, at = 0; a < arrays.length; a++) {
    const array = arrays[a];
    for (let i = 0; i < array.length; i++) position[at++] = array[i];
  }
}

export function openBlock<Output extends string>(
  { members }: Block,
  outputs: Record<Output, Expr>,
  { values, backend }: Runtime,
  { logDensities = false } = {},
): OpenBlock<Output> {
  const free = members.map((member) => member.free);
  const outside = inputsOf(
    [...Object.values<Expr>(outputs), ...members.map(({ value }) => value)].map(({ node }) => node),
  ).filter(({ name }) => !name.startsWith('#free '));
  const byName = (key: 'value' | 'released'): Record<string, Expr> =>
    Object.fromEntries(members.map((member) => [member.name, member[key]]));
  const stages = [outside.map((node) => new Expr(node)), free];
  const density = compile(outputs, { backend: logDensities ? forLogDensities(backend) : backend, stages });
  const constrain = compile(byName('value'), { backend, stages });
  const release = reader(byName('released'), backend);

  const freeArrays = (program: Program<never>): Float64Array[] =>
    members.map(({ name }) => program.input(`#free ${name}`));
  const [densityFree, constrainFree] = [freeArrays(density), freeArrays(constrain)];
  const given = outside.map(({ name }) => ({
    current: values[name],
    seen: density.input(name),
    copy: constrain.input(name),
  }));
  const own = members.map(({ name }) => ({ current: values[name], computed: constrain.output(name) }));
  let [stage, evaluations] = [0, 0];
  // Another array is another chain's state, even if that chain has the same values.
  let followed: Float64Array | undefined;

  function constrainAt(position: Float64Array, from: number): void {
    unpack(position, constrainFree);
    constrain.run(from);
  }
  const agrees = (): boolean =>
    own.every(({ current, computed }) => current.every((value, i) => value === computed[i]));
  // The block's values when this kernel last saw them.
  const known = own.map(({ current }) => new Float64Array(current.length));

  return {
    dimension: free.reduce((size, { axes }) => size + sizeOf(axes), 0),
    output: density.output,
    refresh(position) {
      let [moved, changed] = [position !== followed, !followed];
      for (const { current, seen, copy } of given) {
        if (!update(seen, current)) continue;
        copy.set(current);
        changed = true;
      }
      for (let i = 0; i < own.length; i++) moved = update(known[i], own[i].current) || moved;
      followed = position;
      if (changed) stage = 0;
      if (!changed && !moved) return false;
      // Going there and back would round, and then a resumed chain would differ from one that never stopped.
      constrainAt(position, 0);
      if (!agrees()) {
        release.run(values);
        pack(
          members.map(({ name }) => release.output(name)),
          position,
        );
      }
      return true;
    },
    run(position) {
      unpack(position, densityFree);
      density.run(stage);
      stage = 1;
      evaluations++;
    },
    commit(position) {
      constrainAt(position, 1);
      for (let i = 0; i < own.length; i++) {
        own[i].current.set(own[i].computed);
        known[i].set(own[i].computed);
      }
    },
    evaluations: () => evaluations,
    dispose: () => [density, constrain, release].forEach((program) => program.dispose()),
  };
}
