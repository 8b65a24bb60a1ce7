// What must work in a folder that holds nothing but the installed package.
import assert from 'node:assert/strict';
import { copyFileSync, cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { JOINED } from '../joined.js';
import { run, step } from './run.js';

const PACKAGE = 'node_modules/varve';
const SIMULATED = `${PACKAGE}/examples/simulated`;
const JOB = [
  ...['taxa', 'env', 'core'].flatMap((name) => [`--${name}`, `${SIMULATED}/${name}.csv`]),
  ...['--ages', `${SIMULATED}/core-ages.csv`, '--variable', 'temperature'],
];
const TELL_THREADS = `data:text/javascript,process.on('worker', () => console.error('A thread started.'))`;

const read = (folder, path) => readFileSync(join(folder, path), 'utf8');
const varve = (folder, ...args) => run(folder, join(folder, 'node_modules/.bin/varve'), ...args);

function mainJob(folder, { expected }) {
  const { stderr } = varve(folder, 'reconstruct', '--model', 'bumper', ...JOB, '--out', 'main');
  assert.equal(read(folder, 'main/reconstruction.csv'), expected);
  assert.doesNotMatch(stderr, /could not be drawn/);
  assert.ok(read(folder, 'main/report.html').includes('aria-label="Reconstructed temperature"'));
}

/** With a copy of every built-in model, `types` shows whether the declarations hold all that copies use. */
function copies(folder, { expected, everyModel }) {
  const calibrations = varve(folder, 'models').stdout.match(/^\S+(?=: .*\n +--set )/gm);
  for (const name of everyModel ? new Set([...calibrations, 'history', 'volatility']) : ['bumper'])
    varve(folder, 'new', `my-${name}`, '--from', name);
  assert.match(varve(folder, 'check', 'my-bumper.ts').stdout, /No fault found/);
  varve(folder, 'reconstruct', '--model', './my-bumper.ts', ...JOB, '--no-report', '--out', 'copy');
  assert.equal(read(folder, 'copy/reconstruction.csv'), expected);
}

function ownModel(folder) {
  copyFileSync(join(folder, PACKAGE, 'examples/normals.ts'), join(folder, 'normals.ts'));
  const [one, two] = ['1', '2'].map((workers) => {
    const out = `workers-${workers}`;
    const command = ['sample', 'normals.ts', '--set', 'dimension=3', '--workers', workers, '--out', out];
    const { stderr } = run(folder, 'node', '--import', TELL_THREADS, 'node_modules/.bin/varve', ...command);
    return {
      threads: stderr.split('A thread started.').length - 1,
      summary: read(folder, `${out}/summary.csv`),
    };
  });
  assert.deepEqual([one.threads, two.threads], [0, 2]);
  assert.match(one.summary, /x\[3\]/);
  assert.equal(two.summary, one.summary);
}

/** The dependencies that load only on demand. */
function libraries(folder) {
  const script = `import * as tf from '@tensorflow/tfjs-core';
    import { input, parseFormula } from 'varve';
    import { tensorFunction } from 'varve/tfjs';
    await parseFormula('2 * x');
    console.log(tensorFunction(input('x').square())({ x: tf.scalar(3) }).arraySync());`;
  writeFileSync(join(folder, 'tensors.js'), script);
  assert.equal(run(folder, 'node', 'tensors.js').stdout, '9\n');

  writeFileSync(
    join(folder, 'places.csv'),
    Buffer.from('sample,pH,lat,lon\nL\xF6,5,60,15\nb,6,64,22\nc,7,68,20\nd,8,58,14\n', 'latin1'),
  );
  writeFileSync(join(folder, 'counts.csv'), 'sample,red,blue\nLö,90,10\nb,60,40\nc,30,70\nd,5,95\n');
  varve(
    folder,
    ...'validate --model wa --taxa counts.csv --env places.csv --variable pH --out map'.split(' '),
  );
  assert.match(read(folder, 'map/figure-map.svg'), /<path/);
}

function types(folder, { tsc }) {
  function check(include, options) {
    const compilerOptions = { strict: true, noEmit: true, target: 'es2023', types: [], ...options };
    writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, include }));
    run(folder, 'node', tsc);
  }
  cpSync(join(folder, PACKAGE, 'examples'), join(folder, 'examples'), { recursive: true });
  writeFileSync(
    join(folder, 'hidden.ts'),
    `import { expr, Normal } from 'varve';
    // @ts-expect-error: an internal member
    expr(1).node;
    // @ts-expect-error: the types are not 'any'
    Normal('0', 1);`,
  );
  check(['*.ts', 'examples'], { module: 'nodenext', skipLibCheck: false });

  // TensorFlow.js's own declarations of WebGPU clash with TypeScript's.
  writeFileSync(
    join(folder, 'tensors.mts'),
    `import { input } from 'varve';
    import { tensorFunction } from 'varve/tfjs';
    // @ts-expect-error: a number is no tensor
    tensorFunction(input('x'))({ x: 1 });`,
  );
  check(['tensors.mts'], { module: 'preserve', skipLibCheck: true });
}

function browserBundle(folder) {
  const flags = ['--bundle', '--splitting', '--format=esm', '--outdir=bundle', '--log-level=warning'];
  const esbuild = join(folder, 'node_modules/.bin/esbuild');
  assert.equal(run(folder, esbuild, `${PACKAGE}/examples/browser/main.ts`, ...flags).stderr, '');
  assert.ok(existsSync(join(folder, 'bundle/main.js')));
}

function licences(folder) {
  assert.match(read(folder, `${PACKAGE}/LICENSE`), /MIT/);
  const chunks = join(folder, PACKAGE, 'dist/chunks');
  const notices = readdirSync(chunks).filter((name) => name.endsWith('.LICENSE'));
  for (const name of JOINED)
    assert.ok(notices.includes(`${name.replace('@', '').replace('/', '-')}.LICENSE`), name);
  for (const name of notices) assert.match(read(chunks, name), /copyright/i, name);
}

const CHECKS = {
  'the main job and its report': mainJob,
  'varve new and varve check': copies,
  "a user's model on two workers": ownModel,
  'tensors, formulas, encodings and maps': libraries,
  types,
  'a bundle for a browser': browserBundle,
  licences,
};

/** `expected` is the table of `npm start`, and `tsc` the path of TypeScript's compiler. */
export function useInstalled(folder, given) {
  for (const [name, check] of Object.entries(CHECKS))
    step(`${basename(folder)}: ${name}`, () => check(folder, given));
}
