// No other program has this method, so the answer is checked against what it must achieve.
import { type Measurement, referencePath } from '../measurement.js';

export const measurements: Measurement[] = [
  {
    name: 'Ensemble leave-one-out, SWAP',
    target: { seconds: 300 },
    runs: 1,
    async load() {
      const { crossValidate, ensemble } = await import('../../models/index.js');
      const { readTable } = await import('../../cli/io/read-table.js');
      const { toTrainingSets } = await import('../../cli/io/training.js');
      const [taxa, env] = await Promise.all(
        ['taxa.csv', 'env.csv'].map((name) => readTable(referencePath('data', 'swap', name))),
      );
      const [training] = toTrainingSets(taxa, env, ['pH']);
      return async () => {
        const { rmsep, coverage95 } = (await crossValidate(ensemble, training, { warn: () => {} }))
          .performance;
        return {
          correct: rmsep < 0.295 && coverage95 >= 0.92 && coverage95 <= 0.98,
          text: `RMSEP ${rmsep.toFixed(4)}, ${(100 * coverage95).toFixed(1)}% inside the 95% intervals`,
        };
      };
    },
  },
];
