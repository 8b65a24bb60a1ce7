import { expect, it } from 'vitest';
import { estimate } from '../../../inference/diagnostics/estimates.js';
import { essBulk, essTail, mcseMean, rhat } from '../../../inference/index.js';
import { describeShared, readRecords } from '../../shared.js';

describeShared("diagnostics against R's posterior", () => {
  it.each(['well_mixed', 'poorly_mixed', 'heavy_tailed'])('%s', (variable) => {
    const draws = readRecords('reference/diagnostics/draws.csv');
    const expected = readRecords('reference/diagnostics/expected.csv').find(
      (row) => row.variable === variable,
    );
    const chains = ['1', '2', '3', '4'].map((chain) =>
      draws.filter((row) => row.chain === chain).map((row) => Number(row[variable])),
    );
    const { mean, sd } = estimate(Float64Array.from(chains.flat()), 500);
    const found = {
      mean,
      sd,
      rhat: rhat(chains),
      ess_bulk: essBulk(chains),
      ess_tail: essTail(chains),
      mcse_mean: mcseMean(chains),
    };
    for (const [name, value] of Object.entries(found)) expect(value, name).toBeCloseTo(+expected[name], 9);
  });
});
