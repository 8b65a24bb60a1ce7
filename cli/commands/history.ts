import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../../dsl/index.js';
import { history, type MarginalPosteriors } from '../../models/history/history.js';
import { historyOptions } from '../../models/history/options.js';
import type { Walk } from '../../models/history/problem.js';
import { idleWalkOptions } from '../../models/history/walk.js';
import { resolveOptions } from '../../models/index.js';
import type { LayerMixtures } from '../../models/layer-mixtures.js';
import type { RunFlags } from '../flags.js';
import { toChronologies } from '../io/chronologies.js';
import { type Dating, toDating } from '../io/dates.js';
import { toMarginalPosteriors } from '../io/mdp.js';
import { toMixtures, toWalkSettings } from '../io/mixtures.js';
import type { AgeUnit } from '../io/reading.js';
import { sampleNames, type TextTable } from '../io/text-table.js';
import { chooseCommandModel } from '../model-file/command-model.js';
import type { Terminal } from '../terminal.js';
import { type DatedJob, runDatedJob } from './job/dated-job.js';
import { tableLines } from './job/results.js';

export interface HistoryFlags extends RunFlags {
  readonly model?: string;
  readonly mdp?: string;
  readonly mixtures?: string;
  readonly parameters?: string;
  readonly chronologies?: string;
  readonly ages?: string;
  readonly ageUnit?: AgeUnit;
  readonly variable?: readonly string[];
}

interface Layers {
  readonly table: TextTable;
  readonly layers: MarginalPosteriors | LayerMixtures;
  /** Options that come with stored mixtures. */
  readonly stored?: Record<string, number[]>;
}

const TABLES = ['reconstruction', 'volatility', 'history', 'summary', 'mixtures', 'parameters'];

async function readLayers(flags: HistoryFlags, job: DatedJob): Promise<Layers> {
  if (flags.mdp !== undefined) {
    const table = await job.read('mdp', flags.mdp, { columns: flags.variable });
    return { table, layers: toMarginalPosteriors(table, flags.variable) };
  }
  if (flags.mixtures === undefined)
    throw new InputError(
      "Give each layer's posterior, as draws with --mdp or as stored mixtures with --mixtures.",
    );
  const table = await job.read('mixtures', flags.mixtures);
  const beside = join(dirname(flags.mixtures), 'parameters.csv');
  if (flags.parameters === undefined && !existsSync(beside)) {
    throw new InputError(
      `${flags.mixtures}: there is no parameters.csv beside it, with each variable's centre and scale. ` +
        'Put it there, or name it with --parameters.',
    );
  }
  const parameters = await job.read('parameters', flags.parameters ?? beside);
  const layers = toMixtures(table, parameters, flags.variable);
  return { table, layers, stored: toWalkSettings(parameters, layers.variables) };
}

async function readDating(
  { ages, chronologies, ageUnit }: HistoryFlags,
  core: TextTable,
  job: DatedJob,
): Promise<Dating> {
  if (ages === undefined && chronologies === undefined) {
    throw new InputError(
      `${core.file}, row ${core.rows[0].number}: the samples have no ages. Give them with --ages or --chronologies.`,
    );
  }
  const samples = [...new Set(sampleNames(core))];
  const dating =
    ages === undefined
      ? toChronologies(await job.read('chronologies', chronologies!, { samples }), core, { unit: ageUnit })
      : toDating(await job.read('ages', ages, { samples }), core, ageUnit);
  job.announce(dating);
  return dating;
}

/** The options that were set, and that this run has no use for. */
function idleOptions(given: Readonly<Record<string, unknown>>, flags: HistoryFlags): string[] {
  const idle = { components: !flags.mdp, covariance: !flags.mdp, schedule: !flags.chronologies };
  return [
    ...Object.entries(idle).flatMap(([name, unused]) => (unused && name in given ? name : [])),
    ...idleWalkOptions((given.walk ?? 'nig') as Walk['kind'], given),
  ];
}

export async function historyCommand(
  flags: HistoryFlags,
  args: readonly string[],
  terminal: Terminal,
): Promise<void> {
  const files = TABLES.map((name) => `${name}.csv`);
  const model = await chooseCommandModel({ ...historyOptions, run: history }, flags.model);
  return runDatedJob({ model, flags, args, terminal, files }, async (job) => {
    const { table, layers, stored = {} } = await readLayers(flags, job);
    const dating = await readDating(flags, table, job);
    const { options: given = {}, note, warn } = job.settings;
    const idle = idleOptions(given, flags);
    if (idle.length > 0) warn(`These options have no effect on this run: ${idle.join(', ')}.`);
    for (const [name, values] of Object.entries(stored))
      if (!(name in given) && (given.walk ?? 'nig') === 'nig')
        note(`Stored with the mixtures: ${name} = ${values.join(', ')}.`);

    const options = resolveOptions(model, { options: { ...stored, ...given } });
    const result = await model.run(layers, dating.chronologies, { ...job.settings, options });
    const { variables, centres, scales } = result.mixtures;
    const tables = result.tables();
    const [{ columns, rows }] = tables;
    return {
      variables,
      samples: result.samples,
      tables,
      lines: tableLines([columns, ...rows]),
      record: {
        options,
        summary: Object.fromEntries(
          variables.map((name, j) => [name, { centre: centres[j], scale: scales[j] }]),
        ),
      },
    };
  });
}
