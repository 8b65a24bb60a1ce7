// The built command on a real Slurm. Run it with: scripts/private-slurm.sh run npx vitest run test/cli/cluster/slurm
import { execFileSync, spawn } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import { resultsIn, scratchFolder } from '../harness.js';

const root = join(import.meta.dirname, '../../..');
const simulated = join(root, 'examples/simulated');
const TRAINING = ['--taxa', join(simulated, 'taxa.csv'), '--env', join(simulated, 'env.csv')];
const SLURM = ['--executor', 'slurm', '--tasks', '2'];
const CHAINS = ['sample', 'model.js', '--chains', '3', '--warmup', '100', '--draws', '100'];

/** A model that runs `inTask` in a task, and not in the submitting command. */
const modelFile = (inTask = '') => `import { existsSync } from 'node:fs';
import { model, Normal } from 'varve';
const task = Number(process.env.SLURM_ARRAY_TASK_ID);
if (task) { ${inTask} }
export default model((m) => void m.sample('x', Normal(0, 1), [m.axis('k', 3)]));
`;

const slurm = (program, ...args) => execFileSync(program, args, { encoding: 'utf8' }).trim();
const queued = () => slurm('squeue', '--noheader', '--array', '--format=%i').split('\n').filter(Boolean);
const until = (condition) => vi.waitUntil(condition, { timeout: 40_000, interval: 50 });

// Only on the private Slurm, since these tests cancel every job that they find.
describe.runIf(process.env.VARVE_PRIVATE_SLURM)('on Slurm', () => {
  let built;
  const children = [];

  beforeAll(() => {
    const plain = fs.mkdtempSync(join(tmpdir(), 'varve-'));
    fs.copyFileSync(join(root, 'package.json'), join(plain, 'package.json'));
    fs.symlinkSync(join(root, 'node_modules'), join(plain, 'node_modules'));
    execFileSync(process.execPath, [join(root, 'scripts/bundle.js'), plain]);
    fs.renameSync(plain, (built = `${plain} it's "$HOME"`));
  });
  afterAll(() => fs.rmSync(built, { recursive: true }));
  afterEach(() => {
    for (const child of children.splice(0)) child.kill('SIGKILL');
    slurm('scancel', '--partition=main');
  });

  function workplace(inTask, name = 'work') {
    const cwd = join(scratchFolder(), name);
    const path = (...parts) => join(cwd, ...parts);
    fs.mkdirSync(cwd);
    fs.writeFileSync(path('model.js'), modelFile(inTask));

    function start(...args) {
      const child = spawn(process.execPath, [join(built, 'dist/cli/main.js'), ...args], { cwd });
      const run = { child, stdout: '', stderr: '' };
      children.push(child);
      for (const stream of ['stdout', 'stderr']) child[stream].on('data', (text) => (run[stream] += text));
      run.ended = new Promise((resolve) => child.on('close', (code) => resolve({ ...run, code })));
      run.job = () => until(() => /Submitted job (\d+)/.exec(run.stderr)?.[1]);
      return run;
    }

    /** Checks a run against the same command on one worker. */
    async function expectSame(run, command, out = 'out') {
      const alone = await start(...command, '--workers', '1', '--out', 'alone').ended;
      const ended = await run.ended;
      expect([alone.code, ended.code], alone.stderr + ended.stderr).toEqual([0, 0]);
      expect(Object.keys(resultsIn(path('alone'))).length).toBeGreaterThan(2);
      expect(resultsIn(path(out))).toEqual(resultsIn(path('alone')));
      expect(ended.stdout).toBe(alone.stdout);
      expect(ended.stderr).not.toContain('computed here');
      expect(queued()).toEqual([]);
      return ended;
    }

    const log = (index, out = 'out') => fs.readFileSync(path(out, `slurm-tasks/task-${index}.log`), 'utf8');
    return { path, start, expectSame, log };
  }

  it("gives one worker's folds, with any text in paths and names", async () => {
    const [odd, variable] = [`it's "a" $HOME \`id\` 5%j \\n;`, `T's "$USER" %a \\t`];
    const { path, start, expectSame, log } = workplace('', odd);
    const env = fs.readFileSync(join(simulated, 'env.csv'), 'utf8');
    fs.writeFileSync(path(`${odd}.csv`), env.replace('temperature', `"${variable.replaceAll('"', '""')}"`));
    const inputs = [...TRAINING.slice(0, 2), '--env', `${odd}.csv`, '--variable', variable];
    const command = ['validate', '--model', 'wapls', ...inputs, '--scheme', 'kfold'];
    const run = start(...command, ...SLURM, '--sbatch', `comment=${odd}`, '--out', odd);
    await expectSame(run, command, odd);
    const comment = slurm('squeue', '--noheader', '--states=all', '--format=%k', `--jobs=${await run.job()}`);
    expect(comment.split('\n')).toEqual([odd, odd]);
    expect(log(2, odd)).toContain('Shard 2 of 2 is done');
    expect(fs.readdirSync(path()).sort()).toEqual(['alone', odd, `${odd}.csv`, 'model.js']);
    expect(fs.readdirSync(path(odd, 'slurm-tasks'))).toEqual(['task-1.log', 'task-2.log']);
  });

  it("gives one worker's IRMCMC sites, on the CPUs of each task", async () => {
    const { path, start, expectSame, log } = workplace();
    for (const name of ['taxa.csv', 'env.csv']) {
      const lines = fs.readFileSync(join(simulated, name), 'utf8').split('\n');
      fs.writeFileSync(path(name), lines.slice(0, 9).join('\n'));
    }
    const inputs = ['--taxa', 'taxa.csv', '--env', 'env.csv', '--variable', 'temperature'];
    const sampler = ['--set', 'feedback=joint', '--chains', '2', '--warmup', '150', '--draws', '300'];
    const command = ['validate', '--model', 'bummer', ...inputs, '--scheme', 'irmcmc', ...sampler];
    const options = ['partition=main', 'time=5', 'mem=1G', 'cpus-per-task=2', 'export=NONE'];
    const flags = options.flatMap((option) => ['--sbatch', option]);
    await expectSame(start(...command, ...SLURM, ...flags, '--out', 'out'), command);
    expect(log(1)).toMatch(/threads: 2\n.*Shard 1 of 2 is done/s);
    expect(log(1)).not.toContain('to share out');
  });

  it("gives one worker's chains when a task is cancelled midway", async () => {
    // On its first try, task 2 sleeps whenever it reads the clock, which it does at each step. So it cannot finish first.
    const out = '5%j out';
    const batch = join(out, 'slurm-tasks/shard-2-of-2/pieces/fit-0/1-chains');
    const { path, start, expectSame, log } = workplace(`
      const sleep = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
      if (task === 2 && !existsSync('${batch}')) {
        const now = performance.now.bind(performance);
        performance.now = () => (existsSync('${batch}') && sleep(), now());
      }`);
    const command = [...CHAINS, '--draws', '500'];
    const run = start(...command, ...SLURM, '--checkpoint-seconds', '0.05', '--force', '--out', out);
    const job = await run.job();
    await until(() => fs.existsSync(path(batch, '2.state')));
    slurm('scancel', `${job}_2`);
    const { stderr } = await expectSame(run, command, out);
    expect(stderr).toMatch(/Task 2 ended as CANCELLED.*Submitted job \d+: task 2 of 2/s);
    expect(log(2, out)).toMatch(/CANCELLED AT.*Shard 2 of 2 is done/s);
    expect(log(2, out)).toContain('the work so far is saved');
  });

  it('picks up its jobs after Ctrl-C and after a kill, and keeps other runs out', async () => {
    const { path, start, expectSame } = workplace();
    const command = [...CHAINS, ...SLURM, '--sbatch', 'hold', '--out', 'out'];
    const first = start(...command);
    const job = await first.job();
    expect((await start(...command).ended).stderr).toContain('in use by another run');
    first.child.kill('SIGINT');
    expect(await first.ended).toMatchObject({
      code: 130,
      stderr: expect.stringContaining('same command again'),
    });
    expect((await start('resume', 'out').ended).stderr).toContain(['varve', ...command].join(' '));
    const other = await start(...command, '--seed', '2').ended;
    expect(other).toMatchObject({ code: 2, stderr: expect.stringContaining('another --seed') });

    const second = start(...command, '--force');
    await until(() => second.stderr.includes('2 waiting (JobHeldUser)'));
    second.child.kill('SIGKILL');
    await second.ended;
    expect(queued()).toEqual([`${job}_1`, `${job}_2`]);

    // While nothing follows, a task is lost with its node, which leaves its lock.
    slurm('scancel', `${job}_2`);
    fs.mkdirSync(path('out/slurm-tasks/shard-2-of-2'));
    fs.writeFileSync(path('out/slurm-tasks/shard-2-of-2/lock'), JSON.stringify({ host: 'gone', pid: 1 }));
    const third = start(...CHAINS, '--executor', 'slurm', '--out', 'out');
    await third.job();
    slurm('scontrol', 'release', `${job}_1`);
    const { stderr } = await expectSame(third, CHAINS);
    expect(stderr.match(/Submitted.*/g)).toEqual([expect.stringContaining(': task 2 of 2')]);
  });

  it('shows the log of a task that keeps failing, and later does only that task', async () => {
    const { path, start, expectSame } = workplace(
      `if (task === 1 && !existsSync('mended')) { console.error('The disk is on fire.'); process.exit(1); }`,
    );
    const command = [...CHAINS, ...SLURM, '--retries', '1', '--out', 'out'];
    const { code, stderr } = await start(...command).ended;
    expect(stderr).toMatch(/Task 1 is not done after 2 tries.*task-1.log:.*on fire.*on fire/s);
    expect(code).toBe(1);
    fs.writeFileSync(path('mended'), '');
    const again = await expectSame(start(...command), CHAINS);
    expect(again.stderr.match(/Submitted.*/g)).toEqual([expect.stringContaining(': task 1 of 2')]);
  });

  it('with --force cancels the jobs of another run, and notices an input that changes in the queue', async () => {
    const { path, start } = workplace();
    const command = [...CHAINS, '--executor', 'slurm', '--tasks', '1', '--sbatch', 'hold', '--out', 'out'];
    const first = start(...command, '--seed', '2');
    await first.job();
    first.child.kill('SIGHUP');
    expect((await first.ended).code).toBe(129);
    const second = start(...command, '--force');
    const job = await second.job();
    expect(queued()).toEqual([`${job}_1`]);
    fs.appendFileSync(path('model.js'), '// Edited.\n');
    slurm('scontrol', 'release', job);
    expect(await second.ended).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('other contents of model.js'),
    });
    expect(resultsIn(path('out'))).toEqual({});
  });

  it('does not submit again a task that refuses its input', async () => {
    const { start } = workplace(`throw new Error('No such lake.');`);
    const { code, stderr } = await start(...CHAINS, '--executor', 'slurm', '--tasks', '1', '--out', 'out')
      .ended;
    expect(stderr).toMatch(/Task 1 refused its input.*No such lake/s);
    expect([code, stderr.match(/Submitted/g).length]).toEqual([2, 1]);
  });
});
