import type { Backend, BackendName } from '../dsl/backends/backend.js';
import { defaultBackend, loadBackend } from '../dsl/backends/index.js';
import { checkNames } from '../dsl/distributions/parameters.js';
import { InputError } from '../dsl/errors.js';
import type { Environment } from '../dsl/model/draw.js';
import { type Model, named, type Point } from '../dsl/model/model.js';
import { sumOf, termsOf } from '../dsl/model/terms.js';
import { ofKind } from '../dsl/model/variable.js';
import { createRandom } from '../dsl/random/random.js';
import { anneal, type Annealing, readAnnealing } from './chains/anneal.js';
import type { Job } from './chains/chain.js';
import { execute } from './chains/execute.js';
import { collect, LOG_DENSITY, type Samples } from './chains/samples.js';
import { createStarter } from './chains/start.js';
import { diagnose } from './diagnostics/diagnose.js';
import type { Journal } from './pieces/journal.js';
import type { Execution } from './pieces/run-task.js';
import { defaultPlan } from './plan/default.js';
import { imposedBy, imposedFirst, withoutImposed } from './plan/imposed.js';
import { checkPlan, type Plan } from './plan/step.js';

export interface SampleOptions {
  /** Default: `defaultPlan(model)`. */
  plan?: Plan;
  /** Default: 1. */
  seed?: number;
  /** Default: 4. */
  chains?: number;
  /** Iterations per chain in which kernels adapt, and which are not kept. Default: 1000. */
  warmup?: number;
  /** Draws kept per chain. Default: 1000. */
  draws?: number;
  /** Iterations per kept draw. Default: 1. */
  thin?: number;
  /** Starting values of some or all unknowns, the same for every chain or by its number from 0. */
  init?: Point | ((chain: number) => Point);
  /** Before the warm-up, leads the chains through posteriors in which some data count for less. */
  anneal?: Annealing;
  /** The sampled and derived variables to keep. Default: all. */
  record?: readonly string[];
  backend?: Backend | BackendName;
  /** The most threads to use. The draws do not depend on it. Default: 1. */
  workers?: number;
  /** Given by the command line, which keeps checkpoints in it. */
  journal?: Journal;
  /** Told how many iterations of all chains are done. */
  progress?(done: number, total: number): void;
  /** Hears what the diagnostics find wrong. Default: `console.warn`. With `false` they are not computed. */
  warn?: ((message: string) => void) | false;
}

export const SAMPLE_OPTIONS = [
  'plan',
  'seed',
  'chains',
  'warmup',
  'draws',
  'thin',
  'init',
  'anneal',
  'record',
  'backend',
  'workers',
  'journal',
  'progress',
  'warn',
];

function checkCounts(counts: Record<string, number>, least: number): void {
  for (const [name, value] of Object.entries(counts)) {
    if (Number.isSafeInteger(value) && value >= least) continue;
    throw new InputError(`'${name}' is ${value}, but must be a whole number of ${least} or more.`);
  }
}

/** Found in float64 whatever the back end, since Gibbs steps are checked at them. */
export function findStarts(
  model: Model,
  plan: Plan,
  chains: number,
  seed: number,
  init: SampleOptions['init'] = {},
): Environment[] {
  const starter = createStarter(model, defaultBackend, imposedBy(plan));
  try {
    return Array.from({ length: chains }, (_, chain) => {
      const random = createRandom(seed, 'start', chain);
      const given = typeof init === 'function' ? init(chain) : init;
      const imposed = plan.map((step) => step.impose?.(model, random));
      return starter.find(random, Object.assign({}, given, ...imposed) as Point);
    });
  } finally {
    starter.dispose();
  }
}

function recording(
  model: Model,
  plan: Plan,
  record: SampleOptions['record'],
): Pick<Job, 'kept' | 'computed' | 'witness'> {
  const all = ofKind(model.variables, 'sampled', 'derived');
  const chosen = record?.map((name) => named('sampled or derived variable', all, name)) ?? all;
  const terms = termsOf(
    model.variables,
    ofKind(all, 'sampled').map(({ name }) => name),
  );
  return {
    kept: ofKind(chosen, 'sampled').map(({ name }) => name),
    computed: {
      ...Object.fromEntries(ofKind(chosen, 'derived').map(({ name, value }) => [name, value])),
      [LOG_DENSITY]: sumOf(withoutImposed(terms, imposedBy(plan)).map(({ logDensity }) => logDensity.sum())),
    },
    witness: LOG_DENSITY,
  };
}

/** Draws from a model's posterior. */
export async function sample(model: Model, options: SampleOptions = {}): Promise<Samples> {
  if (!Array.isArray(model?.variables)) {
    throw new InputError(
      'sample needs a model with its data. Call the declaration first, as in sample(myModel(data)).',
    );
  }
  checkNames('sample', options, SAMPLE_OPTIONS);
  const { seed = 1, chains = 4, warmup = 1000, draws = 1000, thin = 1, workers = 1, progress } = options;
  const { plan = defaultPlan(model), backend: wanted = defaultBackend, warn = console.warn } = options;
  checkCounts({ seed, warmup }, 0);
  checkCounts({ chains, draws, thin, workers }, 1);
  checkPlan(model, plan);
  const backend =
    typeof wanted === 'string' ? await loadBackend(wanted, { warn: warn || undefined }) : wanted;

  const annealing = options.anneal && readAnnealing(model, options.anneal, plan);
  let starts: readonly Environment[] = findStarts(model, plan, chains, seed, options.init);
  const alone = plan.filter(({ impose }) => !impose).length === 1;
  const moves = imposedFirst(plan).flatMap((step) => step.prepare(model, starts, alone));
  const recorded = recording(model, plan, options.record);
  const annealed = annealing ? chains * annealing.stages * annealing.iterations : 0;
  const executionFrom = (before: number): Execution => ({
    backend,
    workers,
    journal: options.journal,
    progress: progress && ((done) => progress(before + done, annealed + chains * (warmup + draws * thin))),
  });
  if (annealing) starts = await anneal(model, { starts, seed }, annealing, executionFrom(0));
  const job = { moves, starts, ...recorded, seed, warmup, draws, thin };
  const samples = collect(model, plan, job, await execute(job, executionFrom(annealed)));
  if (warn) for (const message of diagnose(samples)) warn(message);
  return samples;
}
