// Several plans on one posterior, each with the same CPU time, over several seeds.
import { defaultBackend, loadBackend } from '../../dsl/backends/index.js';
import { checkNames } from '../../dsl/distributions/parameters.js';
import { InputError } from '../../dsl/errors.js';
import { sizeOf } from '../../dsl/graph/axis.js';
import type { Model } from '../../dsl/model/model.js';
import { createRandom } from '../../dsl/random/random.js';
import { shown } from '../diagnostics/wording.js';
import type { SampleOptions } from '../sample.js';
import { affordable, correct, pilot, type Terms } from './budget.js';
import {
  checkContenders,
  checkWhole,
  type Contender,
  enter,
  type Entrant,
  sharedVariables,
} from './contender.js';
import { type Entry, type SamplerComparison, standingsOf } from './standings.js';
import { timeRun, trialOf } from './trial.js';
import { keepsTo, warningsOf } from './warnings.js';

export interface CompareSamplersOptions extends Pick<SampleOptions, 'seed' | 'chains' | 'backend'> {
  /** CPU time for each run, with all its chains. Default: 10. */
  seconds?: number;
  /** Runs of each plan. Default: 3. */
  seeds?: number;
  /** Per chain. Default: half of the iterations that the budget buys. */
  warmup?: number;
  /** The most draws to keep per chain; longer runs are thinned. Default: what fits in 32 MB, and at least 1000. */
  draws?: number;
  /** The variables to compare. Default: all that every contender's model samples or derives. */
  record?: readonly string[];
  /** Gives CPU seconds since any fixed moment. Default: the process's own. */
  clock?(): number;
  /** Told how many runs are done, with the share of the current one. */
  progress?(done: number, total: number): void;
  /** Hears what may make the comparison mislead. Default: `console.warn`. */
  warn?(message: string): void;
}

const OPTIONS = [
  'seconds',
  'seeds',
  'seed',
  'chains',
  'warmup',
  'draws',
  'record',
  'backend',
  'clock',
  'progress',
  'warn',
];
const MOST_VALUES = 4e6;
/** About what a draw holds besides its quantities: the log density and the kernels' statistics. */
const STATISTICS = 10;
const ENOUGH_DRAWS = 1000;
const CORRECTIONS = 2;

function processClock(): number {
  const usage = globalThis.process?.cpuUsage?.();
  if (!usage) throw new InputError("The CPU time cannot be read here. Give a 'clock' that returns seconds.");
  return (usage.user + usage.system) / 1e6;
}

async function termsOf(entrants: readonly Entrant[], options: CompareSamplersOptions): Promise<Terms> {
  const { seconds = 10, chains = 4, warmup, backend = defaultBackend, clock = processClock } = options;
  if (!(Number.isFinite(seconds) && seconds > 0))
    throw new InputError(`'seconds' is ${seconds}, but must be a positive number.`);
  checkWhole("'chains'", chains, 1);
  checkWhole("'warmup'", warmup ?? 0, 0);
  const variables = sharedVariables(entrants, options.record);
  const width = variables.reduce((sum, { axes }) => sum + sizeOf(axes), STATISTICS);
  const { draws = Math.max(ENOUGH_DRAWS, Math.floor(MOST_VALUES / (chains * width))), warn = console.warn } =
    options;
  checkWhole("'draws'", draws, 1);
  return {
    seconds,
    chains,
    warmup,
    mostDraws: draws,
    record: variables.map(({ name }) => name),
    backend: typeof backend === 'string' ? await loadBackend(backend, { warn }) : backend,
    clock,
  };
}

/** Chooses the length and makes the first run. One that misses the budget serves as a further pilot. */
async function begin(
  entrant: Entrant,
  terms: Terms,
  seed: number,
  advance: (share: number) => void,
): Promise<Entry> {
  const { name, plan } = entrant;
  const begun = terms.clock();
  const cost = entrant.length ? undefined : await pilot(entrant, terms, seed);
  if (cost && cost.fixed >= terms.seconds) {
    const reason = `Compiling, annealing and the start of warm-up take about ${shown(cost.fixed)} CPU seconds, which is over the budget. Give it more.`;
    return { name, plan, reason, pilotSeconds: terms.clock() - begun, trials: [] };
  }
  let length = entrant.length ?? affordable(cost!, entrant, terms);
  let pilotSeconds = cost ? terms.clock() - begun : 0;
  let run = await timeRun(entrant, length, terms, seed, advance);
  // NUTS gets cheaper as its warm-up gets longer, so one correction can still fall short.
  for (let again = 0; cost && again < CORRECTIONS && !keepsTo(terms.seconds, run.cpuSeconds); again++) {
    const better = affordable(correct(cost, length, run.cpuSeconds), entrant, terms);
    if (better.draws === length.draws && better.thin === length.thin) break;
    [length, pilotSeconds] = [better, pilotSeconds + run.cpuSeconds];
    run = await timeRun(entrant, length, terms, seed, advance);
  }
  return { name, plan, length, pilotSeconds, trials: [trialOf(run)] };
}

/** Runs each contender over several seeds, in this thread. One that cannot run is reported, and the others go on. */
export async function compareSamplers(
  model: Model,
  contenders: readonly Contender[],
  options: CompareSamplersOptions = {},
): Promise<SamplerComparison> {
  if (!Array.isArray(model?.variables)) {
    throw new InputError(
      'compareSamplers needs a model with its data. Call the declaration first, as in myModel(data).',
    );
  }
  checkNames('compareSamplers', options, OPTIONS);
  checkContenders(contenders);
  const { seed = 1, seeds = 3, progress, warn = console.warn } = options;
  checkWhole("'seed'", seed, 0);
  checkWhole("'seeds'", seeds, 1);

  const entries = new Map(
    contenders.map(({ name }): [string, Entry] => [name, { name, pilotSeconds: 0, trials: [] }]),
  );
  function withdraw(name: string, error: unknown): void {
    if (!(error instanceof InputError)) throw error;
    entries.set(name, { ...entries.get(name)!, reason: error.message, trials: [] });
  }
  function requireAny(): void {
    const reasons = [...entries.values()].flatMap(({ name, reason }) =>
      reason ? `  ${name}: ${reason}` : [],
    );
    if (reasons.length === entries.size) throw new InputError(['No plan can run.', ...reasons].join('\n'));
  }
  const entrants: Entrant[] = [];
  for (const contender of contenders) {
    try {
      entrants.push(enter(contender, model));
    } catch (error) {
      withdraw(contender.name, error);
    }
  }
  requireAny();
  const terms = await termsOf(entrants, options);

  // Seed by seed, so that a change in the machine's load falls on all plans.
  const total = seeds * entrants.length;
  for (let done = 0; done < total; done++) {
    const [entrant, index] = [entrants[done % entrants.length], Math.floor(done / entrants.length)];
    const entry = entries.get(entrant.name)!;
    if (entry.reason) continue;
    const own = createRandom(seed, 'compare', entrant.name, index).integer(2 ** 31);
    const advance = (share: number): void => progress?.(done + share, total);
    try {
      if (entry.length) {
        const trial = trialOf(await timeRun(entrant, entry.length, terms, own, advance));
        entries.set(entrant.name, { ...entry, trials: [...entry.trials, trial] });
      } else entries.set(entrant.name, await begin(entrant, terms, own, advance));
    } catch (error) {
      withdraw(entrant.name, error);
    }
  }
  progress?.(total, total);
  requireAny();

  const comparison = standingsOf([...entries.values()]);
  const budgeted = entrants.flatMap(({ name, length }) => (length ? [] : name));
  for (const message of warningsOf(comparison, terms, budgeted)) warn(message);
  return comparison;
}
