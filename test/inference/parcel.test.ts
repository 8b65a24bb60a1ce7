import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import * as families from '../../dsl/distributions/families/index.js';
import * as dsl from '../../dsl/index.js';
import { drawer } from '../../dsl/model/draw.js';
import { pack, unpack } from '../../inference/workers/parcel.js';

const { axis, constant, createRandom, defineDistribution, evaluate, input, scan } = dsl;
const send = (value) => unpack(structuredClone(pack(value)));

it('carries plain data unchanged', () => {
  const anything = fc.anything({ withMap: true, withSet: true, withTypedArray: true, withBigInt: true });
  fc.assert(
    fc.property(anything, (value) => void expect(send(value)).toEqual(value)),
    { seed: 1 },
  );
  expect(send({ a: 0, b: -0, c: NaN, d: undefined })).toStrictEqual({ a: 0, b: -0, c: NaN, d: undefined });
});

it('sends a view without the rest of its buffer', () => {
  const view = Float64Array.from({ length: 1000 }, (_, i) => i).subarray(5, 7);
  expect(new Float64Array(send(view).buffer)).toEqual(Float64Array.of(5, 6));
});

it('declines what cannot be rebuilt', () => {
  const cycle = { list: [] };
  cycle.list.push(cycle);
  const impostor = defineDistribution({
    name: 'Normal',
    parameters: { mean: 'real', sd: 'positive' },
    support: { kind: 'real' },
    logDensity: (x) => x.abs().neg(),
    draw: () => 7,
  })({ mean: 0, sd: 1 });
  const ordered = dsl.Ordered(impostor, { over: axis('k', 2) });
  for (const value of [() => 1, new Date(0), Symbol(), cycle, impostor, ordered, { ...dsl.Normal(0, 1) }]) {
    expect(pack({ nested: [value] })).toBeUndefined();
  }
});

it('keeps a deep graph with shared nodes', async () => {
  let value = input('x');
  for (let i = 0; i < 2000; i++) value = value.add(value).mul(0.5).add(1);
  const [first, second] = send([value, value.neg()]);
  expect(second.node.inputs[0]).toBe(first.node);
  const backend = await dsl.loadBackend('reference');
  expect(evaluate({ first }, { inputs: { x: 3 }, backend }).first.values[0]).toBe(2003);
});

it('does not collide with the ids, fresh names and axis orders of a thread that has just started', async () => {
  const thread = async () => {
    vi.resetModules();
    const modules = [
      import('../../dsl/index.js'),
      import('../../dsl/graph/axis.js'),
      import('../../dsl/graph/node.js'),
      import('../../inference/workers/parcel.js'),
    ];
    return Object.assign({}, ...(await Promise.all(modules)));
  };
  const [sender, receiver] = [await thread(), await thread()];
  const early = Array.from({ length: 20 }, (_, i) => receiver.input(`early${i}`));
  const sent = { axis: sender.freshAxis('a', 2), slot: sender.freshInput('b', []), x: sender.input('x') };
  const got = receiver.unpack(structuredClone(sender.pack(sent)));
  expect(early.map(({ node }) => node.id)).not.toContain(got.x.node.id);
  const later = receiver.freshAxis('a', 2);
  expect(later.name).not.toBe(got.axis.name);
  expect(later.order).toBeGreaterThan(got.axis.order);

  const other = await thread();
  other.unpack(structuredClone(sender.pack(sent)));
  expect(Array.from({ length: 50 }, () => other.freshInput('b', []).name)).not.toContain(sent.slot.name);
});

it('gives a scan and its gradient the same bits', () => {
  const time = axis('time', 5);
  const x = input('x');
  const total = scan(time, 1, (previous) =>
    previous
      .mul(x)
      .add(constant([time], [1, 2, 3, 4, 5]))
      .sqrt(),
  ).sum();
  const compute = ({ total, x }) =>
    evaluate({ total, slope: dsl.gradient(total, [x])[0] }, { inputs: { x: 0.3 } });
  expect(compute(send({ total, x }))).toEqual(compute({ total, x }));
});

const [row, column] = [axis('row', 2), axis('column', 2)];
const p = input('p');
const weights = constant([row], [1, 3]).mul(p);
const matrix = constant([row, column], [2, 1, 1, 2]).mul(p);
const CASES = {
  Bernoulli: [[p]],
  Beta: [[p, 2]],
  Binomial: [[9, p]],
  Categorical: [[weights, { over: row }]],
  Cauchy: [[1, p]],
  CoupledWalks: [
    [
      { start: 1, variance: p, cholesky: 2 },
      {
        over: row,
        time: axis('time', 3),
        row: axis('walk', 1),
        column: axis('other', 1),
        times: [0, 2],
        rows: [0, 0],
      },
    ],
  ],
  Dirichlet: [[weights, { over: row }]],
  DirichletMultinomial: [[weights, { over: row, total: 9 }]],
  Exponential: [[{ mean: p }]],
  Flat: [[{ lower: p }]],
  Gamma: [[{ shape: 2, scale: p }]],
  GammaPoisson: [[{ shape: p, scale: 2 }], [{ shape: p, scale: 2 }, { fractions: true }]],
  GeneralisedInverseGaussian: [[{ p, a: 2, b: 3 }]],
  HalfCauchy: [[p]],
  HalfNormal: [[p]],
  HurdleExponential: [
    [{ presence: p, mean: 2, upper: 5 }],
    [{ presence: p, mean: 2, floor: { below: 3, density: 0.1 } }],
  ],
  InverseGamma: [[{ shape: 2, scale: p }]],
  InverseGaussian: [[{ mean: p, shape: 2 }]],
  LogGamma: [[{ shape: 2, scale: p }]],
  LogNormal: [[{ meanlog: 1, sdlog: p }]],
  Multinomial: [[weights, { over: row, total: 9 }]],
  MultivariateNormal: ['covariance', 'precision'].map((form) => [
    { mean: p, [form]: matrix },
    { row, column },
  ]),
  NegativeBinomial: [[{ size: p, mean: 4 }]],
  Normal: [[1, p]],
  OneOf: [
    [[2, 5, 7]],
    [
      [2, 5, 7],
      [1, 1, 8],
    ],
  ],
  Ordered: [
    [dsl.Normal(p, 1), { over: row }],
    [dsl.Normal(0, 1), { over: row, lower: 0.5 }],
  ],
  Poisson: [[p]],
  PolyaUrn: [[p, { over: row, atoms: column }]],
  RandomWalk: [
    [{ variance: p }, { over: row }],
    [{ start: 1, variance: p }, { over: row }],
  ],
  StudentT: [[{ df: 3, location: 0, scale: p }]],
  Uniform: [[p, 4]],
  ZeroInflated: [[dsl.Poisson(p), 0.3]],
  ZeroInflatedMultinomial: [
    [
      { logRates: weights, absent: 0 },
      { over: row, total: 9 },
    ],
  ],
};

it.each(Object.keys(families))('rebuilds %s with the same draws and density', async (name) => {
  const backend = await dsl.loadBackend('reference');
  const axes = [axis('case', 8), ...(name === 'Categorical' ? [] : [row])];
  function behaviour(distribution) {
    const draws = new Float64Array(axes.length * 8).fill(1);
    if (distribution.hasGenerator) {
      drawer(distribution, axes, backend).draw({ p: Float64Array.of(0.6) }, createRandom(1), draws);
    }
    const density = distribution.logDensity(constant(axes, draws));
    return { draws, ...evaluate({ density }, { inputs: { p: 0.6 }, backend }) };
  }
  for (const given of CASES[name]) {
    const made = families[name](...given);
    const [[key, first] = []] = Object.entries(made.parameters);
    const changed = key
      ? made.withParameters({ ...made.parameters, [key]: first.mul(key === 'trials' ? 2 : 0.5) })
      : made;
    for (const each of [made, changed]) expect(behaviour(send(each))).toEqual(behaviour(each));
  }
});
