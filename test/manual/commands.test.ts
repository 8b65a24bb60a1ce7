// The manual's shell examples. Their flags are always parsed; VARVE_LONG=1 also runs them, with short chains.
import { execFileSync, spawnSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { createProgram } from '../../cli/program.js';
import manifest from '../../package.json' with { type: 'json' };
import { scratchFolder } from '../cli/harness.js';
import { blocksOf, commandsOf, pages, root, textOf } from './pages.js';
import { writeStandIns } from './stand-ins.js';

const START = ['varve', ...manifest.scripts.start.split(' ').slice(2)];

/** The arguments of each `varve` on a page. `npm start` counts as the one that it gives. */
const examplesOf = (page) =>
  commandsOf(page)
    .map((words) => (words.join(' ') === 'npm start' ? START : words))
    .filter(([program]) => program === 'varve')
    .map((words) => words.slice(1));

const withExamples = pages.filter((page) => examplesOf(page).length > 0);
const leavesOf = (command) => (command.commands.length > 0 ? command.commands.flatMap(leavesOf) : [command]);
const nameOf = (command) => (command.parent ? `${nameOf(command.parent)} ${command.name()}` : command.name());

/** The command that those arguments choose, with its flags read and nothing run. Throws if they are refused. */
function parse(args) {
  const silent = { write() {} };
  const program = createProgram(args, { stdout: silent, stderr: silent });
  let chosen;
  for (const command of leavesOf(program)) command.action(() => void (chosen = command));
  program.parse(args, { from: 'user' });
  return chosen;
}

it.each(withExamples)('the commands of %s are accepted', (page) => {
  for (const args of examplesOf(page)) expect(parse(args).name(), args.join(' ')).toBeOneOf(args.slice(0, 2));
});

it('gives each example a folder of its own, so that a reader can try them all', () => {
  const outs = pages
    .flatMap(examplesOf)
    .filter((args) => args.includes('--out') && !args.includes('--shard') && !args.includes('--force'))
    .map((args) => args[args.indexOf('--out') + 1]);
  expect(outs.filter((out, i) => outs.indexOf(out) < i)).toEqual([]);
});

it('names only npm scripts that exist', () => {
  const named = pages.flatMap((page) =>
    [...textOf(page).matchAll(/npm run ([\w-]+)/g)].map(([, name]) => name),
  );
  expect(named.filter((name) => !(name in manifest.scripts))).toEqual([]);
});

describe('the reference', () => {
  const commands = leavesOf(createProgram([], {}));
  const flagsIn = (text) => text.match(/(?<![\w-])--[a-z][a-z-]*/g) ?? [];
  const [shared, ...sections] = textOf('docs/command-line.md').split(/^### (?=`varve )/m);

  it.each(commands.map((command) => [nameOf(command), command]))(
    'has %s, with its flags',
    (name, command) => {
      const section = sections.find((text) => text.startsWith(`\`${name}\``));
      expect(section).toBeDefined();
      const named = flagsIn(shared + section);
      expect(command.options.map(({ long }) => long).filter((flag) => !named.includes(flag))).toEqual([]);
    },
  );

  it('names no flag that the commands lack', () => {
    const known = [
      '--help',
      '--version',
      ...commands.flatMap(({ options }) => options.map(({ long }) => long)),
    ];
    expect(flagsIn(shared + sections.join('')).filter((flag) => !known.includes(flag))).toEqual([]);
  });
});

describe.runIf(process.env.VARVE_LONG)('the built command', () => {
  const SHORT = { chains: '1', warmup: '40', draws: '60', workers: '1', seconds: '0.5', seeds: '1' };
  const FEWER = { significance: '9', bootstrap: '9' };
  const hasPosterior = () => spawnSync('Rscript', ['-e', 'library(posterior)']).status === 0;
  let built;

  beforeAll(() => {
    built = mkdtempSync(join(tmpdir(), 'varve-'));
    copyFileSync(join(root, 'package.json'), join(built, 'package.json'));
    symlinkSync(join(root, 'node_modules'), join(built, 'node_modules'), 'junction');
    execFileSync(process.execPath, [join(root, 'scripts/bundle.js'), built]);
  });
  afterAll(() => rmSync(built, { recursive: true }));

  /** A later flag overrides an earlier one. */
  function shortened(args) {
    const command = parse(args);
    const takes = (name) => command.options.some((option) => option.name() === name);
    if (!takes('chains') || ['check', 'simulate'].includes(command.name())) return args;
    const flags = [
      ...Object.entries(SHORT).filter(([name]) => takes(name)),
      ...Object.entries(FEWER).filter(([name]) => args.includes(`--${name}`)),
    ];
    return [...args, '--no-report', ...flags.flatMap(([name, value]) => [`--${name}`, value])];
  }

  it.each(withExamples)('runs the examples of %s', { timeout: 900_000 }, (page) => {
    const cwd = scratchFolder();
    const succeed = (program, args) => {
      const { status, stderr } = spawnSync(program, args, { cwd, encoding: 'utf8' });
      expect(status, `${args.join(' ')}\n${stderr}`).toBe(0);
    };
    symlinkSync(join(root, 'examples'), join(cwd, 'examples'), 'junction');
    writeStandIns(cwd);
    // test/cli/cluster/ submits the example that needs Slurm.
    for (const args of examplesOf(page).filter((words) => !words.includes('--executor')))
      succeed(process.execPath, [join(built, manifest.bin.varve), ...shortened(args)]);
    for (const code of blocksOf(page, 'r')) if (hasPosterior()) succeed('Rscript', ['-e', code]);
  });
});
