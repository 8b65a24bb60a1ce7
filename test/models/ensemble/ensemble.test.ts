import { describe, expect, it } from 'vitest';
import { createRandom } from '../../../dsl/index.js';
import { errorQuantiles, leastVarianceWeights, stackErrors } from '../../../models/ensemble/weights.js';
import {
  crossValidate,
  ensemble,
  mat,
  posteriorMean,
  posteriorQuantile,
  reconstruct,
  wapls,
} from '../../../models/index.js';
import { column, expectClose, pickSites, simulate } from '../wa/harness.js';

const means = ({ posteriors }) => posteriors.map((each) => each && posteriorMean(each));

async function run(command, model, inputs, options = {}, more = {}) {
  const tables = {};
  const onTable = ({ name, columns, rows }) => {
    tables[name] = [...rows].map((row) => Object.fromEntries(columns.map((key, i) => [key, row[i]])));
  };
  return { ...(await command(model, ...inputs, { options, onTable, warn() {}, ...more })), tables };
}

describe('stacking', () => {
  it('finds the weights that are known in closed form', () => {
    // prettier-ignore
    const cases = [
      [[[1, 0, 0], [0, 2, 0], [0, 0, 4]], [4 / 7, 2 / 7, 1 / 7]],
      [[[2, 1], [1, 4]], [3 / 4, 1 / 4]],
      // Without the bounds these would be 5/4 and −1/4.
      [[[1, 1.5], [1.5, 4]], [1, 0]],
      [[[1, 1], [1, 1]], [0.5, 0.5]],
      [[[0, 0], [0, 0]], [0.5, 0.5]],
    ];
    for (const [covariance, weights] of cases) expectClose(leastVarianceWeights(covariance), weights, 1e-11);
  });

  it("combines each site's errors with weights chosen without it", () => {
    const random = createRandom(1);
    const rows = Array.from({ length: 12 }, () => [1, 2, 3].map((sd) => sd * (1 + random.normal())));
    const expected = rows.map((row, site) => {
      const { weights } = stackErrors(rows.toSpliced(site, 1), leastVarianceWeights);
      return weights.reduce((sum, weight, m) => sum + weight * row[m], 0);
    });
    expectClose(stackErrors(rows, leastVarianceWeights).errors, expected, 1e-10);
  });

  it('takes the error of rank (n + 1) p', () => {
    const quantiles = errorQuantiles(Array.from({ length: 79 }, (_, k) => 79 - k));
    const at = (p) => posteriorQuantile({ kind: 'draws', draws: quantiles }, p);
    expectClose([0, 0.025, 0.5, 0.975, 1].map(at), [1, 2, 40, 78, 79], 1e-12);
  });
});

describe('ensemble', () => {
  const lakes = simulate(41, 6);
  const [training, core] = [pickSites(lakes, (i) => i < 39), pickSites(lakes, (i) => i >= 39)];
  const quick = { members: ['wapls:components=2', 'mat:analogues=3'], units: 'counts', coreUnits: 'counts' };

  it("does not let a site's observed value reach its own prediction", async () => {
    const few = simulate(9, 4);
    const changed = { ...few, environment: few.environment.with(3, 20) };
    const before = await run(crossValidate, ensemble, [few]);
    const after = await run(crossValidate, ensemble, [changed]);
    expect(before.posteriors[3].draws.length).toBe(1001);
    expect(after.posteriors[3]).toEqual(before.posteriors[3]);
    expect(means(after).filter((mean, site) => mean === means(before)[site]).length).toBe(1);
    expect(before.warnings.join()).toContain('fewer than 39 cross-validation errors');
  });

  it("is its members' average, plus their average's leave-one-out errors", async () => {
    const members = [
      [wapls, { components: 2 }],
      [mat, { analogues: 3, units: 'counts', coreUnits: 'counts' }],
    ];
    async function average(command, inputs) {
      const each = [];
      for (const [model, options] of members) each.push(means(await run(command, model, inputs, options)));
      return each[0].map((mean, i) => (mean + each[1][i]) / 2);
    }
    const errors = (await average(crossValidate, [training])).map(
      (mean, i) => training.environment[i] - mean,
    );
    const centres = await average(reconstruct, [training, core]);
    const result = await run(reconstruct, ensemble, [training, core], { ...quick, weights: 'equal' });
    // The range of 39 errors is the 95% interval.
    for (const [p, error] of [
      [0.025, Math.min(...errors)],
      [0.5, errors.toSorted((a, b) => a - b)[19]],
      [0.975, Math.max(...errors)],
    ]) {
      const found = result.posteriors.map((each) => posteriorQuantile(each, p));
      expectClose(
        found,
        centres.map((centre) => centre + error),
        1e-12,
      );
    }
    expect(result.warnings).toEqual([]);
  });

  it('reports weights, estimates and an offset that give its mean', async () => {
    const result = await run(reconstruct, ensemble, [training, core], quick);
    const own = result.tables['member-estimates'].filter(({ sample }) => sample === core.samples[0]);
    expect(column(own, 'weight')).toEqual(column(result.tables.members, 'weight'));
    const centre = own.reduce((sum, { weight, mean }) => sum + weight * mean, 0);
    expect(means(result)[0]).toBeCloseTo(centre + result.summary.offset, 12);
  });

  it('predicts from the other members where one cannot', async () => {
    const members = ['wa', 'bumper:threshold=20'];
    const rare = {
      samples: ['rare', 'none'],
      taxa: ['taxon 2', 'stranger'],
      rows: [
        [1.2, 98],
        [0, 99],
      ],
    };
    const both = await run(reconstruct, ensemble, [training, rare], { members });
    const alone = await run(reconstruct, ensemble, [training, rare], { members: ['wa'] });
    expect(means(alone)).toEqual([expect.any(Number), undefined]);
    expect(both.posteriors).toEqual(alone.posteriors);
  });

  it('does not let copies of a site predict each other', async () => {
    const twice = {
      ...training,
      samples: [...training.samples, ...training.samples.map((name) => `${name} again`)],
      rows: [...training.rows, ...training.rows],
      environment: [...training.environment, ...training.environment],
    };
    const [once, copied] = [
      await run(reconstruct, ensemble, [training, core], quick),
      await run(reconstruct, ensemble, [twice, core], quick),
    ];
    expect(copied.tables['error-quantiles']).toEqual(once.tables['error-quantiles']);
  });

  it.each([
    [['wa', 'forest'], "cannot have the member 'forest'. Choose among: bummer"],
    [['wa', 'wa'], 'each once'],
    [['mat:5'], 'Write it as mat:key=value'],
    [['mat:analogs=5'], 'analogues'],
    [['wa', 'mat:analogues=50'], 'The member mat:analogues=50: analogues is 50'],
  ])('refuses the members %j', async (members, message) => {
    await expect(run(reconstruct, ensemble, [training, core], { members })).rejects.toThrow(message);
  });
});
