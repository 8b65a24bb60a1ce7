// What a run has read and said, and the storing of its results with that record.
import type { Table } from '../../models/index.js';
import type { RunFlags } from '../flags.js';
import { csvChunks } from '../io/csv-writer.js';
import type { Fingerprint } from '../io/read-input.js';
import { readTable } from '../io/read-table.js';
import { cpuSeconds, openRunFolder } from '../io/run-folder.js';
import type { TextTable } from '../io/text-table.js';
import { createProgress } from '../progress.js';
import { print, type Terminal } from '../terminal.js';
import { packageVersion } from '../version.js';

export interface Invocation<Flags extends RunFlags> {
  readonly flags: Flags;
  readonly args: readonly string[];
  readonly terminal: Terminal;
  /** The files that the command itself writes. */
  readonly files: readonly string[];
}

export interface Ledger {
  /** Reads an input, and records it under the name of its flag. */
  read(flag: string, file: string): TextTable;
  /** Records an input that was read in another way. */
  recordInput(flag: string, fingerprint: Fingerprint | readonly Fingerprint[]): void;
  tell(kind: 'warning' | 'note', message: string): void;
  /** Starts a new progress bar, and gives what updates it. */
  startProgress(): ReturnType<typeof createProgress>['update'];
  write(table: Table, suffix?: string): void;
  /** A file that is no table. */
  writeText(name: string, chunks: Iterable<string>): void;
  /** Puts every file in place, with `record` in run.json, and prints the lines. */
  finish(record: object, lines: readonly string[]): void;
  /** Removes whatever was written and not finished. */
  close(): void;
}

export function openLedger({ flags, args, terminal, files }: Invocation<RunFlags>): Ledger {
  const folder = openRunFolder(flags.out, flags.force ?? false, files);
  const inputs: Record<string, Fingerprint | readonly Fingerprint[]> = {};
  const messages = { warning: [] as string[], note: [] as string[] };
  let progress = createProgress(terminal.stderr);
  return {
    read(flag, file) {
      const table = readTable(file);
      inputs[flag] = { path: file, sha256: table.sha256 };
      return table;
    },
    recordInput(flag, fingerprint) {
      inputs[flag] = fingerprint;
    },
    tell(kind, message) {
      messages[kind].push(message);
      progress.clear();
      print(terminal.stderr, `${kind}: ${message}`);
    },
    startProgress: () => (progress = createProgress(terminal.stderr)).update,
    write: (table, suffix = '') => folder.write(`${table.name}${suffix}.csv`, csvChunks(table)),
    writeText: folder.write,
    finish(record, lines) {
      const written = folder.commit({
        version: packageVersion(),
        command: ['varve', ...args],
        ...record,
        backend: flags.backend,
        seed: flags.seed,
        inputs,
        warnings: messages.warning,
        notes: messages.note,
        cpuSeconds: cpuSeconds(),
      });
      print(terminal.stdout, ...lines);
      print(terminal.stderr, `Wrote to ${flags.out}: ${written.join(', ')}`);
    },
    close() {
      progress.clear();
      folder.discard();
    },
  };
}
