// What a check has shown and found so far. It is printed as it comes, and stored only if there is an --out.
import type { Table } from '../../models/index.js';
import type { CheckFlags } from '../commands/check-flags.js';
import { type Ledger, withLedger } from '../commands/ledger.js';
import { tableLines } from '../commands/job/results.js';
import { withSynonyms } from '../commands/job/synonym-reader.js';
import { tableReader, type Tell } from '../commands/job/table-reader.js';
import type { Cell } from '../io/csv-writer.js';
import { createProgress } from '../progress.js';
import { print, type Terminal } from '../terminal.js';

/** Each has the column `stage` before these: the number of the model, for a calibration that samples several. */
const COLUMNS = {
  gradients: ['variable', 'compared', 'error', 'agrees'],
  prior: ['variable', 'kind', 'mean', 'sd', 'q05', 'q50', 'q95'],
  ranks: ['parameter', 'replicate', 'rank', 'draws'],
  uniformity: ['parameter', 'p', 'adjusted_p'],
};

type TableName = keyof typeof COLUMNS;

export interface Report extends Pick<Ledger, 'read' | 'recordInput' | 'tell' | 'startProgress'> {
  /** Only with an --out. */
  journal?: Ledger['journal'];
  readonly faults: string[];
  /** Further entries of run.json. */
  readonly record: Record<string, unknown>;
  /** A heading with its indented lines. */
  section(heading: string, ...lines: readonly string[]): void;
  /** Keeps rows for a table, and gives them as lines under its columns. */
  addRows(name: TableName, stage: number, rows: readonly (readonly Cell[])[]): () => string[];
  finish(): void;
}

type Keeper = Omit<Ledger, 'writeText' | 'journal'> & Pick<Report, 'journal'>;

async function withoutFolder(
  flags: CheckFlags,
  { stderr }: Terminal,
  work: (keeper: Keeper) => Promise<void>,
): Promise<void> {
  let progress = createProgress(stderr);
  const tell: Tell = (kind, message) => print(stderr, `${kind}: ${message}`);
  await work({
    read: withSynonyms(tableReader(flags, tell), flags, tell),
    tell,
    startProgress: () => (progress = createProgress(stderr)).update,
    recordInput() {},
    write() {},
    finish() {},
  }).finally(() => progress.clear());
}

function reportTo(ledger: Keeper, terminal: Terminal): Report {
  const tables = new Map<TableName, Table['rows'][]>();
  const [faults, record]: [string[], Report['record']] = [[], {}];
  return {
    ...ledger,
    faults,
    record,
    section: (heading, ...lines) =>
      print(
        terminal.stdout,
        heading,
        ...lines.flatMap((text) => text.split('\n')).map((line) => `  ${line}`),
        '',
      ),
    addRows(name, stage, rows) {
      tables.set(name, [...(tables.get(name) ?? []), rows.map((row) => [stage, ...row])]);
      return () => tableLines([COLUMNS[name], ...rows]);
    },
    finish() {
      for (const [name, parts] of tables)
        ledger.write({
          name,
          columns: ['stage', ...COLUMNS[name]],
          rows: parts.flatMap((rows) => [...rows]),
        });
      ledger.finish({ ...record, faults }, []);
    },
  };
}

export function withReport(
  flags: CheckFlags,
  args: readonly string[],
  terminal: Terminal,
  work: (report: Report) => Promise<void>,
): Promise<void> {
  const { out } = flags;
  const use = (keeper: Keeper): Promise<void> => work(reportTo(keeper, terminal));
  if (out === undefined) return withoutFolder(flags, terminal, use);
  const files = Object.keys(COLUMNS).map((name) => `${name}.csv`);
  return withLedger({ flags: { ...flags, out }, args, terminal, files, splits: 'replicates' }, use);
}
