import type { Command } from 'commander';
import type { Rerun } from '../checkpoint/replay.js';
import { wholeNumber } from '../flags.js';
import type { Terminal } from '../terminal.js';
import type { MergeFlags } from './merge.js';
import type { ResumeFlags } from './resume.js';

export function addResumeCommands(parent: Command, terminal: Terminal, rerun: Rerun): void {
  parent
    .command('resume')
    .description('finish an interrupted run, or add draws to a finished one')
    .argument('<folder>', 'the --out of the run')
    .option('--draws <n>', 'for a finished run: the new total of draws per chain', wholeNumber(1))
    .option('--workers <n>', 'most threads to use', wholeNumber(1))
    .action(async (folder: string, flags: ResumeFlags) =>
      (await import('./resume.js')).resumeCommand(folder, flags, terminal, rerun),
    );
  parent
    .command('merge')
    .description('finish a run from the shards that --shard made')
    .argument('<folders...>', 'the --out of the shards')
    .option('--out <folder>', 'where the results go; by default beside the first shard')
    .option('--force', "replace an earlier run's files in that folder")
    .option('--workers <n>', 'most threads to use', wholeNumber(1))
    .action(async (folders: string[], flags: MergeFlags) =>
      (await import('./merge.js')).mergeCommand(folders, flags, terminal, rerun),
    );
}
