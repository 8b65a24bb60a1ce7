import { expect, it } from 'vitest';
import { axis, constant, evaluate, mcseMean, posteriorMean, posteriorSd } from '../../../index.js';
import { createContext } from '../../../models/run.js';
import { sampleResponses } from '../../../models/zim-dp/chains.js';
import { responseAt } from '../../../models/zim-dp/responses.js';
import { drawnResponses } from '../../../models/zim-dp/tables.js';
import { range } from '../../dsl/backends/harness.js';
import { describeShared, itSlowly, readRecords, readTraining } from '../../shared.js';
import { problemOf } from './harness.js';

/** For each figure of the reference, sorted: the z of the mean, and the relative error of the sd. */
async function compare(sampler) {
  const training = readTraining('chironomid-62', 'Tjul');
  const samples = await sampleResponses(
    problemOf([training], {}, 'chironomid'),
    await createContext({ sampler, warn: false }),
  );
  const kept = axis('kept', samples.chains * samples.draws);
  const responses = drawnResponses({}, samples, kept);
  const at = (x) => responseAt([constant([], x)], responses).broadcast([kept, responses.axes.taxon]);
  const found = evaluate({ xi_4: at(4), xi_8: at(8), xi_12: at(12) });
  const errors = readRecords('reference/zim-dp/responses.csv').map((row) => {
    const [taxon, quantity, ...figures] = Object.values(row);
    const [mean, sd, error] = figures.map(Number);
    const { values } = found[quantity] ?? samples.get('components');
    const draws = Float64Array.from(
      range(kept.size, (i) => values[i * training.taxa.length + training.taxa.indexOf(taxon)]),
    );
    const own = mcseMean(
      range(samples.chains, (c) => draws.subarray(c * samples.draws, (c + 1) * samples.draws)),
    );
    const posterior = { kind: 'draws', draws };
    return [(posteriorMean(posterior) - mean) / Math.hypot(own, error), posteriorSd(posterior) / sd - 1];
  });
  expect(errors).toHaveLength(208);
  return [0, 1].map((column) => Float64Array.from(errors, (each) => Math.abs(each[column])).sort());
}

describeShared("zim-dp gives an independent sampler's responses on chironomid-62", () => {
  itSlowly(
    'in a short run, too short for the sds of the most skewed',
    async () => {
      const [z, sd] = await compare({ chains: 1, warmup: 200, draws: 800 });
      expect(z.at(-1)).toBeLessThan(4.5);
      expect(sd[Math.floor(0.9 * sd.length)]).toBeLessThan(0.15);
    },
    120_000,
  );

  it.runIf(process.env.VARVE_LONG)(
    'at the default length',
    async () => {
      const [z, sd] = await compare({});
      console.log(`Largest z: ${z.at(-1)}. Largest error of an sd: ${sd.at(-1)}.`);
      expect(z.at(-1)).toBeLessThan(4.5);
      expect(sd.at(-1)).toBeLessThan(0.15);
    },
    600_000,
  );
});
