import { describe, expect, it } from 'vitest';
import { axis, compile, constant, expr, input, loadBackend, scan } from '../../../dsl/index.js';
import { BACKENDS } from './harness.js';

const i = axis('i', 3);
const [x, y, z] = [input('x', [i]), input('y'), input('z', [i])];

describe.each(BACKENDS)('programs on $name', ({ name }) => {
  async function start(outputs, stages = []) {
    const program = compile(outputs, { backend: await loadBackend(name), stages });
    const run = (inputs: Record<string, number[]>, from?: number) => {
      for (const [key, values] of Object.entries(inputs)) program.input(key).set(values);
      program.run(from);
      return Object.fromEntries(Object.keys(outputs).map((key) => [key, [...program.output(key)]]));
    };
    return { program, run };
  }

  it('gives an input, a constant, and one node twice as outputs', async () => {
    const twice = x.mul(2);
    const { program, run } = await start({
      x,
      fixed: constant([i], [4, 5, 6]),
      one: expr(1),
      a: twice,
      b: twice,
    });
    const fixed = { fixed: [4, 5, 6], one: [1] };
    expect(run({ x: [1, 2, 3] })).toEqual({ ...fixed, x: [1, 2, 3], a: [2, 4, 6], b: [2, 4, 6] });
    expect(run({ x: [3, 1, 2] })).toEqual({ ...fixed, x: [3, 1, 2], a: [6, 2, 4], b: [6, 2, 4] });
    program.dispose();
  });

  it('recomputes later stages from what earlier ones left', async () => {
    const early = scan(i, 0, (sum) => sum.add(x.square()));
    const middle = early.mul(y);
    const { program, run } = await start({ early, late: middle.add(z).sum() }, [[x], [y], [z]]);
    expect(run({ x: [1, 2, 3], y: [2], z: [1, 1, 1] }, 2)).toEqual({ early: [1, 5, 14], late: [43] });
    expect(run({ z: [2, 2, 2] }, 2)).toEqual({ early: [1, 5, 14], late: [46] });
    expect(run({ y: [3] }, 1)).toEqual({ early: [1, 5, 14], late: [66] });
    expect(run({}, 2)).toEqual({ early: [1, 5, 14], late: [66] });
    expect(run({ x: [1, 1, 1] })).toEqual({ early: [1, 2, 3], late: [24] });
    program.dispose();
  });

  it('does not redo an earlier stage', async () => {
    const { program, run } = await start({ out: x.square().sum().add(y) }, [[x], [y]]);
    run({ x: [1, 2, 3], y: [1] });
    expect(run({ x: [0, 0, 0], y: [2] }, 1)).toEqual({ out: [16] });
    program.dispose();
  });

  it('starts sums and scatters afresh on each run, and forgets NaN', async () => {
    const { program, run } = await start({
      sum: x.sum(),
      groups: x.sumBy(z, { over: i, into: axis('g', 2) }),
    });
    run({ x: [NaN, Infinity, 1], z: [0, 1, 1] });
    expect(run({ x: [1, 2, 3], z: [1, 0, 1] })).toEqual({ sum: [6], groups: [2, 4] });
    program.dispose();
  });

  it('keeps its arrays, leaves its inputs alone, and accepts an input it does not use', async () => {
    const { program, run } = await start({ out: x.neg().exp().floor() }, [[y]]);
    const [given, out] = [program.input('x'), program.output('out')];
    const other = await start({ out: input('big', [axis('many', 300_000)]).add(1) });
    other.run({});
    run({ x: [-1, -2, -3], y: [5] });
    expect([[...given], [...out]]).toEqual([
      [-1, -2, -3],
      [2, 7, 20],
    ]);
    other.program.dispose();
    program.dispose();
  });
});
