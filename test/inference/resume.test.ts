// A chain must go on bit for bit from a state that was stored, in a runner that has not seen it before.
import { expect, it, vi } from 'vitest';
import { decode, encode } from '../../cli/checkpoint/encoding.js';
import * as varve from '../../index.js';
import { CHAINS } from '../../inference/chains/chain.js';
import { execute } from '../../inference/chains/execute.js';
import { KERNELS } from '../../inference/kernels/index.js';

vi.mock('../../inference/chains/execute.js', { spy: true });

const {
  Bernoulli,
  Gamma,
  HalfNormal,
  InverseGamma,
  LogNormal,
  model,
  Normal,
  Poisson,
  PolyaUrn,
  RandomWalk,
} = varve;
const { collapsed, cut, gibbs, interweave, lattice, metropolis, nuts, tmcmc, urn, urnAtoms, urnSplits } =
  varve;

const stored = (value) => decode(Buffer.concat(encode(value)));
const bits = (value) => Buffer.concat(encode(value)).toString('latin1');

const ponds = model((m) => {
  const pond = m.axis('pond', 3);
  const [level, sd] = [m.sample('level', Normal(0, 0.5)), m.sample('sd', Gamma({ shape: 4, rate: 8 }))];
  const rate = m.sample('rate', LogNormal({ meanlog: level, sdlog: sd }), [pond]);
  m.observe(
    'count',
    Poisson(m.derive('expected', rate.mul(m.sample('on', Bernoulli(0.5)).add(1)))),
    [1, 0, 3],
  );
  m.sample('next', Normal(level, 1));
})();
const standardised = {
  hold: 'rate',
  to: (rate, v) => rate.log().sub(v.level).div(v.sd),
  from: (z, v) => z.mul(v.sd).add(v.level).exp(),
};
const levels = { level: { axes: [varve.axis('row', 3)], values: Float64Array.of(-0.3, 0, 0.4) } };
const rest = [gibbs('on'), gibbs('next')];

const ridge = model((m) => {
  const x = m.sample('x', Normal(0, 1), [m.axis('k', 8)]);
  m.observe('total', Normal(x.sum(), 0.1), 1);
})();

const shifts = model((m) => {
  const time = m.axis('time', 5);
  const variance = m.sample('variance', Gamma({ shape: 0.5, rate: 0.2 }), [time]);
  const level = m.sample('level', RandomWalk({ variance }, { over: time }));
  m.observe('y', Normal(level, m.sample('noise', HalfNormal(0.3))), [0.1, -0.2, 0, 5.1, 4.8]);
})();

const mixture = model((m) => {
  const [point, atom] = [m.axis('point', 4), m.axis('atom', 4)];
  const alpha = m.sample('alpha', Gamma({ shape: 4, rate: 3 }));
  const label = m.sample('label', PolyaUrn(alpha, { over: point, atoms: atom }));
  const spread = m.sample('spread', InverseGamma({ shape: 3, scale: 2 }), [atom]);
  const centre = m.sample('centre', Normal(0, 2), [atom]);
  m.observe('y', Normal(centre.at(atom, label), spread.at(atom, label)), [-1.1, -0.9, 1, 1.2]);
})();
const atoms = ['label', 'spread', 'centre'];

const CASES = [
  ['NUTS alone, whose caches last from step to step', ridge, [nuts('x')]],
  ['NUTS with a dense metric', ridge, [nuts('x', { metric: 'dense' })]],
  ['a block walk alone', ridge, [metropolis('x', { block: true, covariance: true })]],
  ['an element walk alone', ridge, [metropolis('x')]],
  ['TMCMC', ridge, [tmcmc('x', { covariance: true, repeat: 3 }), tmcmc('x', { shift: true })]],
  ['a lattice', ridge, [lattice('x', { range: [-3, 3], points: 6, length: 1 }), tmcmc('x')]],
  ['interweaving', ponds, [metropolis('rate'), interweave(nuts('level', 'sd'), standardised), ...rest]],
  [
    'a cut',
    ponds,
    [
      cut('level', { from: levels }),
      metropolis('sd', { proposal: ({ sd }) => Gamma({ shape: 9, scale: sd.div(9) }) }),
      metropolis('rate', { block: true, separately: true }),
      ...rest,
    ],
  ],
  ['a collapsed chain', shifts, [collapsed('variance', 'noise', { chain: 'level' })]],
  [
    'an urn',
    mixture,
    [
      urn(...atoms),
      urnSplits(...atoms),
      urnAtoms(...atoms),
      urnAtoms(...atoms, { move: 'nuts', with: ['alpha'] }),
    ],
  ],
];
const LENGTH = { warmup: 120, draws: 10, thin: 3 };
const covered = new Set();

/** Each step's draws and state. `next` gives the work for a step, from the work so far. */
function trace(job, first, next = (work) => work) {
  let work = first;
  return Array.from({ length: CHAINS.steps(job) }, (_, step) => {
    work.step();
    // How often a density was computed does depend on caches, and is in no table.
    const uncounted = ({ moves, ...others }) => ({
      ...others,
      moves: moves.map((each) => ({ ...each, evaluations: 0 })),
    });
    const seen = bits([uncounted(work.take()), uncounted(work.state())]);
    work = next(work, step + 1);
    return seen;
  });
}

it.each(CASES)('goes on from any step with %s', async (_, declared, plan) => {
  await varve.sample(declared, { plan, chains: 2, warmup: 0, draws: 1, warn: false });
  const [short, { backend }] = vi.mocked(execute).mock.lastCall;
  const job = { ...short, ...LENGTH };
  for (const { kernel } of job.moves) covered.add(kernel);
  let runner = CHAINS.compile(job, backend);
  const expected = trace(job, runner.start(0, undefined, true));

  const found = trace(job, runner.start(0, undefined, true), (work, done) => {
    const standing = stored({ done, state: work.state() });
    // In turn: a runner compiled afresh, one that has served another chain since, and unbroken stretches.
    if (done % 43 === 2) {
      runner.dispose();
      runner = CHAINS.compile(job, backend);
    } else if (done % 20 < 16) runner.start(1, undefined, true).step();
    else return work;
    return runner.start(0, standing, true);
  });
  runner.dispose();
  expect(found.findIndex((each, step) => each !== expected[step])).toBe(-1);
  expect(new Set(expected).size).toBe(expected.length);
});

it('has tried every kernel', () => {
  expect([...covered].sort()).toEqual(Object.keys(KERNELS).sort());
});

it('stores every bit of plain data', () => {
  const value = {
    numbers: [0.1 + 0.2, -0, NaN, -Infinity, 5e-324, undefined, null],
    view: Float64Array.of(1, -0, NaN, 4).subarray(1, 3),
    odd: [Uint8Array.of(10), Int32Array.of(-1), new Float32Array(0)],
    nested: new Map([['a\nb', new Set([{ $: ['undefined'] }])]]),
  };
  expect(stored(value)).toStrictEqual(value);
});
