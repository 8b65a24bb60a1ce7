// What more draws cost in memory while sampling, and what a second worker gains.
import { createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  type Answer,
  type Benchmark,
  type Comparison,
  type Measurement,
  referencePath,
} from '../measurement.js';

const [CHAINS, UNKNOWNS] = [4, 1000];

async function inScratch(work: (folder: string) => Promise<Answer>): Promise<Answer> {
  const folder = mkdtempSync(join(tmpdir(), 'varve-'));
  return work(folder).finally(() => rmSync(folder, { recursive: true }));
}

/** Ends a run at its last iteration, before the draws are read back to be summarised. */
class Sampled extends Error {}

const memory = (draws: number, workers: number): Measurement => ({
  name: `Sampling ${CHAINS} × ${draws} draws of ${UNKNOWNS} unknowns, --workers ${workers}`,
  runs: 1,
  async load() {
    const { model, Normal, nuts, sample } = await import('../../index.js');
    const { fileJournal } = await import('../../cli/checkpoint/journal.js');
    const { createPace } = await import('../../cli/checkpoint/pace.js');
    const normals = model((m) => void m.sample('x', Normal(0, 1), [m.axis('k', UNKNOWNS)]))();
    function progress(done: number, total: number): void {
      if (done === total) throw new Sampled();
    }
    return (seed) =>
      inScratch(async (folder) => {
        const pace = createPace(10);
        const journal = fileJournal(folder, { pace, warn: console.warn });
        await sample(normals, {
          plan: [nuts('x')],
          chains: CHAINS,
          warmup: 200,
          draws,
          seed,
          workers,
          journal,
          progress,
        })
          .catch((error: unknown) => (error instanceof Sampled ? undefined : Promise.reject(error)))
          .finally(pace.close);
        const megabytes = (process.resourceUsage().maxRSS * 1024) / 1e6;
        const files = readdirSync(folder, { recursive: true }).map(String);
        const bytes = files.reduce((sum, name) => sum + statSync(join(folder, name)).size, 0);
        const text = `${(bytes / 1e6).toFixed(0)} MB on disk`;
        return { text, correct: bytes >= 8 * CHAINS * draws * UNKNOWNS, figures: { megabytes } };
      });
  },
});

interface Minute {
  readonly name: string;
  readonly command: string;
  readonly inputs: readonly string[];
  folder(): string;
}

/** Runs of about a minute: one of the usual length, and one with so many draws that summarising them counts. */
const MINUTES: readonly Minute[] = [
  {
    name: 'IRMCMC of zim-dp, chironomid-62',
    command: 'validate --model zim-dp --preset chironomid --scheme irmcmc --variable Tjul',
    inputs: ['taxa', 'env'],
    folder: () => referencePath('data/chironomid-62'),
  },
  {
    name: 'Joint Bummer, simulated, 48,000 draws',
    command: 'reconstruct --model bummer --set feedback=joint --variable temperature --draws 12000',
    inputs: ['taxa', 'env', 'core'],
    folder: () => 'examples/simulated',
  },
];

/** The whole command by the clock, so it needs two idle cores. Its digest is the same for any number of workers. */
const elapsed = (job: Minute, workers: number): Measurement => ({
  name: `${job.name}, --workers ${workers}`,
  runs: 3,
  missing: () => (availableParallelism() < 2 ? 'needs two cores' : undefined),
  async load() {
    const { main } = await import('../../cli/program.js');
    const inputs = job.inputs.flatMap((name) => [`--${name}`, join(job.folder(), `${name}.csv`)]);
    const quiet = { write: () => {} };
    return (seed) =>
      inScratch(async (out) => {
        const args = [
          ...`${job.command} --no-report --seed ${seed} --workers ${workers}`.split(' '),
          ...inputs,
          '--out',
          out,
        ];
        const started = performance.now();
        const code = await main(args, { stdout: quiet, stderr: quiet });
        const wallSeconds = (performance.now() - started) / 1000;
        if (code !== 0) return { text: `exit ${code}`, correct: false };
        const digest = createHash('sha256')
          .update(readFileSync(join(out, 'summary.csv')))
          .digest('hex');
        const text = `${wallSeconds.toFixed(1)} s by the clock, digest ${digest.slice(0, 8)}`;
        return { text, correct: true, figures: { wallSeconds } };
      });
  },
});

const growth = [1, 2].map((workers): Comparison => ({
  figure: 'megabytes',
  ours: memory(10_000, workers),
  peer: memory(1000, workers),
  better: 'lower',
  target: 1 / 1.5,
}));
const gains = MINUTES.map((job): Comparison => ({
  figure: 'wallSeconds',
  ours: elapsed(job, 2),
  peer: elapsed(job, 1),
  better: 'lower',
  target: 1.7,
}));

const benchmarkOf = (comparisons: Comparison[]): Benchmark => ({
  measurements: comparisons.flatMap(({ ours, peer }) => [peer, ours]),
  comparisons,
});

export const [streaming, threads] = [benchmarkOf(growth), benchmarkOf(gains)];
