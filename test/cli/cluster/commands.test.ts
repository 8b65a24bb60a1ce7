// The commands that need no Slurm: shards, and what --executor slurm settles before any job runs, against stubs.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { withFlags } from '../../../cli/shell.js';
import { contents, resultsIn, scratchFolder, varve } from '../harness.js';

const root = join(import.meta.dirname, '../../..');
const simulated = join(root, 'examples/simulated');
const TRAINING = ['--taxa', join(simulated, 'taxa.csv'), '--env', join(simulated, 'env.csv')];
const FOLDS = ['validate', '--model', 'wa', ...TRAINING, '--variable', 'temperature', '--scheme', 'kfold'];
const SLURM = ['--executor', 'slurm'];

afterEach(() => vi.unstubAllEnvs());

/** Its sbatch notes what it is given, and refuses. */
function stubbed({ squeue = '' } = {}) {
  const [bin, out] = [scratchFolder(), join(scratchFolder(), 'out')];
  const notes = join(bin, 'notes');
  const sbatch = `printf '%s\\n' "$@" >'${notes}'; echo 'sbatch: error: invalid partition' >&2; exit 1`;
  for (const [name, text] of Object.entries({ squeue, sbatch }))
    writeFileSync(join(bin, name), `#!/bin/sh\n${text}\n`, { mode: 0o755 });
  vi.stubEnv('PATH', bin);
  return { out, submitted: () => (existsSync(notes) ? readFileSync(notes, 'utf8').split('\n') : undefined) };
}

describe.skipIf(process.platform === 'win32')('--executor slurm', () => {
  it.each([
    [[...SLURM, '--variable', 'depth'], /depth/],
    [[...SLURM, '--set', 'nonsense=1'], /nonsense/],
    [[...SLURM, '--folds', '5000'], /folds/],
    [[...SLURM, '--shard', '1/2'], /makes the shards itself/],
    [[...SLURM, '--sbatch', 'array=1-9'], /--tasks/],
    [[...SLURM, '--sbatch', '--job=mine'], /--job-name cannot be passed on/],
    [[...SLURM, '--sbatch', '-p short'], /long name/],
    [['--tasks', '3'], /--tasks belongs to --executor slurm/],
    [['--executor', 'pbs'], /local, slurm/],
  ])('refuses %j, and submits nothing', async (flags, message) => {
    const { out, submitted } = stubbed();
    const { code, stderr } = await varve(...FOLDS, '--out', out, ...flags);
    expect(stderr).toMatch(message);
    expect([code, submitted(), existsSync(out)]).toEqual([2, undefined, false]);
  });

  it('refuses a file that would be in the way of the merge', async () => {
    const { out, submitted } = stubbed();
    mkdirSync(out);
    writeFileSync(join(out, 'predictions.csv'), 'mine');
    const { code, stderr } = await varve(...FOLDS, '--out', out, ...SLURM);
    expect(stderr).toContain('predictions.csv is in the way');
    expect([code, submitted(), contents(out)]).toEqual([2, undefined, { 'predictions.csv': 'mine' }]);
  });

  it('passes on options, asks for no idle task, and leaves nothing behind if Slurm refuses', async () => {
    const { out, submitted } = stubbed();
    const options = ['--sbatch', 'partition=none', '--sbatch=--comment=a $b "c"', '--sbatch', 'exclusive'];
    const flags = ['--folds', '3', '--tasks', '20', ...options];
    const { code, stderr } = await varve(...FOLDS, '--out', out, ...SLURM, ...flags);
    expect(stderr).toMatch(/no more than 3 folds.*Slurm refused the job.*invalid partition/s);
    expect(submitted().slice(0, 3)).toEqual(['--partition=none', '--comment=a $b "c"', '--exclusive']);
    expect(submitted()).toContain('--array=1-3');
    expect([code, existsSync(out)]).toEqual([2, false]);
  });

  it("submits the manual's example", async () => {
    const { out, submitted } = stubbed();
    const manual = readFileSync(join(root, 'docs/clusters.md'), 'utf8');
    const flags = /^ +(--executor slurm.*)$/m.exec(manual)[1].split(' ');
    await varve(...FOLDS, '--out', out, ...flags);
    expect(submitted()).toEqual(expect.arrayContaining(['--time=1:00:00', '--mem=2G', '--array=1-5']));
  });

  it('submits nothing if it cannot see the queue', async () => {
    const { out, submitted } = stubbed({ squeue: 'echo Unable to contact the controller >&2; exit 1' });
    const { code, stderr } = await varve(...FOLDS, '--out', out, ...SLURM);
    expect(stderr).toContain('Unable to contact');
    expect([code, submitted(), existsSync(out)]).toEqual([1, undefined, false]);
  });

  it('says so if there is no Slurm', async () => {
    const out = scratchFolder();
    vi.stubEnv('PATH', out);
    const { code, stderr } = await varve(...FOLDS, '--out', out, ...SLURM);
    expect(stderr).toContain("needs Slurm's squeue");
    expect(code).toBe(2);
  });

  it('does a run that has nothing to share out here', async () => {
    const [{ out, submitted }, local] = [stubbed(), scratchFolder()];
    const core = ['--variable', 'temperature', '--core', join(simulated, 'core.csv')];
    const command = ['reconstruct', '--model', 'wa', ...TRAINING, ...core, '--no-report'];
    const { code, stderr } = await varve(...command, '--out', out, ...SLURM);
    await varve(...command, '--out', local, '--executor', 'local');
    expect(stderr).toContain('nothing is submitted');
    expect([code, submitted()]).toEqual([0, undefined]);
    expect(resultsIn(out)).toEqual(resultsIn(local));
    expect(resultsIn(out)).toHaveProperty(['reconstruction.csv']);
  });
});

it("the manual's shards give the tables of one run", async () => {
  const [folder, alone] = [scratchFolder(), scratchFolder()];
  const [, block] = /```sh\n(.*?)\n```/s.exec(readFileSync(join(root, 'docs/clusters.md'), 'utf8'));
  const place = (word) =>
    word === 'runs/folds' ? folder : word.startsWith('examples/') ? join(root, word) : word;
  const commands = block
    .replaceAll('\\\n', '')
    .split('\n')
    .map((line) => line.split(/ +/).slice(1).map(place));
  for (const command of [...commands, withFlags(commands[0], { '--shard': undefined, '--out': alone })]) {
    const { code, stderr } = await varve(...command, ...(command[0] === 'merge' ? [] : ['--no-report']));
    expect(code, stderr).toBe(0);
  }
  expect(resultsIn(folder)).toHaveProperty(['predictions.csv']);
  expect(resultsIn(folder)).toEqual(resultsIn(alone));
});
