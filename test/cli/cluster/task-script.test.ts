// Runs the script of a task with a real shell, and a program that only prints what it is given.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { logPattern } from '../../../cli/cluster/slurm.js';
import { taskScript } from '../../../cli/cluster/task-script.js';
import { scratchFolder } from '../harness.js';

const NAME = `it's a "$HOME" \`id\` 100%j \\n *`;
const PRINTER = ['/bin/sh', '-c', 'printf "%s\\0" "$(pwd -P)" "$@"', 'printer'];

function runTask({ args = ['sample'], workers, env = {} }) {
  const folder = join(realpathSync(scratchFolder()), NAME);
  const lock = join(folder, 'shard-2-of-10', 'lock');
  mkdirSync(join(lock, '..'), { recursive: true });
  writeFileSync(lock, '');
  const input = taskScript({ program: PRINTER, args, directory: folder, folder, count: 10, workers });
  execFileSync('/bin/sh', [], { input, env: { PATH: process.env.PATH, SLURM_ARRAY_TASK_ID: '2', ...env } });
  const log = readFileSync(join(folder, 'task-2.log'), 'utf8');
  const [directory, ...words] = log.slice(log.indexOf('\n') + 1, -1).split('\0');
  expect(directory).toBe(folder);
  return { folder, words, locked: existsSync(lock) };
}

describe.skipIf(process.platform === 'win32')("a task's script", () => {
  it('passes on any words as they are', () => {
    const word = fc.string({ unit: fc.constantFrom(...` '"$\`\\%*~#;&|<>(){}!=\n\taé`) });
    const args = ['', NAME, ...fc.sample(word, { seed: 1, numRuns: 500 })];
    const { folder, words } = runTask({ args });
    expect(words).toEqual([...args, '--out', folder, '--shard', '2/10', '--workers', '1']);
  });

  it('leaves out --force, with which a shard would lose its checkpoint', () => {
    const { folder, words } = runTask({ args: ['sample', '--force', '--out=x', '--', '--force'] });
    expect(words).toEqual(['sample', '--out', folder, '--shard', '2/10', '--workers', '1', '--', '--force']);
  });

  it.each([
    [undefined, '6'],
    [4, '4'],
    [16, '6'],
  ])('given 6 CPUs and --workers %s, uses %s threads', (workers, threads) => {
    expect(runTask({ workers, env: { SLURM_CPUS_ON_NODE: '6' } }).words.at(-1)).toBe(threads);
  });

  it("removes the shard's lock only when Slurm has started the task again", () => {
    expect(runTask({}).locked).toBe(true);
    expect(runTask({ env: { SLURM_RESTART_COUNT: '1' } }).locked).toBe(false);
  });
});

it('keeps the path of a log from being read as a pattern', () => {
  expect(logPattern((index) => `/5%j/task-${index}.log`)).toBe('/5%%j/task-%a.log');
  expect(logPattern((index) => `/a\\b/task-${index}.log`)).toBe('/dev/null');
});
