import { availableParallelism } from 'node:os';
import { loadBackend } from '../../../dsl/index.js';
import { compareModels } from '../../../models/index.js';
import { recordModelFiles } from '../../model-file/calibration.js';
import { foldCounter, type Terminal } from '../../terminal.js';
import { readTraining } from '../job/inputs.js';
import { withLedger } from '../ledger.js';
import { checkSchemeFlags, readScheme, schemeFiles, splitsOf } from '../validate/scheme-inputs.js';
import { chooseCandidates } from './candidates.js';
import type { CompareModelsFlags } from './flags.js';
import { comparisonLines, comparisonTables } from './tables.js';

export async function compareModelsCommand(
  flags: CompareModelsFlags,
  args: readonly string[],
  terminal: Terminal,
): Promise<void> {
  const { variable: variables, scheme, seed, chains, warmup, draws, workers } = flags;
  checkSchemeFlags(flags, ['group']);
  const candidates = await chooseCandidates(flags);
  const runsChains = candidates.some(({ calibration }) => calibration.runsChains);
  const files = ['performance.csv', 'differences.csv', 'predictions.csv', ...schemeFiles(flags)];
  await withLedger(
    { flags, args, terminal, files: runsChains ? [...files, 'summary.csv'] : files, splits: splitsOf(flags) },
    async (ledger) => {
      for (const { calibration, label } of candidates)
        recordModelFiles(calibration, ledger.recordInput, `${label}.`);
      const training = await readTraining(ledger, flags, { together: true });
      const { sets, settings, record } = readScheme(flags, training.env, training.sets);
      const warn = (message: string): void => ledger.tell('warning', message);
      const sampler = { chains, warmup, draws, workers };
      const comparisons = await compareModels(candidates, sets, {
        ...settings,
        backend: await loadBackend(flags.backend, { warn }),
        seed,
        sampler: { ...sampler, workers: workers ?? availableParallelism(), journal: ledger.journal() },
        progress: foldCounter(terminal),
        warn,
        note: (message) => ledger.tell('note', message),
        onTable: (table) => ledger.write(table),
      });
      const idle = Object.entries(sampler).flatMap(([name, value]) =>
        value === undefined ? [] : `--${name}`,
      );
      if (idle.length > 0 && !runsChains)
        ledger.tell('note', `No model runs chains, so all ignore ${idle.join(', ')}.`);

      for (const table of comparisonTables(comparisons, settings.groups)) ledger.write(table);
      const models = candidates.map(({ label, calibration, preset = null }, m) => ({
        label,
        model: calibration.name,
        preset,
        options: comparisons[0].models[m].validation.options,
        summary: Object.fromEntries(
          comparisons.map((each) => [each.variable, each.models[m].validation.summary]),
        ),
      }));
      const lines = comparisons.flatMap((each) => [
        '',
        ...comparisonLines(each, scheme, flags.group !== undefined),
      ]);
      ledger.finish({ models, variables, ...record, sampler }, lines.slice(1));
    },
  );
}
