import * as fs from 'node:fs';
import { Tinypool } from 'tinypool';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { contents } from '../harness.js';
import { atWrite, MODEL, OFTEN, setUp, signal, TRAINING, writesOf } from './harness.js';

vi.mock('../../../cli/checkpoint/frames.js', { spy: true });
vi.mock('node:fs', async (original) => {
  const actual = await original();
  return { ...actual, renameSync: vi.fn(actual.renameSync), fsyncSync() {} };
});

const SAMPLE = 'sample @model.ts --data @data.json --chains 2 --warmup 10 --draws 10 --workers 1';
const FOLDS = `validate --model wa ${TRAINING} --scheme kfold --folds 4`;
const long = it.runIf(process.env.VARVE_LONG);
const CHAINS = 'out/unfinished/pieces/fit-0/1-chains';

/** With the results of the command when nothing goes wrong. */
async function prepared(command = SAMPLE) {
  const space = setUp();
  await space.succeeds(`${command} --out @direct`);
  const expected = space.results('direct');
  return {
    ...space,
    expected,
    /** By default in the second chain's draws. */
    interrupt(write = 35) {
      atWrite(write, () => signal());
      return space.ends(130, `${command} --out @out ${OFTEN}`);
    },
    async finishes(line = 'resume @out', out = 'out') {
      const said = await space.succeeds(line);
      expect(space.results(out)).toEqual(expected);
      return said;
    },
    /** Gives what it said. */
    async refuses(line) {
      const before = contents(space.path(''));
      const said = await space.ends(2, line);
      const pieces = (all) => Object.entries(all).filter(([name]) => !/manifest/.test(name));
      expect(pieces(contents(space.path('')))).toEqual(pieces(before));
      return said;
    },
  };
}

function flipByte(file, at) {
  const bytes = fs.readFileSync(file);
  bytes[at] ^= 1;
  fs.writeFileSync(file, bytes);
}

it('Ctrl-C saves and says how to go on, and only what is left is then done', async () => {
  const { interrupt, finishes, refuses, succeeds } = await prepared();
  expect(await interrupt()).toContain('the work so far is saved. To go on, run: varve resume out');
  expect(await refuses(`${SAMPLE} --out @out`)).toContain(
    'holds an interrupted run. Finish it with: varve resume out',
  );
  expect(await refuses(`${SAMPLE} --out @out --force --sampler nuts(nothing)`)).toContain('nothing');
  expect(await refuses('resume @out --draws 30')).toContain('without --draws first');
  expect(await writesOf(finishes)).toBe(4);
  expect(await succeeds('resume @out')).toContain('is finished');
  expect(await refuses('resume @out --draws 10')).toContain('have 10 draws each');
});

it('a full disk leaves a write cut short, and loses nothing', async () => {
  const { ends, finishes } = await prepared();
  atWrite(35, (file) => {
    fs.appendFileSync(file, 'half a frame');
    throw Object.assign(new Error('ENOSPC: no space left on device, write'), { code: 'ENOSPC' });
  });
  expect(await ends(1, `${SAMPLE} --out @out ${OFTEN}`)).toMatch(
    /no room left.*Make room, and run: varve resume out/,
  );
  expect(await writesOf(finishes)).toBe(6);
});

long('a dead worker ends the run with its work saved', async () => {
  const command = `${SAMPLE} --chains 6 --warmup 3000 --sampler metropolis`;
  const { ends, finishes } = await prepared(command);
  const run = vi.spyOn(Tinypool.prototype, 'run');
  onTestFinished(() => run.mockRestore());
  atWrite(1, () => run.mock.contexts[0].threads.forEach((thread) => thread.terminate()));
  expect(await ends(1, `${command} --workers 2 --out @out --checkpoint-seconds 0.02`)).toMatch(
    /A worker thread died.*varve resume out/s,
  );
  await finishes('resume @out --workers 1');
});

it('a second run in the folder is refused while the first is at work', async () => {
  const { path, interrupt, refuses, finishes } = await prepared();
  let lock;
  atWrite(1, () => (lock = fs.readFileSync(path('first/unfinished/lock'), 'utf8')));
  await finishes(`${SAMPLE} --out @first`, 'first');
  await interrupt();
  const leave = (changes) =>
    fs.writeFileSync(path('out/unfinished/lock'), JSON.stringify({ ...JSON.parse(lock), ...changes }));
  leave({});
  for (const line of [`${SAMPLE} --out @out --force`, 'resume @out'])
    expect(await refuses(line)).toContain(`out is in use by another run (process ${process.pid})`);
  leave({ host: 'elsewhere' });
  expect(await refuses('resume @out')).toContain(
    'on elsewhere. If that run has ended, delete out/unfinished/lock',
  );
  leave({ pid: 2 ** 30 });
  await finishes();
});

long('damage is named, and what it held is done again', async () => {
  const { path, interrupt, finishes, refuses } = await prepared();
  await interrupt();
  fs.renameSync(path('out'), path('sound'));
  const restore = () => {
    fs.rmSync(path('out'), { recursive: true, force: true });
    fs.cpSync(path('sound'), path('out'), { recursive: true });
  };
  for (const [name, harm] of [
    ['1.draws', (file) => flipByte(file, fs.statSync(file).size - 1)],
    ['2.draws', (file) => fs.truncateSync(file, 1000)],
    ['2.state', (file) => flipByte(file, 0)],
    ['heading', fs.rmSync],
  ]) {
    restore();
    harm(path(`${CHAINS}/${name}`));
    expect(await finishes()).toContain(`${CHAINS}/${name} is damaged`);
  }
  restore();
  flipByte(path('out/unfinished/manifest.json'), 200);
  fs.cpSync(path('out'), path('worse'), { recursive: true });
  await finishes();
  fs.truncateSync(path('worse/unfinished/manifest-copy.json'), 10);
  expect(await refuses('resume @worse')).toContain(
    'is damaged: neither manifest.json nor manifest-copy.json',
  );
});

it('changed inputs are refused until they are put back', async () => {
  const { path, interrupt, refuses, finishes } = await prepared();
  await interrupt();
  for (const name of ['data.json', 'model.ts']) {
    const text = fs.readFileSync(path(name), 'utf8');
    fs.writeFileSync(path(name), text.replace('2', '3'));
    expect(await refuses('resume @out')).toContain(`${name} has changed since the run in out began`);
    fs.rmSync(path(name));
    expect(await refuses('resume @out')).toContain(`${name} is missing`);
    fs.writeFileSync(path(name), text);
  }
  await finishes();
});

it('so are data that the model gets by itself', async () => {
  const { path, ends, succeeds } = setUp();
  onTestFinished(() => vi.unstubAllEnvs());
  fs.writeFileSync(path('model.ts'), MODEL.replace('Normal(0, 5)', 'Normal(Number(process.env.CENTRE), 5)'));
  vi.stubEnv('CENTRE', '0');
  await succeeds(`${SAMPLE} --out @out`);
  vi.stubEnv('CENTRE', '0.001');
  expect(await ends(2, 'resume @out --draws 20')).toContain(
    'The saved chains are of another model or other data',
  );
  vi.stubEnv('CENTRE', '0');
  await succeeds('resume @out');
});

it('a warning that came from saved work is given again', async () => {
  const { path, ends, succeeds, json } = setUp();
  const source = `import { calibration, wa } from 'varve';
    export default calibration({ ...wa, name: 'own', fit(training, options, context) {
      if (training.samples.length < 8) context.warn('A site is left out.');
      return wa.fit(training, options, context);
    } });`;
  fs.writeFileSync(path('own.ts'), source);
  atWrite(4, () => signal());
  await ends(130, `${FOLDS} --model @own.ts --out @out`);
  expect(await writesOf(() => succeeds('resume @out'))).toBe(0);
  expect(json('out/run.json').warnings.join()).toContain('A site is left out.');
});

long("so is the back end's warning of its precision", async () => {
  const { path, ends, succeeds, json } = setUp();
  fs.writeFileSync(path('data.json'), '{ "y": [12345.6, -9876.5, 23456.7] }');
  fs.writeFileSync(path('model.ts'), MODEL.replace("m.sample('sd', HalfNormal(2))", '0.7'));
  atWrite(2, () => signal());
  const first = await ends(130, `${SAMPLE} --sampler metropolis --backend tfjs --out @out`);
  await succeeds('resume @out');
  expect(json('out/run.json').warnings).toContain(first.match(/warning: (.*float32.*)/)[1]);
});

long('a kill between any two moves of the results loses no work', async () => {
  const { path, succeeds, finishes } = await prepared();
  await succeeds(`${SAMPLE} --draws 5 --out @out`);
  const { renameSync } = await vi.importActual('node:fs');
  let moments = 0;
  vi.mocked(fs.renameSync).mockImplementation((from, to) => {
    if (moments > 0 || to.includes('.replaced-')) {
      fs.cpSync(path('out'), path(`killed-${++moments}`), {
        recursive: true,
        filter: (file) => !file.endsWith('lock'),
      });
    }
    renameSync(from, to);
  });
  await succeeds('resume @out --draws 10');
  vi.mocked(fs.renameSync).mockImplementation(renameSync);
  expect(moments).toBeGreaterThan(12);
  for (let k = 1; k <= moments; k++) {
    expect(await writesOf(() => finishes(`resume @killed-${k}`, `killed-${k}`))).toBe(0);
  }
});

describe('a merge', () => {
  const shard = (index, more = '') => `${FOLDS} --out @out --shard ${index}/3${more}`;

  it('stops at a shard that is missing, unfinished or foreign', async () => {
    const { path, succeeds, ends, refuses, finishes } = await prepared(FOLDS);
    await succeeds(shard(2));
    expect(await refuses('merge @out')).toMatch(/Missing: shard .*1\/3.*3\/3/);
    atWrite(1, () => signal());
    expect(await ends(130, shard(1))).toContain('give the same command again');
    expect(await refuses('merge @out')).toContain('shard-1-of-3 is not finished');
    expect(await refuses('resume @out')).toContain('holds shards');
    expect(await writesOf(() => succeeds(shard(1)))).toBe(1);

    await succeeds(shard(3, ' --seed 2'));
    expect(await refuses('merge @out')).toContain(
      'shard-3-of-3 is of another run than out/shard-1-of-3: it has another --seed',
    );
    expect(await refuses(shard(3))).toContain('holds a shard of another run');
    fs.writeFileSync(path('other.csv'), fs.readFileSync(path('env.csv'), 'utf8').replace('55,', '54,'));
    await succeeds(shard(3, ' --env @other.csv --force'));
    expect(await refuses('merge @out')).toContain('another --env');
    await succeeds(shard(3, ' --force'));
    await succeeds(`${FOLDS} --out @halves --shard 1/2`);
    expect(await refuses('merge @out @halves')).toContain('2 shards in place of 3');
    expect(await writesOf(() => finishes('merge @out'))).toBe(0);
  });

  it('does again what was damaged or lost on the way, and says so', async () => {
    const { path, succeeds, finishes } = await prepared(FOLDS);
    for (const index of [1, 2, 3]) await succeeds(shard(index));
    flipByte(path('out/shard-1-of-3/pieces/fit-1/1-folds/shard-1.log'), 60);
    fs.rmSync(path('out/shard-2-of-3/pieces'), { recursive: true });
    const said = await finishes('merge @out');
    expect(said).toContain('shard-1.log is damaged');
    expect(said).toContain('lack 2 of the 4 folds');
  });

  it('never takes the chains of one model file for those of another', async () => {
    const { path, succeeds, ends } = setUp();
    fs.writeFileSync(path('other.ts'), MODEL.replace('5', '6'));
    const other = SAMPLE.replace('model.ts', 'other.ts');
    await succeeds(`${SAMPLE} --out @out --shard 1/2`);
    expect(await ends(2, `${other} --out @out --shard 1/2`)).toContain('other.ts');
    await succeeds(`${SAMPLE} --out @out --shard 1/2`);
    await succeeds(`${other} --out @out --shard 2/2`);
    expect(await ends(2, 'merge @out')).toContain('other contents of other.ts');
  });
});
