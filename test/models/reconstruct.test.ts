import { describe, expect, it, vi } from 'vitest';
import { calibration, InputError, model, Normal, nuts, reconstruct, runChains } from '../../index.js';
import { lakes, toy } from './toy.js';

const coreOf = (taxa, ...rows) => ({ samples: rows.map((_, k) => `s${k + 1}`), taxa, rows });
const core = coreOf(['warm', 'cold'], [1, 3], [1, 0]);
const run = (samples, options = {}, training = lakes, model = toy) =>
  reconstruct(model, training, samples, { options, backend: 'reference', warn: () => {} });

it('matches taxa by name, and has no warning for a sound result', async () => {
  const { posteriors, warnings, notes, summary } = await run(core);
  expect(posteriors.map((posterior) => posterior.mean)).toEqual([4, 7]);
  expect({ warnings, notes, summary }).toEqual({
    warnings: [],
    notes: ['Fitted 4 sites.'],
    summary: { taxa: 3 },
  });
});

it.each([
  [[3, 7], [expect.stringMatching(/settled in different modes. They put x near [23].* and near [67]/)]],
  [[7, 7], []],
])('warns if chains that start at %j settle in different modes', async (starts, expected) => {
  // The reading is the squared distance from 5, so x is near 3 or near 7.
  const folded = model((m) => m.observe('y', Normal(m.sample('x', Normal(5, 3)).sub(5).square(), 0.1), 4));
  const twoPeaks = calibration({
    name: 'two-peaks',
    description: 'A posterior with two modes',
    options: {},
    fit: (training, options, context) => ({
      async reconstruct({ rows }) {
        const init = (chain) => ({ x: starts[chain] });
        const samples = await runChains(folded(), context, [nuts('x')], { init });
        return { posteriors: rows.map(() => ({ kind: 'draws', draws: samples.get('x').values })) };
      },
    }),
  });
  const sampler = { chains: 2, warmup: 200, draws: 1000 };
  const { warnings } = await reconstruct(twoPeaks, lakes, core, { sampler, warn: () => {} });
  expect(warnings.filter((warning) => warning.includes('modes'))).toEqual(expected);
});

it('counts as unknown a taxon that is listed but found at no site', async () => {
  const training = { ...lakes, taxa: [...lakes.taxa, 'listed'], rows: lakes.rows.map((row) => [...row, 0]) };
  const result = await run(coreOf(['cold', 'listed', 'new'], [5, 1, 2], [9, 0, 1]), {}, training);
  expect(result.unknownShares).toEqual([3 / 8, 0.1]);
  expect(result.warnings).toEqual([expect.stringContaining("more than 20% of 1 core sample ('s1')")]);
});

it('points out names that differ only in spelling, without matching them', async () => {
  const { posteriors, warnings } = await run(coreOf(['cold', 'Warm'], [9, 1]));
  expect(posteriors[0].mean).toBe(3);
  expect(warnings).toEqual([expect.stringContaining("'Warm' did not match the training set's 'warm'")]);
});

it('gives no posterior to a sample without a known taxon, even if the model does', async () => {
  const prior = { kind: 'normal', mean: 5, sd: 9 };
  const eager = {
    ...toy,
    fit: () => ({ reconstruct: ({ rows }) => ({ posteriors: rows.map(() => prior) }) }),
  };
  const { posteriors, warnings } = await run(
    coreOf(['cold', 'new'], [1, 0], [0, 4], [0, 0]),
    {},
    lakes,
    eager,
  );
  expect(posteriors).toEqual([prior, undefined, undefined]);
  expect(warnings).toEqual([expect.stringContaining("No usable taxon in 2 core samples ('s2', 's3')")]);
});

it.each([
  [-3.5, 's1'],
  [2.5, 's2'],
])('warns of a pile-up at the edge when shifted by %f', async (shift, sample) => {
  expect((await run(core, { form: 'grid' })).warnings).toEqual([]);
  expect((await run(core, { form: 'grid', shift })).warnings).toEqual([
    expect.stringContaining(`edge of the grid for 1 sample ('${sample}')`),
    expect.stringContaining(`outside the training range of pH (2 to 8) for 1 of 2 samples ('${sample}')`),
  ]);
});

it('prepares whole tables, and frees the fit after its tables are read or the run fails', async () => {
  const events = [];
  const watched = {
    ...toy,
    prepare: (table, role) => (events.push(`${role}: ${table.taxa}`), table),
    fit: (...args) => ({ ...toy.fit(...args), dispose: () => events.push('freed') }),
  };
  const onTable = async (table) => void events.push(await table.name);
  await reconstruct(watched, lakes, coreOf(['cold', 'new'], [9, 1]), { onTable });
  expect(events).toEqual(['training: cold,mild,warm', 'core: cold,new', 'optima', 'freed']);
  await expect(run(core, { fault: 'nan' }, lakes, watched)).rejects.toThrow(
    "sample 's1' a posterior with mean NaN",
  );
  expect(events.at(-1)).toBe('freed');
});

it('warns on the console unless told otherwise', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  await reconstruct(toy, lakes, core, { options: { shift: 9 } });
  expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('outside the training range'));
  warn.mockRestore();
});

describe('refuses', () => {
  it.each([
    [{ samples: ['a', 'b', 'a', 'd'] }, "the sample 'a' appears twice"],
    [{ taxa: ['cold', 'cold', 'warm'] }, "the taxon 'cold' appears twice"],
    [{ rows: lakes.rows.with(1, [1, -2, 0]) }, "sample 'b', taxon 'mild': -2 is not an abundance"],
    [{ rows: lakes.rows.with(1, [1, NaN, 0]) }, 'NaN is not an abundance'],
    [{ rows: lakes.rows.with(1, [1, 2]) }, '2 values for 3 taxa'],
    [{ rows: lakes.rows.slice(1) }, '3 rows for 4 samples'],
    [{ rows: lakes.rows.with(0, [0, 0, 0]).with(1, [0, 0, 0]) }, 'only 2 sites with taxa'],
    [{ environment: [1, 2, 3] }, '3 values of pH for 4 sites'],
    [{ environment: [1, NaN, 3, 4] }, "site 'b': pH is NaN"],
    [{ environment: [5, 5, 5, 5] }, 'pH is 5 at every site'],
    [{ taxa: ['x', 'y', 'z'] }, 'no taxon in common'],
  ])('%j', async (change, message) => {
    const error = await run(core, {}, { ...lakes, ...change }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(message);
  });
});
