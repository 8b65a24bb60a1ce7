// What a run has read and said, and the storing of its results with that record.
import { join } from 'node:path';
import { causeOf, Deferred, type Journal, type PieceKind } from '../../inference/pieces/journal.js';
import type { Table } from '../../models/index.js';
import { openCheckpoint } from '../checkpoint/checkpoint.js';
import { UNFINISHED } from '../checkpoint/layout.js';
import { readManifest } from '../checkpoint/manifest.js';
import type { RunFlags } from '../flags.js';
import { csvChunks } from '../io/csv-writer.js';
import type { Fingerprint } from '../io/read-input.js';
import type { Reading } from '../io/reading.js';
import { cpuSeconds, openRunFolder } from '../io/run-folder.js';
import { createProgress } from '../progress.js';
import { REPORT_FILE } from '../report/store.js';
import { unusedChoices } from '../reading-flags.js';
import { shellWord } from '../shell.js';
import { print, type Terminal } from '../terminal.js';
import { packageVersion } from '../version.js';
import { withBumperInput } from './bumper/reader.js';
import { explainFailure } from './failure.js';
import { tracesOf } from './job/traces.js';
import { withSynonyms } from './job/synonym-reader.js';
import { type TableReader, tableReader } from './job/table-reader.js';

export interface Invocation<Flags extends RunFlags> {
  readonly flags: Flags;
  readonly args: readonly string[];
  readonly terminal: Terminal;
  /** The files that the command itself writes. */
  readonly files: readonly string[];
  /** What --shard shares out. Default: the chains. */
  readonly splits?: PieceKind;
}

export interface Ledger {
  /** Reads an input, and records it under the name of its flag. */
  readonly read: TableReader;
  /** Records an input that was read in another way. */
  recordInput(flag: string, fingerprint: Fingerprint | readonly Fingerprint[]): void;
  tell(kind: 'warning' | 'note', message: string): void;
  /** Keeps the run's long work. Fits that do not rest on one another each take their own, by a number. */
  journal(fit?: number): Journal;
  /** Starts a new progress bar, and gives what updates it. */
  startProgress(): ReturnType<typeof createProgress>['update'];
  write(table: Table, suffix?: string): void;
  /** A file that is no table. */
  writeText(name: string, chunks: Iterable<string | Uint8Array>): void;
  /** Puts every file in place, with `record` in run.json, and prints the lines. `findings` are warnings to show after those. */
  finish(record: object, lines: readonly string[], findings?: readonly string[]): void;
}

function shardLines({ out, shard }: RunFlags, splits: PieceKind, shared: boolean): string[] {
  const idle = `note: This run has no ${splits} to share out, so the merge does all of its work.`;
  const done = `Shard ${shard!.index} of ${shard!.count} is done. Once all are, run: varve merge ${shellWord(out)}`;
  return shared ? [done] : [idle, done];
}

/** The results are in place by now, so a failure is only a warning. */
async function addReport(out: string, terminal: Terminal): Promise<void> {
  try {
    (await import('./report.js')).reportCommand(out, {}, terminal);
  } catch (error) {
    const cause = error instanceof Error ? error.message : String(error);
    print(
      terminal.stderr,
      `warning: The results are complete, but their report is not. ${cause}`,
      `To draw it again, run: varve report ${shellWord(out)}`,
    );
  }
}

/**
 * Checks and locks the folder, and does the work. If that ends without `finish`, no result is written, and the
 * checkpoint stays only if `varve resume` could make use of it.
 */
export async function withLedger(
  { flags, args, terminal, files, splits = 'chains' }: Invocation<RunFlags>,
  work: (ledger: Ledger) => Promise<void>,
): Promise<void> {
  const placed = flags.resumed ? readManifest(join(flags.out, UNFINISHED)).placing : undefined;
  const reported = flags.report !== false && !flags.shard;
  const expected = reported ? [...files, REPORT_FILE] : files;
  const folder = openRunFolder(flags.out, flags.force ?? false, expected, placed);
  let finished = false;
  const inputs: Record<string, Fingerprint | readonly Fingerprint[]> = {};
  const readings: Record<string, Partial<Reading>> = {};
  const messages = { warning: [] as string[], note: [] as string[] };
  const trial = flags.trial?.(files, splits);
  let progress = createProgress(terminal.stderr);

  function show(kind: 'warning' | 'note', message: string): void {
    progress.clear();
    print(terminal.stderr, ...`${kind}: ${message}`.split('\n'));
  }
  // Damage to a checkpoint has no bearing on the results, so it is not among their warnings.
  const checkpoint = openCheckpoint({ flags, args, splits, warn: (message) => show('warning', message) });

  function recordInput(flag: string, fingerprint: Fingerprint | readonly Fingerprint[]): void {
    inputs[flag] = fingerprint;
    for (const [k, each] of [fingerprint].flat().entries())
      checkpoint.noteInput({ name: k === 0 ? flag : `${flag} ${k + 1}`, ...each });
  }

  function writeText(name: string, chunks: Iterable<string | Uint8Array>): void {
    if (!flags.shard) folder.write(name, chunks);
  }

  function finish(record: object, lines: readonly string[], findings: readonly string[] = []): void {
    if (flags.shard) throw new Deferred();
    for (const choice of unusedChoices(flags, Object.keys(inputs)))
      ledger.tell('warning', `${choice} names no input of this run, so it had no effect.`);
    const told = new Set([...messages.warning, ...findings]);
    for (const message of checkpoint.earlierWarnings) if (!told.has(message)) ledger.tell('warning', message);
    const whole = {
      version: packageVersion(),
      command: ['varve', ...args],
      ...record,
      backend: flags.backend,
      seed: flags.seed,
      inputs,
      readings,
      warnings: [...messages.warning, ...findings],
      notes: messages.note,
      cpuSeconds: cpuSeconds(),
    };
    const written = folder.commit(whole, checkpoint.announce);
    checkpoint.finish(written);
    finished = true;
    progress.clear();
    print(terminal.stdout, ...lines);
    for (const message of findings) show('warning', message);
    print(terminal.stderr, `Wrote to ${flags.out}: ${written.join(', ')}`);
  }

  const ledger: Ledger = {
    async read(flag, file, hints) {
      const table = await tableReader(flags, ledger.tell)(flag, file, hints);
      recordInput(flag, { path: file, sha256: table.sha256 });
      readings[flag] = { ...table.reading, notes: undefined, warnings: undefined };
      return table;
    },
    tell(kind, message) {
      messages[kind].push(message);
      if (kind === 'warning') checkpoint.noteWarning(message);
      show(kind, message);
    },
    journal: (fit = 0) => trial ?? checkpoint.journal(`fit-${fit}`),
    startProgress: () => (progress = createProgress(terminal.stderr)).update,
    write(table, suffix = '') {
      for (const each of [table, tracesOf(table)])
        if (each) writeText(`${each.name}${suffix}.csv`, csvChunks(each));
    },
    recordInput,
    writeText,
    finish,
  };

  let keep = false;
  try {
    const read = withSynonyms(withBumperInput(ledger, flags), flags, ledger.tell);
    await work({ ...ledger, read }).catch((error: unknown) => {
      if (!causeOf(error, Deferred)) throw error;
      checkpoint.finishShard();
      keep = true;
      progress.clear();
      if (!trial) print(terminal.stderr, ...shardLines(flags, splits, checkpoint.met.has(splits)));
    });
  } catch (error) {
    const failure = explainFailure(error, flags, checkpoint.isWorthKeeping());
    keep = failure.keep;
    throw failure.error;
  } finally {
    progress.clear();
    folder.discard();
    checkpoint.close(keep);
  }
  if (finished && reported) await addReport(flags.out, terminal);
}
