import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { bummer, reconstruct } from '../../../index.js';
import { bummerModel } from '../../../models/bummer/bummer.js';
import { measureVariable, responsePriors } from '../../../models/bummer/options.js';
import { resolveOptions } from '../../../models/options.js';
import { describeShared, itSlowly, readRecords, sharedPath } from '../../shared.js';

function benchmark() {
  const data = JSON.parse(readFileSync(sharedPath('reference/bummer-imbrie-kipp/data.json'), 'utf8'));
  const { taxa } = data;
  return {
    data,
    training: { samples: data.sites, taxa, rows: data.y, variable: 'SST', environment: data.x },
    core: { samples: data.y_core.map((_, m) => String(m + 1)), taxa, rows: data.y_core },
  };
}

describeShared('bummer on the Imbrie-Kipp benchmark, whose priors are the defaults', () => {
  it('has the check value', () => {
    const { data, training, core } = benchmark();
    const priors = responsePriors(training, resolveOptions(bummer));
    const declared = bummerModel({ training, core, priors, prior: measureVariable(training) });
    const found = declared.logDensity({ alpha: 10, beta: data.beta_mean, gamma: 10, x: 25 });
    expect(found).toBeCloseTo(-13761.115293583 - 531.211697308, 6);
  });

  itSlowly("has Stan's joint posterior", { timeout: 120_000 }, async () => {
    const { training, core } = benchmark();
    const tables = [];
    const { warnings } = await reconstruct(bummer, training, core, {
      options: { feedback: 'joint', percentages: false, coreTaxa: 'all' },
      sampler: { chains: 2, warmup: 600, draws: 1000 },
      warn() {},
      onTable: (table) => void tables.push(table),
    });
    const expected = readRecords('reference/bummer-imbrie-kipp/reference.csv');
    expect(tables[0].rows).toHaveLength(expected.length);
    tables[0].rows.forEach(([parameter, mean, sd, mcse, q05, , q95], i) => {
      expect(Math.abs(mean - expected[i].mean) / Math.hypot(mcse, expected[i].mcse), parameter).toBeLessThan(
        4.5,
      );
      // The sd of some peaks rests on a few far draws, here and in the reference, so theirs is the spread in logs.
      const ratio = parameter.startsWith('alpha')
        ? Math.log(q95 / q05) / Math.log(expected[i].q95 / expected[i].q05)
        : sd / expected[i].sd;
      expect(Math.abs(ratio - 1), parameter).toBeLessThan(0.2);
    });
    expect(warnings.join()).toContain('outside the training range');
  });
});
