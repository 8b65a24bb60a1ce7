// The trial run of a copy of `history` or `volatility`, on a simulated record.
import type { Backend } from '../../dsl/index.js';
import { type history, parseOption, resolveOptions, type volatility } from '../../models/index.js';
import type { CheckFlags } from '../commands/check-flags.js';
import { commandModelOf, type ModelCommand } from '../model-file/command-model.js';
import type { ModelFile } from '../model-file/load.js';
import type { Subject } from './inspect.js';
import type { Rehearsal } from './rehearsal.js';
import type { Report } from './report.js';
import { layersOf, simulatedSeries } from './stand-ins.js';

export async function inspectCommandModel(
  [file, command]: readonly [ModelFile, ModelCommand],
  { set = [], seed }: CheckFlags,
  backend: Backend,
  { perform }: Rehearsal,
  report: Report,
): Promise<Subject[]> {
  const model = commandModelOf(file, command);
  const options = Object.fromEntries(set.map(([name, text]) => [name, parseOption(model, name, text)]));
  Object.assign(report.record, { model: model.name, options: resolveOptions(model, { options }) });
  const series = simulatedSeries();
  report.section(
    `${model.name}, for 'varve ${command}'`,
    `A simulated record: ${series.ages.length} samples`,
  );
  const settings = { options, backend, seed, warn: false as const };
  const subjects = await perform(async () => {
    const result = await (command === 'history'
      ? (model.run as typeof history)(layersOf(series), [series.ages], settings)
      : (model.run as typeof volatility)(series, settings));
    for (const { rows } of result.tables()) Array.from(rows);
  });
  if (subjects) report.section('Trial run: the model was sampled, and gave its tables.');
  return subjects ?? [];
}
