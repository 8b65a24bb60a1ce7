// Simulates assemblages from a design or a calibration, or hands a model file on.
import { InputError, loadBackend, type Point } from '../../../dsl/index.js';
import { parseOption, type Simulation } from '../../../models/index.js';
import { simulateCalibration } from '../../../models/simulation/calibration.js';
import { findDesign, simulateDesign } from '../../../models/simulation/designs.js';
import { counted } from '../../../models/wording.js';
import { parseSetting } from '../../io/data-file.js';
import { type LayoutFiles, readLayout, simulatedFiles, simulatedTables } from '../../io/simulated.js';
import type { Terminal } from '../../terminal.js';
import { runJob } from '../job/job.js';
import { tableLines } from '../job/results.js';
import { type Invocation, withLedger } from '../ledger.js';
import type { SimulateFlags } from './flags.js';

type Flag = keyof SimulateFlags;

const LAYOUT: readonly Flag[] = ['variable', 'preset', 'sites', 'test', 'core'];
const DRAW: readonly Flag[] = ['from', 'given', 'chains', 'warmup', 'draws'];

/** The flags that only some sources take. */
const TAKES = {
  'a model file': ['data', ...DRAW],
  '--design': LAYOUT,
  '--model': ['taxa', 'env', 'synonyms', 'count', ...LAYOUT, ...DRAW],
} satisfies Record<string, readonly Flag[]>;

function checkFlags(file: string | undefined, flags: SimulateFlags): void {
  const given = { 'a model file': file, '--design': flags.design, '--model': flags.model };
  const sources = (Object.keys(TAKES) as (keyof typeof TAKES)[]).filter((name) => given[name] !== undefined);
  if (sources.length !== 1) {
    throw new InputError(
      `Simulate from one thing${sources.length > 0 ? `, not ${sources.join(' and ')}` : ''}: a model file as in ` +
        "'varve simulate MODEL.ts --data F.json', a --design, or a calibration with --model, --taxa, --env and --variable.",
    );
  }
  const taken: readonly Flag[] = TAKES[sources[0]];
  const stray = Object.values(TAKES)
    .flat()
    .find((flag) => flags[flag] !== undefined && !taken.includes(flag));
  if (stray) throw new InputError(`--${stray} does not go with ${sources[0]}. Leave it out.`);
}

function linesOf(heading: string, [{ training, test, core, summary }]: readonly Simulation[]): string[] {
  const parts = [
    `${counted(training.samples.length, 'site')} and ${training.taxa.length} taxa`,
    ...(test ? [counted(test.samples.length, 'test site')] : []),
    ...(core ? [`a core of ${counted(core.samples.length, 'layer')}`] : []),
  ];
  return [
    `Simulated from ${heading}: ${parts.join('; ')}`,
    ...tableLines(Object.entries(summary)).map((line) => `  ${line}`),
  ];
}

async function fromDesign(invocation: Omit<Invocation<SimulateFlags>, 'files'>): Promise<void> {
  const { flags } = invocation;
  const { variable: variables = ['x'], preset, seed } = flags;
  const design = findDesign(flags.design!);
  if (variables.length > 1)
    throw new InputError(`${design.name} has one gradient. Give --variable one name.`);
  const options = Object.fromEntries(
    (flags.set ?? []).map(([name, text]) => [name, parseOption(design, name, text)]),
  );
  await withLedger(
    { ...invocation, files: simulatedFiles({ test: design.test, ...flags }) },
    async (ledger) => {
      const warn = (message: string): void => ledger.tell('warning', message);
      const { layout, files } = await readLayout(flags, variables, ledger.read);
      const backend = await loadBackend(flags.backend, { warn });
      const settings = { ...layout, variable: variables[0], preset, options, seed, backend, warn };
      const result = await simulateDesign(design.name, settings);
      for (const table of simulatedTables([result], files)) ledger.write(table);
      const summary = { [variables[0]]: result.summary };
      ledger.finish(
        {
          simulated: true,
          design: design.name,
          variables,
          preset: preset ?? null,
          options: result.options,
          summary,
        },
        linesOf(`the design ${design.name}`, [result]),
      );
    },
  );
}

async function fromCalibration(
  invocation: Omit<Invocation<SimulateFlags>, 'files'>,
  given: Point,
): Promise<void> {
  const { model, taxa, env, variable, from = 'fit', count } = invocation.flags;
  if (model === undefined || taxa === undefined || env === undefined || variable === undefined) {
    throw new InputError(
      '--model needs a training set, which names the taxa and scales the priors. Give --taxa, --env and --variable, or simulate from a --design.',
    );
  }
  const flags = { ...invocation.flags, model, taxa, env, variable };
  const runsChains = from === 'prior' ? false : undefined;
  await runJob(
    { ...invocation, flags, files: simulatedFiles(flags), jointly: true, sharesSites: true, runsChains },
    async (job) => {
      const { layout, files } = await readLayout(flags, variable, job.read);
      const settings = { ...job.settingsFor(), ...layout, from, given, count };
      const results = await simulateCalibration(job.calibration, job.trainingSets, settings);
      const sources: LayoutFiles = { ...files, ...(flags.sites === undefined && { sites: job.env }) };
      return {
        results: results.map(({ training, summary }) => ({ variable: training.variable, summary })),
        tables: simulatedTables(results, sources),
        lines: linesOf(`the ${from} of ${job.calibration.name}`, results),
        record: { simulated: true, from, given, count: count ?? null },
      };
    },
  );
}

export async function simulateCommand(
  file: string | undefined,
  flags: SimulateFlags,
  args: readonly string[],
  terminal: Terminal,
): Promise<void> {
  checkFlags(file, flags);
  const invocation = { flags, args, terminal };
  const entries = (flags.given ?? []).map(([name, text]) => [name, parseSetting(name, text, '--given')]);
  const given = Object.fromEntries(entries) as Point;
  if (file !== undefined) return (await import('./file.js')).fromModelFile(file, invocation, given);
  return flags.design === undefined ? fromCalibration(invocation, given) : fromDesign(invocation);
}
