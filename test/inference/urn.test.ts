import { describe, expect, it } from 'vitest';
import {
  axis,
  constant,
  evaluate,
  Gamma,
  InverseGamma,
  metropolis,
  model,
  Normal,
  PolyaUrn,
  positions,
  sample,
  summarise,
  urn,
  urnAtoms,
  urnSplits,
} from '../../index.js';
import { range, total } from '../dsl/backends/harness.js';
import { geweke, GEWEKE_LIMIT } from './geweke.js';

/** The probability of each number of distinct atoms: draw j is new with probability α / (α + j). */
const distinctAtoms = (draws, alpha) =>
  range(draws).reduce(
    (before, j) => range(j + 2, (k) => ((before[k - 1] ?? 0) * alpha + (before[k] ?? 0) * j) / (alpha + j)),
    [1],
  );

it('has a density that gives the exact distribution of the number of atoms', () => {
  const [all, over, atoms] = [axis('all', 64), axis('draw', 3), axis('atom', 4)];
  const labels = range(64, (i) => [i & 3, (i >> 2) & 3, i >> 4]);
  const { mass } = evaluate({
    mass: PolyaUrn(1.7, { over, atoms })
      .logDensity(constant([all, over], labels))
      .exp(),
  });
  distinctAtoms(3, 1.7).forEach((expected, k) =>
    expect(total(labels.map((each, i) => (new Set(each).size === k ? mass.values[i] : 0)))).toBeCloseTo(
      expected,
      13,
    ),
  );
});

const urns = (observe) =>
  model((m, { draws = 3, concentration = undefined } = {}) => {
    const [group, draw, atom] = [m.axis('group', 2), m.axis('draw', draws), m.axis('atom', draws)];
    const alpha = concentration ?? m.sample('alpha', Gamma({ shape: 4, rate: 3 }));
    const label = m.sample('label', PolyaUrn(alpha, { over: draw, atoms: atom }), [group, draw]);
    const spread = m.sample('spread', InverseGamma({ shape: 9, scale: 8 }), [group, atom]);
    const centre = m.sample('centre', Normal(0, spread));
    const distinct = label.eq(positions(atom)).max(draw).sum(atom);
    m.derive('has', distinct.eq(positions(m.axis('number', draws + 1))));
    observe?.(m, { centre: centre.at(atom, label), spread: spread.at(atom, label), group, all: centre });
  });
const names = ['label', 'spread', 'centre'];

it('with no data, samples the exact distribution of the number of atoms', async () => {
  const built = urns()({ draws: 10, concentration: 10 });
  const samples = await sample(built, {
    plan: [urn(...names), urnAtoms(...names)],
    warmup: 50,
    record: ['has'],
    warn: false,
  });
  const exact = distinctAtoms(10, 10);
  summarise(samples).forEach(({ mean, essBulk }, i) => {
    const expected = exact[i % 11];
    expect(Math.abs(mean - expected)).toBeLessThanOrEqual(
      4.5 * Math.sqrt(expected / Math.min(essBulk || 4000, 4000)),
    );
  });
});

describe.each([
  ['independent urns', urns((m, { centre, spread }) => m.observe('y', Normal(centre, spread.mul(1.5)), 0))],
  [
    'urns that share their data',
    urns((m, { centre, group }) => m.observe('y', Normal(centre.sum(group), 1.5), 0)),
  ],
])('%s keep their joint distribution', (_, declare) => {
  it.each([undefined, 'one', 'all', 'shift'])('with the atoms moved by %s', (move) => {
    const plan = [
      urn(...names),
      ...(move ? [urnAtoms(...names, { move, repeat: 3 })] : []),
      metropolis('alpha'),
    ];
    const { worst, where } = geweke(declare(), plan, { runs: 100 });
    expect(worst, where).toBeLessThan(GEWEKE_LIMIT);
  });

  it('with splits and merges, which alone change the labels here', () => {
    const idle = { ...urn(...names), prepare: () => [] };
    const plan = [
      idle,
      urnSplits(...names, { repeat: 5 }),
      urnAtoms(...names, { move: 'nuts', with: ['alpha'] }),
    ];
    const { worst, where } = geweke(declare(), plan, { runs: 100 });
    expect(worst, where).toBeLessThan(GEWEKE_LIMIT);
  });
});

it('with no data, splits and merges give the exact distribution of the number of atoms', async () => {
  const built = urns()({ draws: 5, concentration: 2 });
  const plan = [
    { ...urn(...names), prepare: () => [] },
    urnSplits(...names, { repeat: 10 }),
    urnAtoms(...names, { move: 'nuts' }),
  ];
  const samples = await sample(built, { plan, warmup: 100, record: ['has'], warn: false });
  const exact = distinctAtoms(5, 2);
  summarise(samples).forEach(({ mean, essBulk }, i) => {
    const expected = exact[i % 6];
    expect(Math.abs(mean - expected)).toBeLessThanOrEqual(
      4.5 * Math.sqrt(expected / Math.min(essBulk || 4000, 4000)),
    );
  });
});

it('fails that test without the Jacobian of the atoms', () => {
  const built = urns((m, { centre }) => m.observe('y', Normal(centre, 2), 0))({ concentration: 1 });
  const plan = [urn(...names), urnAtoms(...names, { repeat: 10 })];
  expect(geweke(built, plan, { dropJacobians: true }).worst).toBeGreaterThan(GEWEKE_LIMIT);
});

it('refuses a model that its moves would get wrong', async () => {
  const run = (observe, ...plan) => sample(urns(observe)({ concentration: 1 }), { plan });
  const reachesAll = (m, { all }) => m.observe('y', Normal(all.sum(), 1), 0);
  await expect(run(reachesAll, urn(...names))).rejects.toThrow(/'y' depends on atoms .* that no label uses/);
  await expect(run(undefined, urn('label', 'spread'), metropolis('centre'))).rejects.toThrow(
    /'centre' depends on atoms/,
  );
  const tied = (m, { all }) => m.sample('mean', Normal(all.sum(all.axes[1]), 1), all.axes);
  await expect(run(tied, urn(...names, 'mean'))).rejects.toThrow(/'mean' depends on atoms/);
  await expect(run(undefined, urn('centre', 'spread', 'label'))).rejects.toThrow(/prior is PolyaUrn/);
  await expect(run(undefined, urnAtoms(...names), metropolis('label'))).rejects.toThrow(
    /cannot reach every value/,
  );
});
