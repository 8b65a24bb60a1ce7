// The quality of a reconstruction, for one core, several cores or several proxies.
import { inTurn } from '../../../inference/index.js';
import { joinByName } from '../../../models/cores/labels.js';
import {
  type Calibration,
  type OptionChoices,
  resolveOptions,
  type Table,
  testSignificance,
} from '../../../models/index.js';
import { unitChoicesOf } from '../../../models/quality/percentages.js';
import type { Job, Outcome } from '../job/job.js';
import { tableLines } from '../job/results.js';
import {
  analogueTables,
  type Checked,
  coreTable,
  diversityTable,
  mainTaxonTables,
} from './quality-tables.js';

export interface QualityFlags {
  /** How many random variables. */
  readonly significance?: number;
}

export interface CheckedProxy extends Checked, OptionChoices {
  /** Needed when there are several. */
  readonly name?: string;
  readonly calibration: Calibration;
}

const ALWAYS = [
  'analogue-quality',
  'training-distances',
  'diversity',
  'main-taxa',
  'main-taxa-training',
  'training-sites',
];
const ON_REQUEST = ['significance', 'significance-null'];

export const qualityFiles = ({ significance }: QualityFlags): string[] =>
  [...ALWAYS, ...(significance ? ON_REQUEST : [])].map((name) => `${name}.csv`);

/** What --shard shares out, if not the chains. */
export const qualitySplits = ({ significance }: QualityFlags): 'replicates' | undefined =>
  significance ? 'replicates' : undefined;

async function significanceTables(
  job: Job,
  proxy: CheckedProxy,
  replicates: number,
  about: string,
): Promise<Table[]> {
  const { calibration, trainingSets, cores, preset, options } = proxy;
  const results = await inTurn(trainingSets, async (training) => {
    const { variable } = training;
    const settings = job.settingsFor(variable);
    const tests = await testSignificance(calibration, training, cores, {
      ...{ ...settings, preset, options, replicates, progress: settings.sampler?.progress },
      warn: (message) => settings.warn?.(about + message),
    });
    return { variable, tests };
  });
  return [
    coreTable(
      'significance',
      ['variable', 'explained', 'maximum', 'p', 'replicates', 'samples'],
      cores,
      (c) =>
        results.map(({ variable, tests }) => {
          const { explained, maximum, p, random, samples } = tests[c];
          return [variable, explained, maximum, p, random.length, samples];
        }),
    ),
    coreTable('significance-null', ['variable', 'replicate', 'explained'], cores, (c) =>
      results.flatMap(({ variable, tests }) => tests[c].random.map((share, k) => [variable, k + 1, share])),
    ),
  ];
}

const ofProxy = (table: Table, name?: string): Table => ({
  ...table,
  columns: [...table.columns, 'proxy'],
  rows: Array.from(table.rows, (row) => [...row, name]),
});

/** The outcome with the tables of the checks, and with the test of significance among its lines. */
export async function withQuality(
  job: Job,
  { significance }: QualityFlags,
  proxies: readonly CheckedProxy[],
  outcome: Outcome,
): Promise<Outcome> {
  const several = proxies.length > 1;
  const parts: Table[] = [];
  for (const proxy of proxies) {
    const about = several ? `Proxy '${proxy.name}': ` : '';
    const units = unitChoicesOf(resolveOptions(proxy.calibration, proxy));
    const own = [
      ...analogueTables(proxy, units, (message) => job.tell('warning', about + message)),
      diversityTable(proxy, units),
      ...mainTaxonTables(proxy, units),
      ...(significance ? await significanceTables(job, proxy, significance, about) : []),
    ];
    parts.push(...own.map((table) => (several ? ofProxy(table, proxy.name) : table)));
  }
  const tables = several ? joinByName(parts) : parts;
  const test = tables.find(({ name }) => name === 'significance');
  const lines = test ? ['', 'Against random variables', ...tableLines([test.columns, ...test.rows])] : [];
  return { ...outcome, tables: [...outcome.tables, ...tables], lines: [...outcome.lines, ...lines] };
}

/** The run's own calibration, applied to these cores. */
export function soleProxy(job: Job, cores: Checked['cores']): CheckedProxy[] {
  const { preset, options } = job.settingsFor();
  return [{ calibration: job.calibration, trainingSets: job.trainingSets, cores, preset, options }];
}
