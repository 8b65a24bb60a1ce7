// `varve reconstruct --time`: any calibration under any time model.
import { InputError } from '../../../dsl/index.js';
import { inTurn } from '../../../inference/index.js';
import { joinTables } from '../../../models/chains.js';
import { parseOption, resolveOptions, type RunResult, type Table } from '../../../models/index.js';
import { POSTERIOR_COLUMNS } from '../../../models/posterior.js';
import { reconstructThroughTime, type TimeReconstruction } from '../../../models/time/reconstruct.js';
import type { Cell } from '../../io/csv-writer.js';
import { recordSources } from '../../model-file/sources.js';
import type { Terminal } from '../../terminal.js';
import { runJob } from '../job/job.js';
import { placeTables } from '../job/place-table.js';
import { posteriorCells, summaryLines, tableLines } from '../job/results.js';
import { qualityFiles, type QualityFlags, qualitySplits, withQuality } from '../reconstruct/quality.js';
import { chooseTime } from './file.js';
import { TIME_PREFIX, type TimeFlags } from './flags.js';
import { timeOptionsOf } from './options.js';
import { type ProxyInput, readProxies } from './proxies.js';

const FILES = ['reconstruction.csv', 'per-sample.csv', 'history.csv'];

type Posteriors = (proxy: TimeReconstruction['proxies'][number]) => RunResult['posteriors'];

/** A row for each variable and sample. `age` is in years BP, and for an ensemble it is the mean. */
function sampleTable(
  name: string,
  proxies: readonly ProxyInput[],
  results: readonly TimeReconstruction[],
  posteriorsOf: Posteriors,
): Table {
  const dates = [...new Set([...proxies.flatMap(({ copied }) => copied?.columns ?? []), 'age'])];
  const named = proxies.length > 1;
  function dateCells({ copied, chronologies }: ProxyInput, index: number): Cell[] {
    const age = chronologies.reduce((sum, ages) => sum + ages[index], 0) / chronologies.length;
    return dates.map((column) =>
      column === 'age' ? age : copied?.rows[index][copied.columns.indexOf(column)],
    );
  }
  const rows = results.flatMap((result) =>
    result.proxies.flatMap((proxy, p) =>
      proxy.alone.samples.map((sample, index) => [
        sample,
        result.variable,
        ...posteriorCells(posteriorsOf(proxy)[index]),
        proxy.alone.unknownShares[index],
        ...dateCells(proxies[p], index),
        ...(named ? [proxies[p].name] : []),
      ]),
    ),
  );
  const columns = [
    'sample',
    'variable',
    ...POSTERIOR_COLUMNS,
    'unknown_share',
    ...dates,
    ...(named ? ['proxy'] : []),
  ];
  return { name, columns, rows };
}

function recordOf(proxies: readonly ProxyInput[], results: readonly TimeReconstruction[]): object[] {
  return proxies.map(({ name, calibration, preset, ageUnit }, p) => ({
    name,
    model: calibration.name,
    preset: preset ?? null,
    options: results[0].proxies[p].alone.options,
    ageUnit,
    summary: Object.fromEntries(results.map((result) => [result.variable, result.proxies[p].alone.summary])),
  }));
}

export async function timeCommand(
  given: TimeFlags & QualityFlags,
  args: readonly string[],
  terminal: Terminal,
): Promise<void> {
  const { set = [] } = given;
  const { time, name, base, file } = await chooseTime(given.time);
  if (given.core === undefined) throw new InputError(`--time ${given.time} needs a core. Add --core.`);
  const prefixed = timeOptionsOf(base);
  const chosen = set
    .filter(([key]) => key.startsWith(TIME_PREFIX))
    .map(([key, text]) => [key, parseOption(prefixed, key, text)] as const);
  resolveOptions(prefixed, { options: Object.fromEntries(chosen) });
  const options = Object.fromEntries(chosen.map(([key, value]) => [key.slice(TIME_PREFIX.length), value]));
  const flags = { ...given, set: set.filter(([key]) => !key.startsWith(TIME_PREFIX)) };

  const files = [...FILES, ...qualityFiles(flags)];
  return runJob(
    { flags, args, terminal, files, splits: qualitySplits(flags), runsChains: true },
    async (job) => {
      recordSources(file?.sources, job.recordInput, ['time', 'time.imports']);
      const proxies = await readProxies(flags, job);
      const results = await inTurn(flags.variable, (variable, index) => {
        const trained = proxies.map((proxy) => ({ ...proxy, training: proxy.trainingSets[index] }));
        const running = reconstructThroughTime(trained, { ...job.settingsFor(variable), time, options });
        return running.catch((error: unknown) => Promise.reject(file?.locate(error) ?? error));
      });
      const main = sampleTable('reconstruction', proxies, results, ({ posteriors }) => posteriors);
      const summaries = results.map(({ variable, summary, proxies: [first] }) => ({
        variable,
        summary: {
          ...first.alone.summary,
          ...Object.fromEntries(Object.entries(summary).map(([key, value]) => [TIME_PREFIX + key, value])),
        },
      }));
      const models = proxies.map(({ calibration }) => calibration.name).join(' and ');
      const checked = proxies.map((proxy) => ({ ...proxy, cores: [proxy.core] }));
      return withQuality(job, flags, checked, {
        results: summaries,
        tables: [
          main,
          sampleTable('per-sample', proxies, results, ({ alone }) => alone.posteriors),
          joinTables(results.map(({ history }) => history)),
          ...placeTables(job),
        ],
        lines: [
          ...summaryLines(`${models} under ${name}`, summaries),
          ...tableLines([main.columns, ...main.rows]),
        ],
        record: {
          time: { model: name, ...(file && { base }), options: results[0].options },
          proxies: recordOf(proxies, results),
        },
      });
    },
  );
}
