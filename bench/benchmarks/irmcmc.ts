// IRMCMC on chironomid-62, against exact leave-one-out: another program's for zim-dp, and our own refits for Bummer.
import type { Posterior, TrainingSet } from '../../models/index.js';
import { type Answer, type Measurement, referencePath } from '../measurement.js';

interface Pair {
  readonly posterior: Posterior;
  readonly exact: { readonly mean: number; readonly sd: number };
}

const [MOST_SHIFT, MOST_STRETCH] = [0.25, 0.2];
const REFITTED = 12;

async function readLakes(): Promise<TrainingSet> {
  const { readTable } = await import('../../cli/io/read-table.js');
  const { toTrainingSets } = await import('../../cli/io/training.js');
  const [taxa, env] = await Promise.all(
    ['taxa.csv', 'env.csv'].map((name) => readTable(referencePath('data/chironomid-62', name))),
  );
  return toTrainingSets(taxa, env, ['Tjul'])[0];
}

async function agreement(pairs: readonly Pair[], more: string): Promise<Answer> {
  const { posteriorMean, posteriorSd } = await import('../../models/index.js');
  const shift = Math.max(
    ...pairs.map(({ posterior, exact }) => Math.abs(posteriorMean(posterior) - exact.mean) / exact.sd),
  );
  const stretch = Math.max(
    ...pairs.map(({ posterior, exact }) => Math.abs(posteriorSd(posterior) / exact.sd - 1)),
  );
  return {
    text: `${pairs.length} lakes: means within ${shift.toFixed(2)} sd, sds within ${(100 * stretch).toFixed(0)}%; ${more}`,
    correct: pairs.length > 0 && shift <= MOST_SHIFT && stretch <= MOST_STRETCH,
  };
}

const zimDp: Measurement = {
  name: 'IRMCMC, zim-dp, chironomid-62',
  target: { seconds: 120 },
  runs: 1,
  async load() {
    const { readFileSync } = await import('node:fs');
    const { crossValidate, loadCalibration } = await import('../../models/index.js');
    const [lakes, calibration] = [await readLakes(), await loadCalibration('zim-dp')];
    const lines = readFileSync(referencePath('reference/zim-dp/loo.csv'), 'utf8').trim().split('\n').slice(1);
    const exact = new Map(
      lines
        .map((line) => line.split(','))
        .map(([lake, , mean, sd]) => [lake, { mean: Number(mean), sd: Number(sd) }]),
    );
    return async (seed) => {
      let rhat = 0;
      const { samples, posteriors, summary, performance } = await crossValidate(calibration, lakes, {
        scheme: 'irmcmc',
        preset: 'chironomid',
        seed,
        warn: () => {},
        onTable({ name, columns, rows }) {
          if (name !== 'summary') return;
          const responses = [...rows].filter(([parameter]) => String(parameter).startsWith('response['));
          rhat = Math.max(...responses.map((row) => Number(row[columns.indexOf('rhat')])));
        },
      });
      return agreement(
        samples.map((lake, site) => ({ posterior: posteriors[site]!, exact: exact.get(lake)! })),
        `${summary.flagged} flagged, coverage ${performance.coverage95.toFixed(2)}, R-hat of the responses ${rhat.toFixed(3)}`,
      );
    };
  },
};

const bummer: Measurement = {
  name: `IRMCMC, Bummer, chironomid-62, and up to ${REFITTED} exact refits`,
  runs: 1,
  async load() {
    const models = await import('../../models/index.js');
    const { keepSites } = await import('../../models/run.js');
    const lakes = await readLakes();
    const { samples, taxa, rows, environment } = lakes;
    const ranked = [...samples.keys()].sort((a, b) => environment[a] - environment[b]);
    const chosen = Array.from(
      { length: REFITTED },
      (_, k) => ranked[Math.round((k * (ranked.length - 1)) / (REFITTED - 1))],
    );
    return async (seed) => {
      const settings = {
        options: { feedback: 'joint', coreTaxa: 'all', units: 'counts', coreUnits: 'counts' } as const,
        seed,
        warn: () => {},
      };
      const found = await models.crossValidate(models.bummer, lakes, { ...settings, scheme: 'irmcmc' });
      const pairs: Pair[] = [];
      for (const site of chosen.filter((each) => !found.reliability![each]!.flagged)) {
        const lake = { samples: [samples[site]], taxa, rows: [rows[site]] };
        const others = keepSites(lakes, (other) => other !== site);
        const [exact] = (await models.reconstruct(models.bummer, others, lake, settings)).posteriors;
        pairs.push({ posterior: found.posteriors[site]!, exact: models.summarisePosterior(exact!) });
      }
      return agreement(
        pairs,
        `${REFITTED - pairs.length} of the ${REFITTED} flagged, and ${found.summary.flagged} of all`,
      );
    };
  },
};

export const measurements: Measurement[] = [zimDp, bummer];
