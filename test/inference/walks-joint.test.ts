import { describe, expect, it } from 'vitest';
import {
  Bernoulli,
  Beta,
  Binomial,
  Categorical,
  Dirichlet,
  expr,
  Gamma,
  LogNormal,
  metropolis,
  model,
  Multinomial,
  Normal,
  OneOf,
  Ordered,
  Poisson,
  tmcmc,
  Uniform,
} from '../../index.js';
import { geweke, GEWEKE_LIMIT } from './geweke.js';

const positive = Gamma({ shape: 3, rate: 2 });
const DECLARE = {
  positive: (m) => m.observe('y1', Poisson(m.sample('rate', positive)), 1),
  interval: (m) => m.observe('y2', Binomial(3, m.sample('chance', Beta(2, 3))), 1),
  'moving bound'(m) {
    const top = m.sample('top', positive);
    m.observe('y3', Normal(m.derive('fraction', m.sample('below', Uniform(0, top)).div(top)).mul(top), 1), 0);
  },
  ordered: (m) =>
    m.observe('y4', Normal(m.sample('cuts', Ordered(Normal(0, 1), { over: m.axis('cut', 3) })), 2), 0),
  simplex(m) {
    const over = m.axis('part', 3);
    m.observe('y5', Multinomial(m.sample('shares', Dirichlet(2, { over })), { over }), 1);
  },
};
const constrained = model((m) => Object.values(DECLARE).forEach((declare) => declare(m)))();
const namesOf = (built) => built.variables.filter(({ kind }) => kind === 'sampled').map(({ name }) => name);

function expectInvariant(built, plan, options) {
  const { worst, where } = geweke(built, plan, options);
  expect(worst, where).toBeLessThan(GEWEKE_LIMIT);
}

describe.each([
  ['element-wise Metropolis', (names) => metropolis(...names)],
  ['block Metropolis', (names) => metropolis(...names, { block: true, repeat: 5 })],
  ['TMCMC', (names) => tmcmc(...names, { repeat: 5 })],
  ['TMCMC with a covariance', (names) => tmcmc(...names, { covariance: true, repeat: 5 })],
])('%s', (_, step) => {
  const plan = [step(namesOf(constrained))];
  it('keeps the joint distribution under every constraint', () => expectInvariant(constrained, plan));

  it('loses it, for each constraint, without the Jacobians', () => {
    const { z } = geweke(constrained, plan, { dropJacobians: true });
    const scores = [
      'rate',
      'chance * chance',
      'fraction * fraction',
      'cuts[1] * cuts[3]',
      'shares[1] * shares[1]',
    ];
    for (const name of scores) expect(Math.abs(z[name]), name).toBeGreaterThan(GEWEKE_LIMIT);
  });
});

it('keeps it when TMCMC shifts a block, and loses it when only the shift lacks its Jacobians', () => {
  const names = namesOf(constrained);
  // Each run starts at an exact draw, so a kernel that cannot go everywhere can be tested alone.
  const plan = [{ ...tmcmc(...names, { shift: true }), auxiliary: false }];
  expectInvariant(constrained, plan, { runs: 1000, length: 10 });
  expect(geweke(constrained, plan, { dropJacobians: true, runs: 1000, length: 10 }).worst).toBeGreaterThan(
    GEWEKE_LIMIT,
  );
});

describe('groups that are accepted apart', () => {
  const groups = model((m) => {
    const [lake, over] = [m.axis('lake', 2), m.axis('part', 3)];
    const top = m.sample('top', positive, [lake]);
    const below = m.sample('below', Uniform(0, top));
    const shares = m.sample('shares', Dirichlet(2, { over }), [over, lake]);
    m.observe('y', Poisson(shares.mul(below).mul(3)), 1);
  })();
  const names = namesOf(groups);
  it.each([
    ['Metropolis', [metropolis(...names, { block: true, separately: true, repeat: 3 })]],
    ['TMCMC', [tmcmc(...names, { separately: true, repeat: 3 })]],
    [
      'a fixed scale',
      [
        tmcmc(...names, { separately: true, scale: 0.7 }),
        tmcmc('top', 'below', { separately: true, shift: true }),
      ],
    ],
  ])('keep the joint distribution, with their Jacobians only: %s', (_, plan) => {
    expectInvariant(groups, plan);
    expect(geweke(groups, plan, { dropJacobians: true }).worst).toBeGreaterThan(GEWEKE_LIMIT);
  });
});

it('keeps it for whole numbers, with fixed and moving ends, and for finite variables', () => {
  const discrete = model((m) => {
    const [pond, kind] = [m.axis('pond', 2), m.axis('kind', 3)];
    const present = m.sample('present', Poisson(4), [pond]);
    const caught = m.sample('caught', Binomial(present, 0.5));
    const which = m.sample('which', Categorical(m.data('p', [kind], [0.2, 0.5, 0.3]), { over: kind }));
    const level = m.sample('level', OneOf([0.5, 1, 4]));
    const on = m.sample('on', Bernoulli(0.3));
    const offset = m.data('offset', [kind], [1, -1, 0]).at(kind, which);
    m.observe('y', Normal(caught.add(offset).add(on), level.add(1)), 0);
  })();
  expectInvariant(discrete, [metropolis(...namesOf(discrete))]);
});

describe('a written proposal', () => {
  /** The step with its ratio of proposal densities left out. */
  const uncorrected = (step) => ({
    ...step,
    prepare: (...given) =>
      step.prepare(...given).map(({ spec, ...move }) => ({
        ...move,
        spec: { ...spec, correction: expr(0).broadcast(spec.correction.axes) },
      })),
  });
  const rates = model((m) => {
    const [lake, depth] = [m.axis('lake', 2), m.axis('depth', 2)];
    const rate = m.sample('x', positive, [depth, lake]);
    m.observe('y', Poisson(rate.add(rate.shift(depth, 1, 0)).mul(m.data('effort', [lake], [0.3, 1]))), 1);
  })();
  const depth = rates.axis('depth');
  const [ordered, simplex] = [model(DECLARE.ordered)(), model(DECLARE.simplex)()];
  const counts = model((m) =>
    m.observe('y', Binomial(m.sample('x', Poisson(5), [m.axis('pond', 2)]), 0.3), 0),
  )();
  const multiply = (v) => LogNormal({ meanlog: v.x.log(), sdlog: 0.5 });

  it.each([
    ['by element', rates, { proposal: multiply }],
    ['by group', rates, { proposal: multiply, block: true, separately: true }],
    ['as a whole', rates, { proposal: multiply, block: true }],
    [
      'that ties elements together',
      rates,
      { proposal: (v) => LogNormal({ meanlog: v.x.mean(depth).log(), sdlog: 0.6 }) },
    ],
    ['that reads the data', rates, { proposal: (v) => Gamma({ shape: v.y.add(2), rate: v.effort.add(2) }) }],
    ['that leaves the support', rates, { proposal: (v) => Normal(v.x.mul(0.5), 1) }],
    ['that can break an order', ordered, { proposal: (v) => Normal(v.cuts.mul(0.5).add(0.5), 1) }],
    [
      'on a simplex',
      simplex,
      { proposal: (v) => Dirichlet(v.shares.mul(3).add(2), { over: simplex.axis('part') }) },
    ],
    ['of whole numbers', counts, { proposal: (v) => Poisson(v.x.add(1)) }],
  ])('keeps the joint distribution, with its reverse density only: %s', (_, built, options) => {
    const step = metropolis(...namesOf(built), options);
    expectInvariant(built, [step]);
    expect(geweke(built, [uncorrected(step)]).worst).toBeGreaterThan(GEWEKE_LIMIT);
  });
});
