// `varve check --calibrate`.
import { type Backend, InputError } from '../../dsl/index.js';
import { obstacleToRanks } from '../../inference/checks/simulation-based.js';
import { checkBySimulation } from '../../inference/index.js';
import type { CheckFlags } from '../commands/check-flags.js';
import type { Subject } from './inspect.js';
import type { Report } from './report.js';

const HEADING = 'Simulation-based calibration';

/** Tests each model that can be tested. It is an error if none can. */
export async function inspectRanks(
  subjects: readonly Subject[],
  flags: CheckFlags,
  backend: Backend,
  report: Report,
): Promise<void> {
  const obstacles = subjects.map(({ model, plan }) =>
    plan ? obstacleToRanks(model, plan) : 'it tests a sampler, and this calibration runs none',
  );
  if (obstacles.every(Boolean))
    throw new InputError(
      `${HEADING} is not possible: ${obstacles[0] ?? 'this calibration runs no sampler'}.`,
    );
  const verdicts: object[] = (report.record.calibrate = []);
  for (const [k, { model, stage, plan, init, anneal, ...own }] of subjects.entries()) {
    const heading = subjects.length > 1 ? `${HEADING} of stage ${stage}` : HEADING;
    if (obstacles[k]) {
      report.section(heading, `Not possible: ${obstacles[k]}.`);
      continue;
    }
    const { seed, replicates, record, chains, draws, workers, warmup = own.warmup, thin = own.thin } = flags;
    const lengths = { replicates, chains, warmup, draws, thin };
    const options = { plan, init, anneal, seed, record, backend, workers, progress: report.startProgress() };
    const { quantities, ...result } = await checkBySimulation(model, {
      ...options,
      ...lengths,
      journal: report.journal?.(stage),
    });
    const { passed, verdict, rankedDraws } = result;
    const ranks = quantities.flatMap(({ name, ranks }) =>
      ranks.map((rank, r) => [name, r + 1, rank, rankedDraws]),
    );
    report.addRows('ranks', stage, ranks);
    report.addRows(
      'uniformity',
      stage,
      quantities.map(({ name, p, adjustedP }) => [name, p, adjustedP]),
    );
    verdicts.push({ stage, ...result });
    report.section(heading, verdict);
    if (!passed) report.faults.push(`${heading} failed.`);
  }
}
