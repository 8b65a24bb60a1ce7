// npm run kills [-- --seed N --main FILE]: kills twenty runs with SIGKILL at random moments, resumes each, and
// compares its tables, draws and warnings with those of a run that was left alone. Exits 1 if a byte differs.
import { spawn, spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import seedrandom from 'seedrandom';

const root = fileURLToPath(new URL('..', import.meta.url));
const { seed, main } = parseArgs({
  options: {
    seed: { type: 'string', default: String(randomInt(1e6)) },
    main: { type: 'string', default: join(root, 'dist/cli/main.js') },
  },
}).values;
const random = seedrandom(seed);
const scratch = mkdtempSync(join(tmpdir(), 'varve-kills-'));

const [KILLS, MOST_TRIES, CHAINS, WARMUP, DRAWS, FOLDS, SITES] = [20, 8, 2, 250, 400, 4, 30];
const LENGTH = `--no-report --chains ${CHAINS} --warmup ${WARMUP} --draws ${DRAWS}`;
const SHORT = `--no-report --chains ${CHAINS} --warmup 40 --draws 60`;
const BUMMER = '--model bummer --set feedback=joint --variable temperature --taxa taxa.csv --env env.csv';
const COMMANDS = {
  sample: `sample normals.ts --set dimension=30 --sampler nuts --thin 10 ${LENGTH}`,
  reconstruct: `reconstruct ${BUMMER} --core core.csv ${LENGTH}`,
  folds: `validate ${BUMMER} --scheme kfold --folds ${FOLDS} ${SHORT}`,
  irmcmc: `validate ${BUMMER} --scheme irmcmc --refits 1 ${SHORT}`,
};

/** Part of the simulated example, with every fourth taxon, so that a run takes a second or two. */
function copyInputs() {
  const read = (name) => readFileSync(join(root, 'examples', name), 'utf8');
  for (const [name, count] of Object.entries({ taxa: SITES, env: SITES, core: 4 })) {
    const rows = read(`simulated/${name}.csv`)
      .split('\n')
      .slice(0, count + 1);
    const cells = rows.map((row) => row.split(',').filter((_, k) => k === 0 || k % 4 === 1));
    writeFileSync(join(scratch, `${name}.csv`), cells.join('\n'));
  }
  writeFileSync(join(scratch, 'normals.ts'), read('normals.ts'));
}

/** The JSON that opens each whole frame of a checkpoint's file; see docs/stored-formats.md. */
function framesOf(file) {
  const bytes = readFileSync(file);
  const found = [];
  for (let at = 0; at + 40 < bytes.length && at + 40 + bytes.readUInt32LE(at) <= bytes.length;) {
    found.push(bytes.toString('utf8', at + 40, bytes.indexOf('\n', at + 40)));
    at += 40 + bytes.readUInt32LE(at);
  }
  return found;
}

/** The frames of such files in the run's batches of a kind. None while they come and go. */
function saved(out, kind, ending) {
  const inside = (folder) => readdirSync(folder).map((name) => join(folder, name));
  try {
    const batches = inside(join(out, 'unfinished/pieces')).flatMap(inside);
    const files = batches.filter((batch) => batch.endsWith(kind)).flatMap(inside);
    return files.filter((file) => file.endsWith(ending)).flatMap(framesOf);
  } catch (error) {
    if (error.code === 'ENOENT') return [];
    throw error;
  }
}

const states = (out) => saved(out, '-chains', '.state').map((text) => JSON.parse(text));
const warmed = (out) => Math.max(0, ...states(out).map(({ done }) => done)) / WARMUP;
const drawn = (out) => states(out).reduce((sum, { state }) => sum + state.draws, 0) / (CHAINS * DRAWS);

/** `share` tells how much of the phase is saved. A kill counts only if it falls inside its phase. */
const PHASES = [
  { name: 'warm-up', commands: ['reconstruct'], share: warmed },
  { name: 'sampling', commands: ['sample', 'reconstruct'], share: drawn },
  { name: 'folds', commands: ['folds'], share: (out) => saved(out, '-folds', '.log').length / FOLDS },
  { name: 'IRMCMC sites', commands: ['irmcmc'], share: (out) => saved(out, '-sites', '.log').length / SITES },
  { name: 'placing results', commands: ['reconstruct', 'sample'] },
];

/** Results are moved into place too quickly to be hit from outside, so there a run kills itself before its n-th move. */
const killerOf = (move) => `
  import fs from 'node:fs';
  import { syncBuiltinESMExports } from 'node:module';
  const rename = fs.renameSync;
  let moves = 0;
  fs.renameSync = (from, to) => {
    if ((moves > 0 || from.includes('.partial-')) && ++moves === ${move}) process.kill(process.pid, 'SIGKILL');
    rename(from, to);
  };
  syncBuiltinESMExports();`;

function succeed(...args) {
  const { status, stderr } = spawnSync(process.execPath, [main, ...args], { cwd: scratch, encoding: 'utf8' });
  if (status !== 0) throw new Error(`varve ${args.join(' ')} ended with ${status}:\n${stderr}`);
  return stderr;
}

function resultsIn(out) {
  const { files, warnings, notes, summary } = JSON.parse(readFileSync(join(out, 'run.json'), 'utf8'));
  const tables = files.filter((name) => name.endsWith('.csv'));
  return new Map([
    ['run.json', JSON.stringify({ files, warnings, notes, summary })],
    ...tables.map((name) => [name, readFileSync(join(out, name), 'latin1')]),
  ]);
}

const workers = () => ['--workers', random() < 0.5 ? '1' : '2'];

/** Starts the run and kills it. Says where it was, or nothing if it had left the phase by then. */
async function killOnce({ share }, command, out, files) {
  const [target, move] = [0.7 * random(), 1 + Math.floor(random() * (files + 3))];
  const preload = share ? [] : ['--import', `data:text/javascript,${encodeURIComponent(killerOf(move))}`];
  const args = [...command.split(' '), '--out', out, '--checkpoint-seconds', '0.01', ...workers()];
  const child = spawn(process.execPath, [...preload, main, ...args], { cwd: scratch, stdio: 'ignore' });
  const ended = once(child, 'exit');
  if (share) {
    while (child.exitCode === null && child.signalCode === null && share(out) <= target) await sleep(10);
    await sleep(20 * random());
    child.kill('SIGKILL');
  }
  const [, signal] = await ended;
  if (signal !== 'SIGKILL') return undefined;
  if (!share) return `before move ${move}`;
  return share(out) > 0 && share(out) < 1 ? `${Math.round(100 * share(out))}% saved` : undefined;
}

async function kill(phase, command, out, files) {
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    rmSync(out, { recursive: true, force: true });
    const where = await killOnce(phase, command, out, files);
    if (where) return where;
  }
  throw new Error(`No kill fell inside the phase '${phase.name}' of: varve ${command}`);
}

console.log(`Seed ${seed}; the runs are in ${scratch}, which stays if one fails.`);
copyInputs();
const expected = {};
for (const [name, command] of Object.entries(COMMANDS)) {
  succeed(...command.split(' '), '--workers', '1', '--out', join(scratch, name));
  expected[name] = resultsIn(join(scratch, name));
}
let same = 0;
for (let run = 0; run < KILLS; run++) {
  const phase = PHASES[run % PHASES.length];
  const name = phase.commands[Math.floor(run / PHASES.length) % phase.commands.length];
  const out = join(scratch, `killed-${run + 1}`);
  const where = await kill(phase, COMMANDS[name], out, expected[name].size);
  const said = succeed('resume', out, ...workers());
  const found = resultsIn(out);
  const faults = [
    ...[...expected[name]].flatMap(([file, text]) => (found.get(file) === text ? [] : `${file} differs`)),
    ...(/damaged|done again/.test(said) ? ['saved work was lost'] : []),
    ...(existsSync(join(out, 'unfinished')) ? ['it is still unfinished'] : []),
  ];
  if (faults.length === 0) same++;
  console.log(`${run + 1}. ${name}, killed in ${phase.name} (${where}): ${faults.join(', ') || 'the same'}`);
}
console.log(`${same} of ${KILLS} resumed to the same bytes.`);
if (same === KILLS) rmSync(scratch, { recursive: true });
else process.exitCode = 1;
