// However a run is divided, in time or among threads and processes, its tables are the same.
import { describe, expect, it, vi } from 'vitest';
import { atWrite, OFTEN, setUp, signal, TRAINING, writesOf } from './harness.js';

vi.mock('../../../cli/checkpoint/frames.js', { spy: true });
vi.mock('node:fs', async (original) => ({ ...(await original()), fsyncSync() {} }));

const CORE = `${TRAINING} --core @core-top.csv`;
const BUMMER = `--model bummer ${TRAINING}`;
const JOINT = '--set feedback=joint';
const TWO = '--variable pH';

/** A name, the command, and whether draws can be added to it. */
const QUICK = [
  [
    'a time model with chronologies',
    `reconstruct --model wa ${CORE} --time brownian --chronologies @chronologies.csv --set time.thin=2`,
    true,
  ],
  [
    'folds of two variables and two models',
    `compare models --model wa,mat ${TRAINING} ${TWO} --scheme kfold --folds 4`,
    false,
  ],
];
const LONG = [
  ['a model file', 'sample @model.ts --data @data.json --thin 3', true],
  ['a cut of two variables', `reconstruct --model bummer ${CORE} ${TWO}`, true],
  ['a cut that samples twice', `reconstruct --model zim-dp --set feedback=cut ${CORE}`, true],
  [
    'a time model on a model that samples',
    `reconstruct --model bummer ${CORE} --time nig --chronologies @chronologies.csv`,
    true,
  ],
  [
    'an annealed spatiotemporal model',
    `reconstruct --model spatiotemporal ${JOINT} ${TRAINING} --cores @cores.csv`,
    true,
  ],
  [
    'a cut spatiotemporal model',
    `reconstruct --model spatiotemporal --set feedback=cut ${TRAINING} --cores @cores.csv`,
    true,
  ],
  ['a history', 'history --mdp @mdp.csv --chronologies @chronologies.csv', true],
  ['a volatility', 'volatility --series @series.csv --variable T', true],
  ['IRMCMC with refits', `validate ${BUMMER} ${TWO} ${JOINT} --scheme irmcmc --refits 2`, true],
  [
    'IRMCMC beside refitted folds',
    `compare models --model wa,bummer ${JOINT} ${TRAINING} --scheme irmcmc`,
    true,
  ],
  ['folds that sample', `validate ${BUMMER} --scheme kfold --folds 4`, true],
  ['folds of an ensemble', `validate --model ensemble ${TRAINING} --scheme kfold --folds 4`, false],
  ['replicates', `reconstruct --model wa ${CORE} ${TWO} --significance 7`, false],
  ['replicates that sample', `reconstruct --model bummer ${CORE} --significance 3`, true],
  ['a bootstrap', `reconstruct --model wa ${CORE} ${TWO} --bootstrap 9`, false],
];

async function compare(_, job, extensible) {
  const { succeeds, ends, results, json } = setUp();
  const command = (draws, workers = 1) =>
    `${job} --chains 3 --warmup 12 --draws ${draws} --workers ${workers}`;
  const whole = await writesOf(() => succeeds(`${command(20)} --out @direct`));
  const expected = results('direct');

  await succeeds(`${command(20, 2)} --out @two`);
  expect(results('two')).toEqual(expected);

  for (const index of [3, 1, 2]) {
    expect(await succeeds(`${command(20)} --out @shards --shard ${index}/3`)).not.toContain('to share out');
  }
  expect(await writesOf(() => succeeds('merge @shards'))).toBeLessThan(whole);
  expect(results('shards')).toEqual(expected);

  atWrite(1, () => signal());
  await ends(130, `${command(20)} --out @stopped ${OFTEN}`);
  const early = json('stopped/unfinished/manifest.json').run.inputs.map(({ path, sha256 }) => ({
    path,
    sha256,
  }));
  expect(early).toEqual(Object.values(expected.inputs).flat());
  atWrite(Math.ceil(whole / 2), () => signal('SIGTERM'));
  await ends(143, 'resume @stopped');
  expect(await succeeds('resume @stopped --workers 2')).not.toMatch(/damaged|done again/);
  expect(results('stopped')).toEqual(expected);

  await succeeds(`${command(15)} --out @added`);
  const said = await ends(extensible ? 0 : 2, 'resume @added --draws 20');
  expect(said).not.toMatch(/damaged|done again/);
  if (extensible) expect(results('added')).toEqual(expected);
  else expect(said).toContain('kept no chains that could go on');
}

it.each(QUICK)('%s', compare);
describe.runIf(process.env.VARVE_LONG)('every kind of run', () => it.each(LONG)('%s', compare));
