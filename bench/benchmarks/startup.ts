// What a user waits for before a sampler runs.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Measurement, referencePath } from '../measurement.js';

export const measurements: Measurement[] = [
  {
    name: 'Model file to first draw, Bummer',
    target: { seconds: 2 },
    async load() {
      const { main } = await import('../../cli/program.js');
      return async () => {
        const out = mkdtempSync(join(tmpdir(), 'varve-'));
        const data = referencePath('reference/bummer-imbrie-kipp/data.json');
        const flags = '--chains 1 --warmup 0 --draws 1 --workers 1 --no-report'.split(' ');
        const quiet = { write: () => {} };
        try {
          const args = ['sample', 'examples/bummer-benchmark.ts', '--data', data, '--out', out, ...flags];
          const code = await main(args, { stdout: quiet, stderr: quiet });
          const rows =
            code === 0 ? readFileSync(join(out, 'summary.csv'), 'utf8').trim().split('\n').length - 1 : 0;
          return { text: `exit ${code}, ${rows} parameters`, correct: rows === 176 };
        } finally {
          rmSync(out, { recursive: true });
        }
      };
    },
  },
  {
    name: 'Declaring and planning 100,000 unknowns',
    target: { seconds: 1 },
    async load() {
      const { Bernoulli, defaultPlan, HalfNormal, model, Normal, select } = await import('../../index.js');
      const mixture = model((m) => {
        const unit = m.axis('unit', 50_000);
        const outlier = m.sample('outlier', Bernoulli(0.1), [unit]);
        const effect = m.sample('effect', Normal(0, m.sample('spread', HalfNormal(1))), [unit]);
        m.observe(
          'y',
          Normal(effect, select(outlier, 5, 1)),
          Float64Array.from({ length: unit.size }, (_, i) => Math.sin(i)),
        );
      });
      return async () => {
        const built = mixture();
        const kernels = (['auto', 'gibbs'] as const).map((sampler) =>
          defaultPlan(built, sampler)
            .map(({ kernel }) => kernel)
            .join(' '),
        );
        return { text: kernels.join('; '), correct: kernels.join('; ') === 'gibbs nuts; gibbs gibbs nuts' };
      };
    },
  },
];
