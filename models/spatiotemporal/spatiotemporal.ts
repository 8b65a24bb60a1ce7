// Holmström, Ilvonen, Seppä & Veski (2015): Bummer's responses, with cores that are linked in time and in space.
import { InputError } from '../../dsl/index.js';
import { type Samples, summaryTable } from '../../inference/index.js';
import { keepOccurring } from '../abundances.js';
import { responsesModel, sampleResponses, trainingModel } from '../bummer/bummer.js';
import { measureVariable, prepareCounts, responseOptions, responsePriors } from '../bummer/options.js';
import { calibration, type CorePredictions, type DatedCore, type Table } from '../calibration.js';
import { qualifySummary } from '../cores/labels.js';
import type { Posterior } from '../posterior.js';
import { changesOf } from '../variant.js';
import { HOLMSTROM_PRESET, spatiotemporalOptions } from './options.js';
import { pose, type Posed } from './pose.js';
import type { Solution } from './problem.js';
import { solve } from './solve.js';

type Solved = Posed & Solution;

/** Samples that share an age share their draws. */
function resultsOf(
  { name, samples, ages }: DatedCore,
  runs: readonly Solved[],
): CorePredictions['cores'][number] {
  const run = runs.find(({ problem }) => problem.cores.some((core) => core.name === name))!;
  const index = run.problem.cores.findIndex((core) => core.name === name);
  const paths = { ages: run.ages, values: run.paths[index] };
  const used = new Set(run.problem.cores[index].samples);
  const { length } = paths.ages;
  const posteriors = samples.map((sample, s): Posterior | undefined => {
    if (!used.has(sample)) return undefined;
    const date = paths.ages.indexOf(ages[s]);
    const draws = new Float64Array(paths.values.length / length);
    return { kind: 'draws', draws: draws.map((_, draw) => paths.values[draw * length + date]) };
  });
  return { posteriors, paths };
}

function summaries(runs: readonly Solved[], fitted: Samples | undefined): Table[] {
  const own = runs.map(({ samples, problem }) =>
    runs.length > 1 ? qualifySummary(summaryTable(samples), problem.cores[0].name) : summaryTable(samples),
  );
  return fitted ? [summaryTable(fitted), ...own] : own;
}

const figuresOf = (runs: readonly Posed[]): Posed['figures'] =>
  Object.fromEntries(
    runs.flatMap(({ figures, problem }) =>
      Object.entries(figures).map(([key, value]) => [
        runs.length > 1 ? `${key}[${problem.cores[0].name}]` : key,
        value,
      ]),
    ),
  );

export const spatiotemporal = calibration({
  name: 'spatiotemporal',
  description: "Bummer's responses for dated cores that are linked in time and space (Holmström et al. 2015)",
  options: spatiotemporalOptions,
  presets: { holmstrom: HOLMSTROM_PRESET },
  coreOptions: Object.keys(spatiotemporalOptions).filter(
    (name) => name === 'coreTaxa' || !(name in responseOptions),
  ),
  runsChains: true,
  usesAges: true,
  transformable: true,
  prepare: prepareCounts,
  generate: async ([given], options, context) =>
    trainingModel(given, options, await changesOf(options, context)),

  // Nothing is sampled until the cores are known, so that a fault in them costs no time.
  fit(given, options, context) {
    const training = keepOccurring(given);
    const priors = responsePriors(training, options);
    let fitted: Samples | undefined;

    return {
      summary: { optimumSd: priors.optimumSd, toleranceScale: priors.toleranceScale },
      async complete() {
        const { model } = trainingModel(given, options, await changesOf(options, context));
        fitted ??= await sampleResponses(model, options, context);
      },
      async reconstructCores(cores) {
        const { coupling, runs } = pose(training, cores, options, context);
        // The paths are completed from the field's own prior, so a variant may change only what the training set has.
        const changes = await changesOf(options, context);
        const alone = responsesModel({ training, priors, prior: measureVariable(training) }, changes);
        const learnt = alone.variables.flatMap(({ kind, name }) => (kind === 'sampled' ? [name] : []));
        if (options.feedback === 'cut') fitted ??= await sampleResponses(alone, options, context);
        const solved: Solved[] = [];
        for (const run of runs)
          solved.push({
            ...run,
            ...(await solve({ ...run.problem, fitted, variant: { changes, learnt } }, run.context)),
          });
        return {
          cores: cores.map((core) => resultsOf(core, solved)),
          summary: { coupling, ...figuresOf(runs) },
          tables: () => summaries(solved, fitted),
        };
      },
      reconstruct() {
        throw new InputError(
          'The model spatiotemporal needs dated cores. Give them to reconstructCores, or use the model bummer, ' +
            'which has the same responses and takes each sample alone.',
        );
      },
      leaveOneOut() {
        throw new InputError(
          'The model spatiotemporal cannot be validated on a training set, whose sites form no series in time. ' +
            'Validate the model bummer, which has the same responses and the same options for them.',
        );
      },
    };
  },
});
