// From the user's cores and options to the runs that answer them.
import { InputError } from '../../dsl/index.js';
import { alignTaxa, keepOccurring } from '../abundances.js';
import { measureVariable, responsePriors } from '../bummer/options.js';
import type { Context, DatedCore, TrainingSet } from '../calibration.js';
import { holdsTaxa } from '../checks.js';
import { aboutCore } from '../cores/context.js';
import { rangeOf } from '../statistics.js';
import { listNames, rounded } from '../wording.js';
import { kappaPrior } from './kappa.js';
import type { Coupling, SpatiotemporalOptions } from './options.js';
import type { Core, Problem } from './problem.js';
import { type Space, spatialObstacle, spatialSpace, unrelatedSpace } from './space.js';

export interface Posed {
  readonly problem: Problem;
  readonly figures: Space['figures'];
  /** Its messages name the core, if that is run alone among others. */
  readonly context: Context;
}

/** In years BP. A record that ends before this has little to do with the modern value. */
const RECENT = 1000;

/** Puts the options `modern` and `place` into the one core that they describe. */
function withSite(
  cores: readonly DatedCore[],
  { modern, place }: SpatiotemporalOptions,
): readonly DatedCore[] {
  if (modern === undefined && !place) return cores;
  if (cores.length > 1) {
    throw new InputError(
      `The options modern and place describe a single core, and there are ${cores.length}. Give each its own in the table of cores.`,
    );
  }
  return cores.map((core) => ({
    ...core,
    modern: modern ?? core.modern,
    place: place ? { lat: place[0], lon: place[1] } : core.place,
  }));
}

/** The samples that hold a taxon of the training set, on the taxa that the core's Dirichlet runs over. */
function usableCore(core: DatedCore, taxa: readonly string[], { coreTaxa }: SpatiotemporalOptions): Core {
  const rows = alignTaxa(core, taxa);
  const kept = <T>(values: readonly T[]): T[] => values.filter((_, sample) => holdsTaxa(rows[sample]));
  const samples = kept(core.samples);
  const usable = { ...core, samples, labels: samples, ages: kept(core.ages), taxa, rows: kept(rows) };
  return coreTaxa === 'all' ? usable : keepOccurring(usable);
}

function chooseCoupling(training: TrainingSet, cores: readonly Core[], context: Context): Coupling {
  if (cores.length === 1) return 'independent';
  const obstacle = spatialObstacle(training, cores);
  if (obstacle) context.note(`The coupling is shared, because spatial needs ${obstacle}.`);
  return obstacle ? 'shared' : 'spatial';
}

function unionChronology(cores: readonly Core[]): number[] {
  const chronology = [...new Set(cores.flatMap(({ ages }) => ages))].sort((a, b) => a - b);
  if (chronology.length > 1) return chronology;
  throw new InputError(
    `The usable samples of ${listNames(cores.map(({ name }) => name))} are all of age ${chronology[0]}. ` +
      'A model of time needs two ages or more: correct them, or use the model bummer.',
  );
}

function warnOfModernValues(training: TrainingSet, cores: readonly Core[], context: Context): void {
  const [low, high] = rangeOf(training.environment);
  for (const { name, modern } of cores) {
    if (modern === undefined || Math.abs(modern - (low + high) / 2) <= high - low) continue;
    context.warn(
      `The modern value of '${name}', ${rounded(modern)}, is far outside the training range of ${training.variable} ` +
        `(${rounded(low)} to ${rounded(high)}). Check its units.`,
    );
  }
}

/** One run for all cores, or one for each if they are independent. Every taxon must occur in the training set. */
export function pose(
  training: TrainingSet,
  given: readonly DatedCore[],
  options: SpatiotemporalOptions,
  context: Context,
): { coupling: Coupling; runs: Posed[] } {
  const all = withSite(given, options).map((core) => usableCore(core, training.taxa, options));
  const coupling = options.coupling === 'auto' ? chooseCoupling(training, all, context) : options.coupling;
  const [, sd] = measureVariable(training);
  const responses = responsePriors(training, options);
  const { steps, plan } = options;
  warnOfModernValues(training, all, context);

  function poseRun(cores: readonly Core[], context: Context): Posed {
    const chronology = unionChronology(cores);
    const settle = coupling === 'spatial' ? spatialSpace : unrelatedSpace;
    const { space, means, variance, figures } = settle(training, cores, options, context);
    if (chronology[0] > RECENT && Math.sqrt(variance) < sd) {
      context.warn(
        `The youngest sample dates from ${rounded(chronology[0])} years BP, but its prior is today's value with sd ` +
          `${rounded(Math.sqrt(variance))}. If the climate differed then, give the value of that time as the modern ` +
          'one, or raise startSd with a coupling other than spatial.',
      );
    }
    const kappa = kappaPrior({ coupling, chronology, variance, sd }, options, context);
    return {
      problem: { training, responses, cores, means, space, steps, kappa, plan },
      figures: { dates: chronology.length, kappaShape: kappa.shape, kappaScale: kappa.scale, ...figures },
      context,
    };
  }
  const apart = coupling === 'independent' && all.length > 1;
  const runs = apart
    ? all.map((core) => poseRun([core], aboutCore(context, core.name)))
    : [poseRun(all, context)];
  return { coupling, runs };
}
