// New data from a calibration's own model, with parameters from its prior or from its fit to a training set.
import type { z } from 'zod';
import { createRandom, InputError, type Model, type Point, type Random } from '../../dsl/index.js';
import { caseSimulator, diagnose, enumerate, oneDraw } from '../../inference/index.js';
import type { Calibration, Context, GenerativeModel, TrainingSet } from '../calibration.js';
import { runChains } from '../chains.js';
import { startJointRun } from '../joint-run.js';
import type { RunSettings } from '../run.js';
import { rangeOf } from '../statistics.js';
import { type Community, drawSets, type Simulation } from './community.js';
import { checkLayout, type Layout } from './layout.js';

export interface SimulationSettings<Shape extends z.ZodRawShape = z.ZodRawShape>
  extends Layout, Omit<RunSettings<Shape>, 'onTable'> {
  /** Where the true parameters come from: one draw of the posterior, or of the prior. Default: fit. */
  readonly from?: 'fit' | 'prior';
  /** With the prior: parameters to hold at these values, in the model's units. */
  readonly given?: Point;
  /** The individuals counted in each sample. Default: the totals of the training sites, in turn. */
  readonly count?: number;
}

function checkRequest(
  { name, generate, declare, fitJointly }: Pick<Calibration, 'name'> & Record<string, unknown>,
  variables: readonly string[],
  { from = 'fit', given = {}, count }: Omit<SimulationSettings, 'options'>,
): void {
  if (!generate && !declare) {
    throw new InputError(
      `${name} has no model of how assemblages arise, so nothing can be simulated from it. Simulate from bumper, bummer, ` +
        `zim-dp or a design, and apply ${name} to the result. A calibration of your own needs a 'generate' or a 'declare'.`,
    );
  }
  if (variables.length > 1 && !fitJointly) {
    throw new InputError(
      `${name} models one variable at a time, so it cannot simulate a response to ${variables.join(' and ')}. Give one variable.`,
    );
  }
  if (from !== 'fit' && from !== 'prior') throw new InputError(`'from' is '${from}'. Choose fit or prior.`);
  if (from === 'fit' && Object.keys(given).length > 0) {
    throw new InputError(
      'Given values cannot be mixed with a draw from the fit. Simulate from the prior, or leave them out.',
    );
  }
  if (count !== undefined && !(Number.isSafeInteger(count) && count >= 1)) {
    throw new InputError(`'count' is ${count}. Give a whole number of 1 or more.`);
  }
}

/** The observed variable on the sites and on an axis of the training set's taxa. */
function findAssemblages(
  name: string,
  model: Model,
  over: string,
  { taxa }: TrainingSet,
): { observed: string; taxa: readonly string[] } {
  for (const { kind, name: observed, axes } of model.variables) {
    const labels = axes.find((axis) => axis.name !== over)?.labels;
    const onSites = kind === 'observed' && axes.length === 2 && axes.some((axis) => axis.name === over);
    if (onSites && labels?.every((label) => taxa.includes(label))) return { observed, taxa: labels };
  }
  throw new InputError(
    `${name} observes nothing on '${over}' and an axis of taxa, so it cannot simulate assemblages. Label that axis with the taxa's names.`,
  );
}

/** Exactly if every unknown has a finite list of values and there is no plan, and otherwise by chains. */
async function drawFromFit(
  declared: GenerativeModel,
  names: readonly string[],
  random: Random,
  context: Context,
): Promise<Point> {
  const { model, plan, init, anneal, warmup, draws, thin, record } = declared;
  const listed = model.variables.every(
    (each) => each.kind !== 'sampled' || each.distribution.support.kind === 'finite',
  );
  if (listed && !plan) {
    const grid = enumerate(model, { backend: context.backend });
    try {
      const drawn = grid.draw(random);
      return Object.fromEntries(names.map((name) => [name, drawn[name]]));
    } finally {
      grid.dispose();
    }
  }
  const kept = record && [...new Set([...record, ...names])];
  const samples = await runChains(model, context, plan, {
    init,
    anneal,
    warmup,
    draws,
    thin,
    record: kept,
    warn: false,
  });
  const watched = { ...samples, names: samples.names.filter((name) => record?.includes(name) ?? true) };
  for (const message of diagnose(watched)) context.warn(message);
  return oneDraw(samples, names, random);
}

/**
 * Draws one set of parameters, and from them a training set: by default at the given one's sites. A list of sets, one
 * for each variable of a calibration that fits them together, gives a list of results with the same assemblages.
 */
export function simulateCalibration<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  training: TrainingSet,
  settings?: SimulationSettings<Shape>,
): Promise<Simulation>;
export function simulateCalibration<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  training: readonly TrainingSet[],
  settings?: SimulationSettings<Shape>,
): Promise<Simulation[]>;
export async function simulateCalibration<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  training: TrainingSet | readonly TrainingSet[],
  settings: SimulationSettings<Shape> = {},
): Promise<Simulation | Simulation[]> {
  const sets = 'variable' in training ? [training] : training;
  const variables = sets.map(({ variable }) => variable);
  checkRequest({ ...calibration }, variables, settings);
  checkLayout(settings, variables);
  const { trainings, options, context, warnings, notes } = await startJointRun(calibration, sets, settings);
  const declared: GenerativeModel = await (calibration.generate?.(trainings, options, context) ??
    calibration.declare!(trainings, options, context));
  const { over, values, scaling, forward = declared.model } = declared;
  const { observed, taxa } = findAssemblages(calibration.name, forward, over, trainings[0]);
  const cases = caseSimulator(forward, {
    over,
    values,
    observed,
    total: settings.count,
    backend: context.backend,
  });

  const random = createRandom(context.seed, 'simulate', 'taxa');
  const held =
    settings.from === 'prior'
      ? (settings.given ?? {})
      : await drawFromFit(declared, cases.shared, random, context);
  const parameters = cases.drawShared(random, held);
  const inModelUnits = (x: number, v: number): number =>
    scaling ? (x - scaling[v].centre) / scaling[v].scale : x;
  const community: Community = {
    taxa,
    parameters,
    summary: Object.fromEntries(
      (scaling ?? []).flatMap((each, v) =>
        Object.entries(each).map(([key, value]) => [
          variables.length > 1 ? `${key}[${variables[v]}]` : key,
          value,
        ]),
      ),
    ),
    assemblages(lists, stream) {
      const points = lists[0].map((_, s) => lists.map((list, v) => inModelUnits(list[s], v)));
      return cases.drawCases(stream, parameters, points);
    },
  };

  const own = {
    samples: trainings[0].samples,
    values: Object.fromEntries(trainings.map(({ variable, environment }) => [variable, environment])),
  };
  const gradients = Object.fromEntries(
    trainings.map(({ variable, environment }) => [variable, rangeOf(environment)]),
  );
  const { sites = own, test, core } = settings;
  const results = drawSets(community, gradients, variables, { sites, test, core }, context).map((result) => ({
    ...result,
    training: {
      ...result.training,
      ...(sites === own && trainings[0].places && { places: trainings[0].places }),
    },
    options,
    warnings,
    notes,
  }));
  return 'variable' in training ? results[0] : results;
}
