// The shell script that each task of the array runs.
import { join } from 'node:path';
import { shardFolder } from '../checkpoint/layout.js';
import { LOCK_FILE } from '../checkpoint/lock.js';
import { shellWord, withFlags } from '../shell.js';
import { logFile } from './task-folder.js';

export interface Tasks {
  /** The words that start Varve. */
  readonly program: readonly string[];
  /** The command, without the executor's flags. */
  readonly args: readonly string[];
  /** Where it was given. */
  readonly directory: string;
  /** Of the shards and logs, as an absolute path. */
  readonly folder: string;
  readonly count: number;
  /** The most threads to use. */
  readonly workers?: number;
}

/** No word of a command line and no path can hold a zero byte, so that marks the variables of the script. */
const variable = (name: string): string => `\0${name}\0`;

function quoted(word: string): string {
  const parts = word.split('\0').map((part, k) => (k % 2 ? `"$${part}"` : part && shellWord(part)));
  return parts.join('') || "''";
}

export function taskScript({ program, args, directory, folder, count, workers }: Tasks): string {
  const index = variable('SLURM_ARRAY_TASK_ID');
  const own = { '--out': folder, '--shard': `${index}/${count}`, '--workers': variable('threads') };
  // With --force, a shard would start afresh each time.
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  const unforced = args.filter((word, k) => word !== '--force' || k > end);
  const command = withFlags(unforced, own);
  const lock = join(folder, shardFolder({ index: 0, count }).replace('0', index), LOCK_FILE);
  return [
    '#!/bin/sh',
    `exec >>${quoted(logFile(folder, index))} 2>&1`,
    'threads=${SLURM_CPUS_ON_NODE:-1}',
    ...(workers ? [`[ "$threads" -le ${workers} ] || threads=${workers}`] : []),
    'echo "Job ${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID on $SLURMD_NODENAME, threads: $threads"',
    '# Slurm itself starts a task again if its node fails, and then the lock is from that node.',
    `[ "\${SLURM_RESTART_COUNT:-0}" -eq 0 ] || rm -f ${quoted(lock)}`,
    `cd ${quoted(directory)} || exit 1`,
    `exec ${[...program, ...command].map(quoted).join(' ')}`,
    '',
  ].join('\n');
}
