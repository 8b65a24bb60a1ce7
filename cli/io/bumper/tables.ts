// The BUMPER program's input as the tables that --taxa, --env and --core would give.
import { among } from '../layout/names.js';
import { type Fingerprint, readInput } from '../read-input.js';
import type { Choices } from '../reading.js';
import { startTask } from '../task.js';
import { decode } from '../text/encoding.js';
import { checkTextSize } from '../text/size.js';
import type { Row, TextTable } from '../text-table.js';
import { bumperFiles } from './files.js';
import { parseBumper, type TextFile } from './input.js';

export interface BumperTables {
  readonly species: Fingerprint;
  /** `core` has no rows if its file says 0. */
  table(input: 'taxa' | 'env' | 'core', variable: string, choices: Choices): TextTable;
}

export function readBumper(
  name: string,
  { encoding }: Choices,
  tell: (kind: 'warning' | 'note', message: string) => void,
): BumperTables {
  const files = bumperFiles(name);
  function read(file: string): TextFile & Fingerprint {
    const { bytes, fingerprint } = readInput(file);
    checkTextSize(file, bytes);
    const task = startTask(file, { choices: { encoding } });
    const text = decode(bytes, task);
    for (const note of task.found.notes) tell('note', `${file}: ${note}`);
    return { ...fingerprint, file, text };
  }
  const [lakes, species, counts, core] = [files.env, files.species, files.taxa, files.core].map(read);
  const parsed = parseBumper({ lakes, species, counts, core }, (message) => tell('warning', message));
  const parts = {
    env: { source: lakes, rows: parsed.lakes },
    taxa: { source: counts, rows: parsed.counts },
    core: { source: core, rows: parsed.core },
  };
  return {
    species: { path: species.path, sha256: species.sha256 },
    table(input, variable, { skip = [] }) {
      const { source, rows } = parts[input];
      const names = input === 'env' ? [variable] : parsed.taxa;
      const isSkipped = among(skip);
      const isWanted = (text: string): boolean => !isSkipped(text);
      const kept = [true, ...names.map(isWanted)];
      const narrowed = (row: Row): Row => ({ ...row, cells: row.cells.filter((_, column) => kept[column]) });
      const skipped = [...names, ...rows.map(({ cells }) => cells[0])].filter((text) => !isWanted(text));
      return {
        file: source.file,
        sha256: source.sha256,
        header: narrowed({ number: 1, cells: ['sample', ...names] }),
        rows: rows.filter(({ cells }) => isWanted(cells[0])).map(narrowed),
        reading: {
          format: 'BUMPER',
          layout: 'rows',
          skipped: skipped.map((text) => ({ name: text, reason: 'as asked' })),
          notes: [],
          warnings: [],
        },
      };
    },
  };
}
