// Small simulated inputs, and runs that meet trouble at a chosen write. Test files must mock frames.js as a spy.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { appendFrame } from '../../../cli/checkpoint/frames.js';
import { simulateCore, simulateLakes } from '../../models/spatiotemporal/lakes.js';
import { resultsIn, scratchFolder, varve } from '../harness.js';

const lakes = simulateLakes(8);
const core = simulateCore('top', [0, 300, 900], 60);
const csv = (header, rows) => [header, ...rows].map((row) => `${row}\n`).join('');
const counts = ({ samples, taxa, rows }) =>
  csv(
    ['sample', ...taxa],
    rows.map((row, i) => [samples[i], ...row]),
  );

export const MODEL = `import { HalfNormal, model, Normal } from 'varve';
export default model((m, { y }) => {
  m.observe('y', Normal(m.sample('mean', Normal(0, 5)), m.sample('sd', HalfNormal(2))), y, [m.axis('i', 3)]);
});
`;

const FILES = {
  'taxa.csv': counts(lakes),
  'env.csv': csv(
    'sample,lat,lon,T,pH',
    lakes.places.map(({ lat, lon }, i) => [lakes.samples[i], lat, lon, lakes.environment[i], lon / 3]),
  ),
  'core-top.csv': counts(core),
  'core-top-ages.csv': csv(
    'sample,age',
    core.ages.map((age, i) => [core.samples[i], age]),
  ),
  'cores.csv': 'core,lat,lon,T\ntop,60,15,5\n',
  'chronologies.csv': 'draw,top1,top2,top3\n1,0,300,900\n2,50,500,1100\n3,20,200,700\n',
  'mdp.csv': csv(
    'sample,T',
    core.samples.flatMap((name, i) =>
      lakes.environment.flatMap((x) => [0, 0.4, 0.9].map((d) => [name, i + d + x / 5])),
    ),
  ),
  'series.csv': csv(
    'sample,age,T',
    lakes.samples.map((name, i) => [name, 100 * i, lakes.environment[i]]),
  ),
  'model.ts': MODEL,
  'data.json': '{ "y": [1.2, 0.4, 2.1] }',
};

export const TRAINING = '--taxa @taxa.csv --env @env.csv --variable T';

export function setUp() {
  const folder = scratchFolder();
  const path = (name) => join(folder, name);
  for (const [name, text] of Object.entries(FILES)) writeFileSync(path(name), text);
  /** A word that starts with @ is a path in the folder. */
  async function run(line) {
    const result = await varve(
      ...line.split(' ').map((word) => (word[0] === '@' ? path(word.slice(1)) : word)),
    );
    return { ...result, stderr: result.stderr.replaceAll(path('/'), '') };
  }
  /** Gives what it said. */
  async function ends(code, line) {
    const result = await run(line);
    expect(result.code, result.stderr).toBe(code);
    return result.stderr;
  }
  const json = (name) => JSON.parse(readFileSync(path(name), 'utf8'));
  function results(out) {
    const { warnings, notes, summary, inputs } = json(`${out}/run.json`);
    return { ...resultsIn(path(out)), warnings, notes, summary, inputs };
  }
  return { path, run, ends, json, results, succeeds: (line) => ends(0, line) };
}

const { appendFrame: append } = await vi.importActual('../../../cli/checkpoint/frames.js');

/** Calls `trouble` before the n-th piece of work from now on is written. */
export function atWrite(n, trouble) {
  let writes = 0;
  onTestFinished(() => vi.mocked(appendFrame).mockImplementation(append));
  vi.mocked(appendFrame).mockImplementation((...given) => {
    if (++writes === n) trouble(...given);
    return append(...given);
  });
}

/** How many pieces of work are written during `work`. */
export async function writesOf(work) {
  vi.mocked(appendFrame).mockClear();
  await work();
  return vi.mocked(appendFrame).mock.calls.length;
}

/** Tells only the run's own listener, which is the last. */
export const signal = (name = 'SIGINT') => process.listeners(name).at(-1)(name);

/** A checkpoint after every step. */
export const OFTEN = '--checkpoint-seconds 0.0000001';
