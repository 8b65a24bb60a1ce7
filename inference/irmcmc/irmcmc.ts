// Importance-resampling MCMC (Bhattacharya & Haslett 2007): every case's inverse leave-one-out posterior from one run.
import type { Backend } from '../../dsl/backends/backend.js';
import { defaultBackend, loadBackend } from '../../dsl/backends/index.js';
import type { Distribution } from '../../dsl/distributions/distribution.js';
import { checkNames } from '../../dsl/distributions/parameters.js';
import { sizeOf } from '../../dsl/graph/axis.js';
import type { Model } from '../../dsl/model/model.js';
import { ofKind } from '../../dsl/model/variable.js';
import { createRandom } from '../../dsl/random/random.js';
import type { Samples } from '../chains/samples.js';
import { diagnose } from '../diagnostics/diagnose.js';
import { someOf } from '../diagnostics/wording.js';
import { eachPiece } from '../pieces/each-piece.js';
import { type Execution, runTask } from '../pieces/run-task.js';
import { defaultPlan } from '../plan/default.js';
import { SAMPLE_OPTIONS, type SampleOptions } from '../sample.js';
import { sampleWithout } from './base.js';
import { caseName, type Cases, centralCase, readCases } from './cases.js';
import { storeDraws } from './draws.js';
import { leastEffectiveSize, WORST_PARETO_K } from './limits.js';
import { type CaseJob, type CaseResult, CASES } from './runner.js';
import { type IrmcmcSettings, resolveSettings, SETTINGS } from './settings.js';
import { caseTerm } from './term.js';
import { createWeigher, type Weighing } from './weights.js';

export interface IrmcmcOptions extends SampleOptions, IrmcmcSettings {
  /** The name of the axis of the cases. */
  readonly over: string;
  /** The name of the data to leave out: on that axis, and for several variables on one more. */
  readonly values: string;
  /** Of a value that is left out. */
  readonly prior: Distribution;
  /** Told how many cases and refits are done. */
  caseProgress?(done: number, total: number): void;
}

export interface LeftOutCase {
  /** An array for each variable. Their k-th elements belong together. */
  readonly draws: readonly Float64Array[];
  /** Of the weights. It does not allow for the chains' autocorrelation. */
  readonly effectiveSize: number;
  /** NaN for the central case, whose weights are equal. */
  readonly paretoK: number;
  /** Whether the draws come from chains of its own. */
  readonly refitted: boolean;
  /** Whether they are not to be trusted. */
  readonly flagged: boolean;
}

export interface IrmcmcResult {
  readonly cases: readonly LeftOutCase[];
  /** i*, from 0: the case that the chains left out. */
  readonly central: number;
  /** Those chains. Their `names` are the left-out value and what `record` asks for. */
  readonly samples: Samples;
  readonly settings: Required<IrmcmcSettings>;
}

/** Longer chains are thinned to this many numbers, which is 160 MB. */
const MOST_STORED = 2e7;

async function runCases(job: CaseJob, execution: Execution): Promise<CaseResult[]> {
  const { values, seed, central, count, weights, resamples, burnIn, steps } = job;
  const signature = { seed, central, count, weights, resamples, burnIn, steps };
  const heading = { kind: 'sites', pieces: values.length, stateful: false, signature } as const;
  const batch = await runTask(CASES, job, heading, execution);
  return values.map((_, index) => [...batch.parts(index)][0]);
}

function centralRatios(weighing: Weighing, central: number, seed: number, backend: Backend): Float64Array {
  const weigher = createWeigher(weighing, backend);
  try {
    return weigher.logRatios(central, createRandom(seed, 'central'));
  } finally {
    weigher.dispose();
  }
}

function describeCollapse(
  cases: Cases,
  poor: readonly number[],
  leastSize: number,
  refits: number,
  held: readonly string[],
): string {
  const names = (indices: readonly number[]): string =>
    someOf(indices.map((index) => caseName(cases, index)));
  const left = poor.slice(refits);
  const outcome =
    left.length === 0
      ? 'All were refitted exactly.'
      : `${refits > 0 ? `The worst ${refits} were refitted exactly. The other ${left.length} (${names(left)})` : 'They'} ` +
        `are flagged: their posteriors may be far from the exact ones. Set refits to ${poor.length} (--refits ${poor.length}), or raise both draws and candidates.`;
  return (
    `The importance weights collapsed for ${poor.length} of ${cases.over.size} cases (${names(poor)}): an effective ` +
    `size below ${leastSize}, a Pareto k above ${WORST_PARETO_K}, or inner chains that did not move. ${outcome}` +
    (held.length > 0
      ? ` The weights could not integrate out ${someOf(held)}: do that in the model if you can.`
      : '')
  );
}

/** For each case, the posterior of its value given everything else. */
export async function irmcmc(model: Model, options: IrmcmcOptions): Promise<IrmcmcResult> {
  const required = ['over', 'values', 'prior'];
  checkNames('irmcmc', options, [...required, 'caseProgress', ...SETTINGS, ...SAMPLE_OPTIONS], required);
  const { seed = 1, chains = 4, draws = 1000, thin = 1, workers = 1, journal, warn = console.warn } = options;
  const { plan = defaultPlan(model), backend: wanted = defaultBackend, warmup, init, anneal } = options;
  const backend =
    typeof wanted === 'string' ? await loadBackend(wanted, { warn: warn || undefined }) : wanted;
  const cases = readCases(model, options.over, options.values, options.prior);
  const term = caseTerm(cases);
  const { leftOut, over, values } = cases;

  const unknowns = ofKind(model.variables, 'sampled').map(({ name }) => name);
  const monitored = options.record ?? ofKind(model.variables, 'sampled', 'derived').map(({ name }) => name);
  const record = [...new Set([...unknowns, ...monitored])];
  const size = record.reduce((sum, name) => sum + sizeOf(model.variable(name).axes), 0);
  const sparser = Math.max(1, Math.ceil((chains * draws * size) / MOST_STORED));
  const kept = Math.ceil(draws / sparser);
  const settings = resolveSettings(options, over.size, chains * kept);
  const { weights, candidates: count, resamples, innerWarmup: burnIn, innerSteps: steps } = settings;

  const sampling = {
    plan,
    chains,
    warmup,
    draws: kept,
    thin: thin * sparser,
    init,
    anneal,
    workers,
    backend,
  };
  const names = [leftOut.name, ...monitored];
  const central = centralCase(cases);
  const base = { ...sampling, seed, journal, record: [leftOut.name, ...record], progress: options.progress };
  const samples = { ...(await sampleWithout(cases, term, central, base)), names };
  if (warn) for (const message of diagnose(samples)) warn(message);

  const weighing = { term, sources: storeDraws(cases, term, samples, count), count, values, weights };
  const ratios = centralRatios(weighing, central, seed, backend);
  const job = { ...weighing, seed, central, centralRatios: ratios, resamples, burnIn, steps };
  const results = await runCases(job, { backend, workers, journal, progress: options.caseProgress });

  const leastSize = leastEffectiveSize(weights, resamples);
  const isPoor = ({ effectiveSize, paretoK, stuck }: CaseResult): boolean =>
    effectiveSize < leastSize || paretoK > WORST_PARETO_K || stuck;
  const poor = [...results.keys()]
    .filter((index) => isPoor(results[index]))
    .sort((a, b) => results[a].effectiveSize - results[b].effectiveSize);
  const found = results.map((result): LeftOutCase => {
    const { draws, effectiveSize, paretoK } = result;
    return { draws, effectiveSize, paretoK, refitted: false, flagged: isPoor(result) };
  });

  const worst = poor.slice(0, settings.refits);
  if (warn && poor.length > 0) warn(describeCollapse(cases, poor, leastSize, worst.length, term.held));
  const refitting = { journal, kind: 'refits', pieces: worst.length, signature: worst } as const;
  const progress = (done: number): void => options.caseProgress?.(over.size + done, over.size + worst.length);
  const refits = await eachPiece({ ...refitting, progress }, async (k, within) => {
    const own = { seed: createRandom(seed, 'refit', worst[k]).integer(2 ** 32), journal: within };
    const refit = await sampleWithout(cases, term, worst[k], { ...sampling, ...own, record: [leftOut.name] });
    return { all: refit.get(leftOut.name).values, findings: warn ? diagnose(refit) : [] };
  });
  for (const [k, index] of worst.entries()) {
    const { all, findings } = refits[k];
    const draws = Array.from(values[0], (_, v) => all.filter((_, at) => at % values[0].length === v));
    found[index] = { ...found[index], draws, refitted: true, flagged: false };
    if (warn) for (const message of findings) warn(`In the refit of ${caseName(cases, index)}: ${message}`);
  }
  return { cases: found, central, samples, settings };
}
