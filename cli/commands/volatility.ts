import { volatility, volatilityOptions } from '../../models/volatility/volatility.js';
import type { RunFlags } from '../flags.js';
import { toDating } from '../io/dates.js';
import type { AgeUnit } from '../io/reading.js';
import { toValues } from '../io/series.js';
import { chooseCommandModel } from '../model-file/command-model.js';
import type { Terminal } from '../terminal.js';
import { runDatedJob } from './job/dated-job.js';
import { tableLines } from './job/results.js';

export interface VolatilityFlags extends RunFlags {
  readonly model?: string;
  readonly series: string;
  readonly variable: string;
  readonly ageUnit?: AgeUnit;
}

const FILES = ['summary.csv', 'volatility.csv', 'history.csv'];

export async function volatilityCommand(
  flags: VolatilityFlags,
  args: readonly string[],
  terminal: Terminal,
): Promise<void> {
  const model = await chooseCommandModel({ ...volatilityOptions, run: volatility }, flags.model);
  return runDatedJob({ model, flags, args, terminal, files: FILES }, async (job) => {
    const { variable } = flags;
    const table = await job.read('series', flags.series, { columns: [flags.variable] });
    const dating = toDating(table, table, flags.ageUnit);
    const values = toValues(table, variable);
    job.announce(dating);

    const samples = table.rows.map(({ cells }) => cells[0]);
    const result = await model.run({ variable, samples, ages: dating.chronologies[0], values }, job.settings);
    const tables = result.tables();
    const [{ columns, rows }] = tables;
    return {
      variables: [variable],
      samples: result.samples,
      tables,
      lines: [`${variable}, standardised, with time in ka`, ...tableLines([columns, ...rows])],
      record: { summary: { [variable]: { centre: result.centre, scale: result.scale } } },
    };
  });
}
