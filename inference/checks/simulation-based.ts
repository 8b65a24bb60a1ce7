// Simulation-based calibration (Talts et al. 2018). If a truth comes from the prior and data from the truth, its rank
// among draws from the right posterior is uniform. The log density is ranked too, since the parameters alone would
// pass a sampler that ignores the data (Modrák et al. 2023).
import { loadBackend } from '../../dsl/backends/index.js';
import { checkNames } from '../../dsl/distributions/parameters.js';
import { InputError, ModelError } from '../../dsl/errors.js';
import { elementName, sizeOf } from '../../dsl/graph/axis.js';
import { type Model, named } from '../../dsl/model/model.js';
import { simulator } from '../../dsl/model/simulate.js';
import { ofKind } from '../../dsl/model/variable.js';
import { createRandom } from '../../dsl/random/random.js';
import { LOG_DENSITY } from '../chains/samples.js';
import { imposedBy } from '../plan/imposed.js';
import { eachPiece } from '../pieces/each-piece.js';
import { checkPlan, type Plan } from '../plan/step.js';
import { sample, SAMPLE_OPTIONS, type SampleOptions } from '../sample.js';
import { withoutGenerator } from './prior.js';
import { drawWorld, RANKED_DRAWS, rankTruth } from './replicate.js';
import { uniformityTest } from './uniformity.js';

/** As for `sample`, but by default one chain has 500 iterations of warm-up and 500 draws. */
export interface SimulationCheckOptions extends Omit<SampleOptions, 'plan' | 'record' | 'progress' | 'warn'> {
  /** Or a function that gives it for each replicate's model. Default: `defaultPlan`. */
  plan?: Plan | ((model: Model) => Plan);
  /** The sampled and derived variables to rank. Default: the sampled ones. */
  record?: readonly string[];
  /** The number of simulated data sets. Default: 200. */
  replicates?: number;
  /** Told how many replicates are done. */
  progress?(done: number, total: number): void;
}

export interface RankedQuantity {
  /** An element of a variable, or `lp__` for the joint log density. */
  readonly name: string;
  /** For each replicate: how many of the ranked draws lie below the truth. */
  readonly ranks: readonly number[];
  /** The chance that uniform ranks stray as far. */
  readonly p: number;
  /** `p` times the number of quantities, up to 1. */
  readonly adjustedP: number;
}

export interface SimulationCheck {
  /** Whether every adjusted p-value is 0.01 or more. */
  readonly passed: boolean;
  /** In words, with the likely cause of a failure. */
  readonly verdict: string;
  readonly quantities: readonly RankedQuantity[];
  /** Ranks run from 0 to this. */
  readonly rankedDraws: number;
  /** The replicates whose draws were still correlated after further thinning. */
  readonly slowReplicates: number;
}

const LEVEL = 0.01;
const FEWEST_REPLICATES = 20;
const MOST_NAMED = 3;
/** More slow replicates than this share can fail a right sampler. */
const SLOW_SHARE = 0.05;

/** Why no ranks can be had for this model and plan; nothing if they can. */
export function obstacleToRanks(model: Model, plan: Plan = []): string | undefined {
  const [[imposed], [blocked]] = [imposedBy(plan), withoutGenerator(model)];
  if (imposed !== undefined)
    return `the plan cuts '${imposed}', so its draws are not from this model's posterior`;
  if (blocked === undefined) return undefined;
  return model.variable(blocked).kind === 'factor'
    ? `data cannot be simulated from the factor '${blocked}'. Write it with m.observe`
    : `'${blocked}' cannot be drawn. Give it a proper distribution that has a generator`;
}

/** From whichever of the ranks' mean and spread is further from that of uniform ones. */
function symptomOf({ ranks }: RankedQuantity): string {
  const centred = ranks.map((rank) => (rank - RANKED_DRAWS / 2) / (RANKED_DRAWS + 1));
  const meanOf = (values: number[]): number => values.reduce((sum, x) => sum + x, 0) / values.length;
  const shift = meanOf(centred) * Math.sqrt(12);
  const spread = (meanOf(centred.map((x) => x * x)) - 1 / 12) * Math.sqrt(180);
  if (Math.abs(shift) > Math.abs(spread) / 2) return shift > 0 ? 'too low' : 'too high';
  return spread > 0 ? 'too narrow' : 'too wide';
}

function verdictOf(quantities: readonly RankedQuantity[], slow: number): string {
  const { length: replicates } = quantities[0].ranks;
  const sorted = quantities.toSorted((a, b) => a.p - b.p);
  const failed = sorted.filter(({ adjustedP }) => adjustedP < LEVEL);
  const shown = ({ adjustedP }: RankedQuantity): string => `adjusted p = ${Number(adjustedP.toPrecision(2))}`;
  const isSlow = slow > SLOW_SHARE * replicates;
  const mixing = `The chains mixed slowly in ${slow} of ${replicates} replicates`;
  if (failed.length === 0) {
    const passed = `Passed: in ${replicates} replicates, the ranks of all ${quantities.length} quantities are consistent with uniform ones (least ${shown(sorted[0])}).`;
    return isSlow ? `${passed} ${mixing}.` : passed;
  }
  const symptoms = failed
    .slice(0, MOST_NAMED)
    .map((each) => `${each.name} are ${symptomOf(each)} (${shown(each)})`);
  const cause = isSlow
    ? `${mixing}, which alone can cause this. Run them longer, or change the plan.`
    : "Either the sampler misses part of the posterior, or a distribution's generator disagrees with its density.";
  return `Failed: the ranks of ${failed.length} of ${quantities.length} quantities are not uniform. The draws of ${symptoms.join('; of ')}. ${cause}`;
}

function checkRequest(
  model: Model,
  options: SimulationCheckOptions,
  replicates: number,
  draws: number,
): void {
  if (!Array.isArray(model?.variables)) {
    throw new InputError(
      'checkBySimulation needs a model with its data. Call the declaration first, as in checkBySimulation(myModel(data)).',
    );
  }
  checkNames('checkBySimulation', options, [
    ...SAMPLE_OPTIONS.filter((name) => name !== 'warn'),
    'replicates',
  ]);
  if (!Number.isSafeInteger(replicates) || replicates < FEWEST_REPLICATES)
    throw new InputError(
      `'replicates' is ${replicates}, but must be a whole number of ${FEWEST_REPLICATES} or more.`,
    );
  if (draws < RANKED_DRAWS)
    throw new InputError(
      `A truth is ranked among ${RANKED_DRAWS} draws, but the chains give ${draws}. Ask for more draws.`,
    );
}

/** Tests whether a plan draws from the model's posterior, on data that are simulated from the model. */
export async function checkBySimulation(
  model: Model,
  options: SimulationCheckOptions = {},
): Promise<SimulationCheck> {
  const { replicates = 200, seed = 1, chains = 1, warmup = 500, draws = 500, thin = 1, ...rest } = options;
  const { plan: wanted, record: chosen, progress, backend: given, journal, ...passedOn } = rest;
  checkRequest(model, options, replicates, chains * draws);
  const planOf = (each: Model): Plan | undefined => (typeof wanted === 'function' ? wanted(each) : wanted);
  const plan = planOf(model);
  if (plan) checkPlan(model, plan);
  const obstacle = obstacleToRanks(model, plan);
  if (obstacle) throw new ModelError(`Simulation-based calibration is not possible: ${obstacle}.`);

  const candidates = ofKind(model.variables, 'sampled', 'derived');
  chosen?.forEach((name) => named('sampled or derived variable', candidates, name));
  const ranked = candidates.filter(({ name, kind }) => chosen?.includes(name) ?? kind === 'sampled');
  const backend = typeof given === 'string' ? await loadBackend(given) : given;
  const common = { ...passedOn, chains, warmup, draws, backend, record: ranked.map(({ name }) => name) };

  const source = simulator(model.variables, {});
  const batch = { kind: 'replicates', pieces: replicates, journal, progress } as const;
  const results = await eachPiece(batch, async (index, within) => {
    try {
      const random = createRandom(seed, 'simulation check', index);
      const world = drawWorld(model, source, random);
      const own = {
        ...common,
        plan: planOf(world.model),
        seed: random.integer(2 ** 31),
        journal: within,
        warn: false as const,
      };
      return await rankTruth(world, (more) => sample(world.model, { ...own, thin: thin * more }), random);
    } catch (error) {
      if (error instanceof ModelError) error.message = `On simulated data set ${index + 1}: ${error.message}`;
      throw error;
    }
  }).finally(() => source.dispose());

  const names = ranked.flatMap(({ name, axes }) =>
    Array.from({ length: sizeOf(axes) }, (_, i) => elementName(name, axes, i)),
  );
  const test = uniformityTest(replicates, RANKED_DRAWS);
  const quantities = [...names, LOG_DENSITY].map((name, q, all) => {
    const ranks = results.map((result) => result.ranks[q]);
    const p = test(ranks);
    return { name, ranks, p, adjustedP: Math.min(1, p * all.length) };
  });
  const slowReplicates = results.filter(({ slow }) => slow).length;
  return {
    passed: quantities.every(({ adjustedP }) => adjustedP >= LEVEL),
    verdict: verdictOf(quantities, slowReplicates),
    quantities,
    rankedDraws: RANKED_DRAWS,
    slowReplicates,
  };
}
