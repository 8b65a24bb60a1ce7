import { type Command, Option } from 'commander';
import type { ReadingFlags } from '../reading-flags.js';

const ROLES = ['core', 'taxa', 'env', 'ages', 'series', 'chronologies'] as const;

/** The flag that would give the file to a run. */
export type Role = (typeof ROLES)[number];

export interface InspectFlags extends ReadingFlags {
  readonly as?: Role;
  readonly taxa?: string;
  readonly synonyms?: string;
  readonly json?: boolean;
}

export function addInspectCommand(parent: Command): Command {
  return parent
    .command('inspect')
    .description('show what is understood of a file, and how it matches a training set')
    .argument('<file>', 'any table that a command reads')
    .addOption(
      new Option('--as <input>', 'the flag that the file is meant for (default: core)').choices(ROLES),
    )
    .option('--taxa <file>', "a training set's abundances, to match the file against")
    .option('--json', 'print everything as JSON, for scripts');
}
