// `varve reconstruct` for several cores, and for a model that has its own model of time.
import { InputError } from '../../../dsl/index.js';
import { inTurn } from '../../../inference/index.js';
import { reconstructCores } from '../../../models/index.js';
import { checkTestable } from '../../../models/quality/significance.js';
import { toPlaces } from '../../io/places.js';
import { toSimulation } from '../../io/simulation.js';
import { rowsBySample } from '../../io/text-table.js';
import { chooseCalibration } from '../../model-file/calibration.js';
import type { Terminal } from '../../terminal.js';
import { runJob } from '../job/job.js';
import { placeTables } from '../job/place-table.js';
import { summaryLines, tableLines } from '../job/results.js';
import { type CoresFlags, NO_CORE, readCores } from './core-inputs.js';
import { historyTable, reconstructionTable } from './core-tables.js';
import { qualityFiles, type QualityFlags, qualitySplits, soleProxy, withQuality } from './quality.js';

const SHOWN_COLUMNS = ['core', 'sample', 'variable', 'age', 'mean', 'sd', 'q025', 'q50', 'q975'];

/** Whether the run is one for `coresCommand`. Refuses flags that the model would ignore. */
export async function takesCores(
  flags: CoresFlags & { readonly time?: string; readonly chronologies?: string; readonly proxies?: string },
): Promise<boolean> {
  const { name, usesAges = false, options } = await chooseCalibration(flags.model);
  if (flags.simulation !== undefined && !Object.hasOwn(options, 'simulation')) {
    throw new InputError(
      `The model ${name} has no use for --simulation. Leave it out, or use the model spatiotemporal.`,
    );
  }
  if (usesAges && flags.time !== undefined) {
    throw new InputError(
      `The model ${name} has its own model of time. Leave out --time, or use the model bummer.`,
    );
  }
  if (usesAges && (flags.chronologies ?? flags.proxies) !== undefined) {
    throw new InputError(
      `The model ${name} takes one proxy with fixed ages, so neither --chronologies nor --proxies. ` +
        'Give --ages, or use the model bummer with --time.',
    );
  }
  if (!usesAges && flags.time === undefined && flags.ageUnit !== undefined) {
    throw new InputError(
      `The model ${name} copies ages as they are, so --age-unit has no effect. Leave it out, or add --time.`,
    );
  }
  if ((flags.core ?? flags.cores ?? flags.time) === undefined) throw new InputError(NO_CORE);
  return usesAges || flags.cores !== undefined;
}

export async function coresCommand(
  flags: CoresFlags & QualityFlags,
  args: readonly string[],
  terminal: Terminal,
): Promise<void> {
  const { name, usesAges } = await chooseCalibration(flags.model);
  if (flags.significance) checkTestable({ name, usesAges });
  const files = ['reconstruction.csv', ...(usesAges ? ['history.csv'] : []), ...qualityFiles(flags)];
  return runJob({ flags, args, terminal, files, splits: qualitySplits(flags) }, async (job) => {
    const { calibration, trainingSets, env } = job;
    const inputs = await readCores(job, flags);
    for (const { dating } of inputs) {
      if (dating) job.tell('note', dating.note);
      if (dating?.warning) job.tell('warning', dating.warning);
    }
    const sites = rowsBySample(env);
    const places = trainingSets.map(({ samples }) =>
      usesAges
        ? toPlaces(
            env,
            samples.map((site) => sites.get(site)!),
          )
        : undefined,
    );
    const simulated =
      flags.simulation === undefined
        ? undefined
        : await job.read('simulation', flags.simulation, { columns: flags.variable });
    const simulations = trainingSets.map(({ variable }) => simulated && toSimulation(simulated, variable));

    const results = await inTurn(trainingSets, (training, index) => {
      const settings = job.settingsFor(training.variable);
      const cores = inputs.map(({ core, modern }) => ({ ...core, modern: modern?.get(training.variable) }));
      const options = { ...settings.options, ...(simulated && { simulation: simulations[index] }) };
      return reconstructCores(calibration, { ...training, places: places[index] }, cores, {
        ...settings,
        options,
      });
    });

    const table = reconstructionTable(results, inputs);
    const shown = SHOWN_COLUMNS.map((column) => table.columns.indexOf(column)).filter(
      (column) => column >= 0,
    );
    const lines = tableLines([table.columns, ...table.rows].map((row) => shown.map((column) => row[column])));
    const checked = inputs.map(({ core }) => core);
    return withQuality(job, flags, soleProxy(job, checked), {
      results,
      tables: [
        table,
        ...(usesAges ? [historyTable(results, inputs)] : []),
        ...placeTables(job, inputs[0].listing),
      ],
      lines: [...summaryLines(calibration.name, results), ...lines],
      record: { cores: inputs.map(({ core }) => core.name) },
    });
  });
}
