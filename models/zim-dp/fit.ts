// Reconstruction, for one variable or several.
import { Normal, type Tensor, Uniform } from '../../dsl/index.js';
import { type Samples, summaryTable } from '../../inference/index.js';
import { alignTaxa, occurs } from '../abundances.js';
import type { Assemblages, Context, Fit, JointFit, Predictions, Table } from '../calibration.js';
import { holdsTaxa } from '../checks.js';
import type { Posterior } from '../posterior.js';
import { prefixed } from '../run.js';
import { rangeOf } from '../statistics.js';
import { sampleCut, sampleResponses, watched } from './chains.js';
import { countsTable } from './counts.js';
import { probeSites } from './model.js';
import type { Problem } from './problem.js';
import { componentsTable, responsesTable } from './tables.js';

/** A likelihood is followed this many sds of the variable beyond the training range. */
const REACH = 3;

/** The run with the draws of x in the user's units. */
function inOwnUnits(samples: Samples, { variables }: Problem): Samples {
  const { axes, values } = samples.get('x');
  const own = (x: number, i: number): number =>
    variables[i % variables.length].centre + variables[i % variables.length].scale * x;
  const x: Tensor = { axes, values: values.map(own) };
  return { ...samples, get: (name) => (name === 'x' ? x : samples.get(name)) };
}

/** For each variable, the posteriors of the samples that are `usable`, in their places among all. */
function posteriorsOf(
  samples: Samples,
  { variables }: Problem,
  usable: readonly boolean[],
): (Posterior | undefined)[][] {
  const { values } = samples.get('x');
  const count = samples.chains * samples.draws;
  const stride = values.length / count;
  const column = (element: number): Posterior => ({
    kind: 'draws',
    draws: Float64Array.from({ length: count }, (_, draw) => values[draw * stride + element]),
  });
  return variables.map((_, d) => {
    let next = 0;
    return usable.map((used) => (used ? column(next++ * variables.length + d) : undefined));
  });
}

function describe(problem: Problem): Record<string, number> {
  const sites = Object.entries(probeSites(problem));
  return Object.fromEntries(
    problem.variables.flatMap(({ name, centre, scale, values, prior }) => {
      const figures: [string, number][] = [
        ['priorMean', centre + scale * prior[0]],
        ['priorSd', scale * prior[1]],
        ...sites.map(([probe, site]): [string, number] => [`${probe}Probe`, centre + scale * values[site]]),
      ];
      return figures.map(([key, value]) => [problem.variables.length > 1 ? `${key}[${name}]` : key, value]);
    }),
  );
}

/** Nothing is sampled before a reconstruction, since a site that is left out needs a run of its own anyway. */
export function fitJointly(problem: Problem, context: Context): JointFit {
  const { training, variables, options } = problem;
  const { taxa } = training;
  const seen = taxa.map((_, k) => occurs(training.rows, k));
  let fitting: Promise<Samples> | undefined;
  let fitted: Samples | undefined;
  const alone = async (): Promise<Samples> =>
    (fitted = await (fitting ??= sampleResponses(problem, context)));
  const tablesOf = (samples: Samples): Table[] => [
    summaryTable(watched(samples)),
    responsesTable(problem, samples, context),
    componentsTable(problem, samples),
    countsTable(problem, samples, context),
  ];

  async function reconstruct(table: Assemblages, role = 'core'): Promise<Predictions[]> {
    // A site that is left out keeps all its counts in the model (section 4).
    const heldOut = role === 'training';
    const rows = alignTaxa(table, taxa).map((row) => row.map((y, k) => (heldOut || seen[k] ? y : 0)));
    const usable = rows.map(holdsTaxa);
    const core = { samples: table.samples.filter((_, s) => usable[s]), taxa, rows: rows.filter(holdsTaxa) };
    if (core.samples.length === 0) return variables.map(() => ({ posteriors: rows.map(() => undefined) }));

    const joint = heldOut || options.feedback === 'joint';
    const responses = await (joint ? sampleResponses(problem, context, core) : alone());
    const samples = inOwnUnits(
      joint ? responses : await sampleCut(problem, context, core, responses),
      problem,
    );
    const predictions: Predictions[] = posteriorsOf(samples, problem, usable).map((posteriors) => ({
      posteriors,
    }));

    async function likelihoods(): Promise<Predictions['posteriors']> {
      const [{ values, sd }] = variables;
      const [low, high] = rangeOf(values);
      const flat = Uniform(low - REACH * sd, high + REACH * sd);
      const found = await sampleCut(
        problem,
        prefixed({ ...context, note() {} }, 'Under a flat prior: '),
        core,
        responses,
        flat,
      );
      return posteriorsOf(inOwnUnits(found, problem), problem, usable)[0];
    }
    predictions[0] = {
      ...predictions[0],
      ...(variables.length === 1 && { likelihoods }),
      tables: () => (joint && !heldOut ? tablesOf(samples) : [summaryTable(samples, ['x'])]),
    };
    return predictions;
  }

  return {
    summary: describe(problem),
    reconstruct,
    complete: alone,
    tables: () => (fitted ? tablesOf(fitted) : []),
  };
}

export function fitAlone(problem: Problem, context: Context): Fit {
  const fit = fitJointly(problem, context);
  const [{ centre, scale, prior }] = problem.variables;
  return {
    ...fit,
    prior: Normal(centre + scale * prior[0], scale * prior[1]),
    reconstruct: async (table, role) => (await fit.reconstruct(table, role))[0],
  };
}
