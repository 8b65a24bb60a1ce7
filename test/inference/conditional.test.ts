import { describe, expect, it } from 'vitest';
import { wasm } from '../../dsl/backends/wasm/index.js';
import { inputsOf } from '../../dsl/graph/traverse.js';
import {
  Bernoulli,
  createRandom,
  Dirichlet,
  Flat,
  Gamma,
  model,
  Normal,
  Ordered,
  Poisson,
  scan,
  select,
  Uniform,
} from '../../index.js';
import { createStarter } from '../../inference/chains/start.js';
import { blockOf } from '../../inference/conditional/block.js';
import { differentiable } from '../../inference/conditional/differentiable.js';
import { colour, elementwise } from '../../inference/conditional/elementwise.js';
import { grouped } from '../../inference/conditional/grouped.js';
import { determinant } from 'ml-matrix';
import { expectClose, range } from '../dsl/backends/harness.js';

const random = createRandom(1);
const runtimeOf = (built) => ({ values: createStarter(built, wasm).find(random, {}), backend: wasm });

describe('the density of free coordinates', () => {
  const k = (m) => m.axis('k', 4);
  it.each([
    ['positive', (m) => m.sample('x', Gamma({ shape: 2, rate: 1 }), [k(m)])],
    ['below a bound', (m) => m.sample('x', Flat({ upper: 3 }))],
    ['on an interval', (m) => m.sample('x', Uniform(-1, 5), [k(m)])],
    [
      'below a moving bound',
      (m) => m.sample('x', Flat({ lower: 0, upper: m.sample('top', Uniform(1, 2)).square() })),
    ],
    ['ordered', (m) => m.sample('x', Ordered(Normal(0, 1), { over: k(m) }))],
    ['ordered and positive', (m) => m.sample('x', Ordered(Gamma({ shape: 2, rate: 1 }), { over: k(m) }))],
    ['on a simplex', (m) => m.sample('x', Dirichlet(2.5, { over: k(m) }))],
  ])('is the joint times a numerical Jacobian: %s', (_, declare) => {
    const built = model(declare)();
    const runtime = runtimeOf(built);
    const names = Object.keys(runtime.values);
    const target = differentiable(blockOf(built, names), runtime);
    const n = target.dimension;
    const flat = () => names.flatMap((name) => [...runtime.values[name]]).slice(0, n);
    const [start, position] = [flat(), new Float64Array(n)];
    expect(target.refresh(position)).toBe(true);
    target.commit(position);
    expectClose(flat(), start, 1e-12);
    expect(target.refresh(position)).toBe(false);

    const gradient = new Float64Array(n);
    const gaps = range(3, () => {
      const at = position.map(() => random.normal());
      const nudged = (i, by) => at.map((value, j) => value + (i === j ? by : 0));
      const valuesAt = (point) => (target.commit(point), flat());
      const rows = range(n, (i) =>
        valuesAt(nudged(i, 1e-5)).map((up, j) => (up - valuesAt(nudged(i, -1e-5))[j]) / 2e-5),
      );
      const slopes = range(
        n,
        (i) =>
          (target.logDensity(nudged(i, 1e-5), gradient) - target.logDensity(nudged(i, -1e-5), gradient)) /
          2e-5,
      );
      const density = target.logDensity(at, gradient);
      expectClose(gradient, slopes, 1e-7);
      target.commit(at);
      return density - built.logDensity(runtime.values) - Math.log(Math.abs(determinant(rows)));
    });
    expectClose(gaps, [gaps[0], gaps[0], gaps[0]], 1e-7);
  });
});

it('keeps a variable inside a bound that the block moves', () => {
  const built = model((m) => m.sample('x', Flat({ lower: 0, upper: m.sample('top', Uniform(0, 2)) })))();
  const values = { top: Float64Array.of(1.5), x: Float64Array.of(1.2) };
  const target = grouped(blockOf(built, ['top']), { values, backend: wasm }, false);
  target.refresh(new Float64Array(1));
  expect(target.logDensities(Float64Array.of(0))[0]).toBe(-Infinity);
  expect(target.logDensities(Float64Array.of(1))[0]).toBeGreaterThan(-Infinity);
});

const layered = model((m) => {
  const [time, core, group, obs] = [
    m.axis('time', 6),
    m.axis('core', 2),
    m.axis('group', 3),
    m.axis('obs', 7),
  ];
  const sd = m.sample('sd', Gamma({ shape: 5, rate: 5 }));
  const free = m.sample('free', Normal(0, sd), [time, core]);
  m.observe('counts', Poisson(free.exp()), 2);
  const walk = m.sample('walk', Normal(0, 3), [time, core]);
  m.factor(
    'steps',
    Normal(walk.shift(time, 1, 0), sd)
      .logDensity(walk)
      .sum(),
  );
  const effect = m.sample('effect', Normal(0, 1), [group]);
  m.observe('y', Normal(effect.at(group, m.data('g', [obs], [0, 2, 2, 1, 0, 1, 1])), 1), range(7));
  const shock = m.sample('shock', Normal(0, 1), [time, core]);
  m.observe(
    'level',
    Normal(
      scan(time, 0, (last) => last.add(shock)),
      1,
    ),
    1,
  );
  const z = m.sample('z', Bernoulli(0.4), [obs]);
  m.observe('w', Normal(select(z, effect.at(group, z), sd), 1), 0.5);
})();

it('holds only the terms that the block touches', () => {
  const inputs = (name) =>
    inputsOf(blockOf(layered, [name]).terms.map(({ node }) => node)).map((node) => node.name);
  expect(inputs('free').sort()).toEqual(['#free free', 'sd']);
  expect(inputs('shock')).toEqual(['#free shock']);
});

it.each([
  ['free', ['time', 'core'], 1],
  ['walk', ['core'], 2],
  ['effect', [], 3],
  ['shock', ['core'], 6],
  ['z', ['obs'], 1],
])("finds %s independent along %j, in %d colours, with each element's own change", (name, axes, colours) => {
  const [block, runtime] = [blockOf(layered, [name]), runtimeOf(layered)];
  expect(block.independent.map((axis) => axis.name)).toEqual(axes);
  const target = elementwise(colour(block), runtime);
  expect(target.colours).toHaveLength(colours);
  const [position, changes] = range(2, () => new Float64Array(target.dimension));
  const joint = (values) => layered.logDensity({ ...runtime.values, [name]: values });
  target.refresh(position);
  for (const [c, own] of [...target.colours.entries(), ...target.colours.entries()]) {
    const proposal = position.map((value, i) =>
      own.includes(i) ? (name === 'z' ? 1 - value : random.normal()) : value,
    );
    target.compare(c, proposal, changes);
    const expected = Array.from(own, (i) => joint(position.with(i, proposal[i])) - joint(position));
    expectClose(
      Array.from(own, (i) => changes[i]),
      expected,
      1e-10,
    );
    const accepted = Uint8Array.from(position, () => random.integer(2));
    target.accept(c, accepted);
    for (const i of own) if (accepted[i]) position[i] = proposal[i];
  }
});

it('moves all groups that are indexed by data in one pass', () => {
  const built = model((m) => {
    const group = m.axis('group', 3);
    const index = m.data('g', [m.axis('obs', 4)], [2, 0, 2, 1]);
    m.observe('y', Normal(m.sample('effect', Normal(0, 1), [group]).at(group, index), 1), 0);
  })();
  expect(colour(blockOf(built, ['effect'])).colours).toBe(1);
});

it('gives each independent group its own density', () => {
  const runtime = runtimeOf(layered);
  const target = grouped(blockOf(layered, ['walk', 'shock']), runtime, true);
  const position = new Float64Array(target.dimension);
  target.refresh(position);
  const [before, joint] = [target.logDensities(position).slice(), layered.logDensity(runtime.values)];
  const proposal = position.map((value, i) => value + (target.groupOf[i] === 1 ? random.normal() : 0));
  const after = target.logDensities(proposal);
  target.commit(proposal);
  expectClose(
    after.map((value, g) => value - before[g]),
    [0, layered.logDensity(runtime.values) - joint],
    1e-10,
  );
});
