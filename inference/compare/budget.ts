// How long a plan's chains may be, for a given CPU time.
import type { Backend } from '../../dsl/backends/backend.js';
import { InputError } from '../../dsl/errors.js';
import type { Point } from '../../dsl/model/model.js';
import { ofKind } from '../../dsl/model/variable.js';
import { readAnnealing } from '../chains/anneal.js';
import { sample } from '../sample.js';
import type { Entrant, RunLength } from './contender.js';

/** What all runs of a comparison have in common. */
export interface Terms {
  /** For one run, with all its chains. */
  readonly seconds: number;
  readonly chains: number;
  /** If it is not given, half of the iterations. */
  readonly warmup?: number;
  /** Per chain. Longer runs are thinned. */
  readonly mostDraws: number;
  readonly record: readonly string[];
  readonly backend: Backend;
  /** CPU seconds since any fixed moment. */
  clock(): number;
}

/** In seconds, for a run with all its chains. */
export interface Cost {
  /** Whatever the length: compiling, starts, annealing, and what early warm-up takes beyond the later pace. */
  readonly fixed: number;
  readonly perIteration: number;
}

/** Iterations after warm-up, in the first pilot and in the shortest run. */
const FEWEST = 8;
/** Pilots grow until one takes this share of the budget. */
const PILOT_SHARE = 0.05;
const MOST_GROWTH = 8;
/** No clock fails to notice this many iterations. */
const NOTICED = 30_000;

/** The longest run within so many iterations. */
function lengthOf(iterations: number, { thin: unit = 1 }: Entrant, terms: Terms): RunLength {
  const after = Math.max(FEWEST, terms.warmup === undefined ? iterations / 2 : iterations - terms.warmup);
  const thin = unit * Math.ceil(Math.floor(after) / unit / terms.mostDraws);
  const draws = Math.max(1, Math.floor(after / thin));
  return { warmup: terms.warmup ?? draws * thin, draws, thin };
}

const iterationsIn = ({ warmup, draws, thin }: RunLength): number => warmup + draws * thin;

export const affordable = ({ fixed, perIteration }: Cost, entrant: Entrant, terms: Terms): RunLength =>
  lengthOf((terms.seconds - fixed) / perIteration, entrant, terms);

/** The pace that a whole run has shown. */
export function correct({ fixed }: Cost, length: RunLength, seconds: number): Cost {
  const kept = Math.min(fixed, 0.9 * seconds);
  return { fixed: kept, perIteration: (seconds - kept) / iterationsIn(length) };
}

/** Anneals one chain. Gives where it ends, and what that costs for all chains, which share each stage's compiling. */
async function timeAnnealing(
  { model, plan, init, anneal }: Entrant,
  { chains, backend, clock }: Terms,
  seed: number,
): Promise<{ init: Entrant['init']; seconds: number }> {
  if (!anneal) return { init, seconds: 0 };
  const { stages, iterations } = readAnnealing(model, anneal, plan);
  const record = ofKind(model.variables, 'sampled').map(({ name }) => name);
  let [last, seconds] = [clock(), 0];
  function progress(done: number): void {
    if (done > stages * iterations) return;
    const now = clock();
    seconds += (now - last) * ((done - 1) % iterations === 0 ? 1 : chains);
    last = now;
  }
  const length = { chains: 1, warmup: 0, draws: 1 };
  const ended = await sample(model, {
    plan,
    init,
    anneal,
    ...length,
    seed,
    record,
    backend,
    progress,
    warn: false,
  });
  const point: Point = Object.fromEntries(record.map((name) => [name, ended.get(name).values]));
  return { init: point, seconds };
}

/** Times single chains of growing length. */
export async function pilot(entrant: Entrant, terms: Terms, seed: number): Promise<Cost> {
  const { model, plan } = entrant;
  const { chains, record, backend, clock } = terms;
  const { init, seconds: annealing } = await timeAnnealing(entrant, terms, seed);
  const wanted = PILOT_SHARE * terms.seconds;
  for (let iterations = 2 * FEWEST; ;) {
    const length = lengthOf(iterations, entrant, { ...terms, warmup: undefined });
    const total = iterationsIn(length);
    const marks = [clock()];
    function progress(done: number): void {
      for (const mark of [1, length.warmup, total]) if (done === mark) marks.push(clock());
    }
    await sample(model, { plan, init, ...length, chains: 1, seed, record, backend, progress, warn: false });
    const [begun, compiled, warm, ended] = marks;
    const spent = ended - compiled;
    if (spent >= wanted && ended > warm) {
      const pace = Math.min((ended - warm) / (total - length.warmup), spent / (total - 1));
      const early = spent - pace * (total - 1);
      return { fixed: annealing + compiled - begun + chains * early, perIteration: chains * pace };
    }
    if (!(spent > 0) && total > NOTICED)
      throw new InputError("The 'clock' stands still. Give a function that returns the CPU time in seconds.");
    iterations =
      total * (spent > 0 ? Math.max(2, Math.min(MOST_GROWTH, (1.3 * wanted) / spent)) : MOST_GROWTH);
  }
}
