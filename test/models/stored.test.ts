import { createHash } from 'node:crypto';
import { describe, expect, it, vi } from 'vitest';
import {
  calibrate,
  calibration,
  model,
  Normal,
  openCalibration,
  reconstruct,
  runChains,
  sample,
  wapls,
  z,
} from '../../index.js';
import { fromBytes, toBytes } from '../../models/stored/bytes.js';
import { gradient } from './gradient.js';

const training = gradient(8);
const core = { samples: ['a', 'b'], taxa: training.taxa, rows: [training.rows[2], training.rows[6]] };
const sampler = { chains: 2, warmup: 10, draws: 10 };
const quiet = { warn() {} };

/** A level for each taxon. `order` lays the taxa out, and `where` says when the levels are sampled. */
function levels({ sd = 10, order = (taxa) => taxa, where = 'fit', shift = 0, slow = () => 1 } = {}) {
  const declare = model((m, { samples, taxa, rows }) => {
    const [site, taxon] = [m.axis('site', samples), m.axis('taxon', order(taxa))];
    const y = rows.map((row) => taxon.labels.map((name) => row[taxa.indexOf(name)]));
    m.observe('y', Normal(m.sample('level', Normal(0, sd), [taxon]), 30), y, [site, taxon]);
  });
  return calibration({
    name: 'levels',
    description: 'For tests',
    options: { width: z.number().default(1), scale: z.number().default(1) },
    coreOptions: ['width'],
    runsChains: true,
    async fit(set, { width }, context) {
      const draw = () =>
        where === 'direct'
          ? sample(declare(set), { ...sampler, warn: false })
          : runChains(declare(set), context);
      const fitted = where === 'core' ? undefined : await draw();
      const extra = await (context.remember?.('extra', slow) ?? slow());
      return {
        async reconstruct({ samples }) {
          const { axes, values } = (fitted ?? (await draw())).get('level');
          const mean = values[axes[2].size + axes[2].labels.indexOf('t3')] + shift + extra;
          return { posteriors: samples.map(() => ({ kind: 'normal', mean, sd: width })) };
        },
      };
    },
  });
}

async function applied(bytes, own, options = {}) {
  const { calibration, trainingSets, settings } = await openCalibration(bytes, { calibration: own });
  const progress = vi.fn();
  const given = {
    ...settings,
    ...quiet,
    options: { ...settings.options, ...options },
    sampler: { progress },
  };
  const result = await reconstruct(calibration, trainingSets[0], core, given);
  expect(progress).not.toHaveBeenCalled();
  return result;
}

const bytes = await calibrate(levels(), training, { sampler, seed: 3, ...quiet });

describe('a stored calibration', () => {
  it('gives the direct result and its warnings, and samples nothing', async () => {
    const direct = await reconstruct(levels(), training, core, { sampler, seed: 3, ...quiet });
    const stored = await applied(bytes, levels());
    expect(stored.posteriors).toEqual(direct.posteriors);
    expect(stored.warnings).toEqual(direct.warnings);
    expect(stored.warnings.join()).toMatch(/Too few draws/);
  });

  it('finds draws by their labels', async () => {
    const reversed = await applied(bytes, levels({ order: (taxa) => taxa.toReversed() }));
    expect(reversed.posteriors).toEqual((await applied(bytes, levels())).posteriors);
  });

  it('does not repeat remembered work', async () => {
    const slow = vi.fn(() => 100);
    expect((await applied(bytes, levels({ slow }))).posteriors).toEqual(
      (await applied(bytes, levels())).posteriors,
    );
    expect(slow).not.toHaveBeenCalled();
  });

  it.each([
    [{ sd: 10.001 }, /its log density at a stored point is/],
    [{ order: (taxa) => taxa.slice(1) }, /'level' has other elements/],
    [{ where: 'core' }, /does not sample the 1 model that it did/],
    [{ shift: 0.001 }, /the mean of T that it gives the site 's1' is/],
  ])('notices the change %o', async (change, message) => {
    await expect(openCalibration(bytes, { calibration: levels(change) })).rejects.toThrow(message);
  });

  it('keeps its options when a default changes', async () => {
    const later = { ...levels(), options: { width: z.number().default(5), scale: z.number().default(5) } };
    expect((await applied(bytes, later)).options).toEqual({ width: 1, scale: 1 });
  });

  it('lets only the options of a core change', async () => {
    expect((await applied(bytes, levels(), { width: 2 })).posteriors[0].sd).toBe(2);
    await expect(applied(bytes, levels(), { scale: 2 })).rejects.toThrow(
      /fitted with scale=1.*still set: width/,
    );
  });

  it('needs no calibration only if it is built in', async () => {
    const opened = await openCalibration(await calibrate(wapls, training, quiet));
    expect(opened.calibration.name).toBe('wapls');
    await expect(openCalibration(bytes)).rejects.toThrow(/levels, which is not built in/);
    await expect(openCalibration(await calibrate({ ...wapls }, training, quiet))).rejects.toThrow(
      /not built in/,
    );
  });
});

describe('calibrate', () => {
  it('refuses a fit that samples the training set with each core', async () => {
    await expect(calibrate(levels({ where: 'core' }), training)).rejects.toThrow(
      /A joint fit cannot be stored/,
    );
  });

  it('warns of chains that it cannot see', async () => {
    const warn = vi.fn();
    await calibrate(
      { ...levels(), fit: (set, options) => levels({ where: 'direct' }).fit(set, options, {}) },
      training,
      { warn },
    );
    expect(warn.mock.calls.join()).toMatch(/No draws are stored/);
  });

  it('refuses what is not plain data', async () => {
    const settings = { sampler, ...quiet };
    await expect(calibrate(levels({ slow: () => new Map() }), training, settings)).rejects.toThrow(
      /'extra' cannot be stored/,
    );
    const doubled = {
      ...levels(),
      options: {
        width: z
          .number()
          .default(1)
          .transform((x) => 2 * x),
      },
    };
    await expect(calibrate(doubled, training)).rejects.toThrow(/width of levels cannot be stored/);
  });
});

describe('the format', () => {
  it('keeps every bit of every number', async () => {
    const stored = await fromBytes(bytes, 'f');
    const odd = [NaN, Infinity, -Infinity, -0, 5e-324, 0.1 + 0.2];
    stored.fits[0].remembered[0].value = {
      odd,
      array: Float64Array.from(odd),
      gaps: [undefined, null],
      text: 'é\n$',
    };
    expect((await fromBytes(await toBytes(stored), 'f')).fits[0].remembered).toEqual(
      stored.fits[0].remembered,
    );
  });

  it('refuses a file that is cut or changed anywhere', async () => {
    for (let at = 0; at < bytes.length; at += at < 100 ? 3 : 211) {
      const message = /^f is (damaged|not a stored calibration|a calibration of format)/;
      await expect(fromBytes(bytes.subarray(0, at), 'f')).rejects.toThrow(message);
      await expect(fromBytes(bytes.with(at, bytes[at] ^ 1), 'f')).rejects.toThrow(message);
    }
  });

  it.each([
    ['{', /description cannot be read/],
    ['{"a":{"$":[0,1e15]}}', /description cannot be read/],
    ['{}', /field 'model' is missing/],
  ])('refuses the body %s under a right checksum', async (json, message) => {
    const digest = createHash('sha256').update(`${json}\n`).digest('hex');
    await expect(fromBytes(Buffer.from(`varve-calibration 1 ${digest}\n${json}\n`), 'f')).rejects.toThrow(
      message,
    );
  });
});
