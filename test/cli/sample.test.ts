import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Papa from 'papaparse';
import { describe, expect, it } from 'vitest';
import { createProgress } from '../../cli/progress.js';
import { readCsv, resultsIn, scratchFolder, varve } from './harness.js';

const MODEL = `import { Bernoulli, model, Normal, Poisson } from 'varve';

export default model((m, data: { y: number[]; sd: number; n: number }) => {
  const site = m.axis('site', ['a', 'b', 'c']);
  const mu = m.sample('mu', Normal(0, data.sd));
  m.observe('y', Normal(mu, 1), data.y, [site]);
  // MORE
});
`;
const DATA = '{ "y": [1, 2, 6], "sd": 1, "n": 2, "unused": null }';
const adding = (line, exports = '') => ({ 'model.ts': MODEL.replace('// MORE', line) + exports });
const DISCRETE = adding("m.observe('w', Normal(m.sample('z', Bernoulli(0.5)), 1), 1);");
const QUICK = ['--chains', '2', '--warmup', '20', '--draws', '5', '--workers', '1'];

/** Runs the command on the model and data above, with any of the files replaced. */
async function run(changes = {}, ...flags) {
  const folder = scratchFolder();
  const path = (name) => join(folder, name);
  for (const [name, text] of Object.entries({ 'model.ts': MODEL, 'data.json': DATA, ...changes })) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), text);
  }
  const model = path('model.js' in changes ? 'model.js' : 'model.ts');
  const result = await varve(
    'sample',
    model,
    '--data',
    path('data.json'),
    '--out',
    path('out'),
    ...QUICK,
    ...flags,
  );
  const text = (name) => readFileSync(path(`out/${name}`), 'utf8');
  return {
    ...result,
    stderr: result.stderr.replaceAll(path('/'), ''),
    path,
    text,
    table: (name) => readCsv(path(`out/${name}.csv`)),
    record: () => JSON.parse(text('run.json')),
    chain: (number) =>
      Papa.parse(text(`chain-${number}.csv`), {
        header: true,
        comments: '#',
        skipEmptyLines: true,
        dynamicTyping: true,
      }).data,
  };
}

describe('varve sample', () => {
  it('finds the posterior of a normal mean, with a field set on the command line', async () => {
    const flags = ['--set', 'sd=2', '--sampler', 'nuts', '--warmup', '300', '--draws', '2000'];
    const { code, stdout, stderr, table, record, chain } = await run({}, ...flags);
    expect(code, stderr).toBe(0);
    const [row] = table('summary');
    expect(Object.keys(row).join()).toBe('parameter,mean,sd,mcse_mean,q05,q50,q95,ess_bulk,ess_tail,rhat');
    expect(Math.abs(row.mean - 9 / 3.25)).toBeLessThan(4.5 * row.mcse_mean);
    const draws = [...chain(1), ...chain(2)];
    expect(draws.reduce((sum, { mu }) => sum + mu, 0) / 4000).toBeCloseTo(Number(row.mean), 10);
    const { mu, lp__ } = draws[0];
    const squares = mu ** 2 / 4 + (1 - mu) ** 2 + (2 - mu) ** 2 + (6 - mu) ** 2;
    expect(lp__).toBeCloseTo(-squares / 2 - 2 * Math.log(2 * Math.PI) - Math.log(2), 10);
    expect(stdout).toMatch(/^parameter +mean .*\nmu +2\.\d/);
    expect(stderr).toMatch(/^Plan:\n {2}nuts\(mu\) +\w/);
    expect(record()).toMatchObject({
      formatVersion: 1,
      options: { sd: 2 },
      sampler: { chains: 2, warmup: 300, draws: 2000, thin: 1 },
      plan: [{ kernel: 'nuts', variables: ['mu'] }],
      inputs: { data: { sha256: createHash('sha256').update(DATA).digest('hex') } },
      files: ['chain-1.csv', 'chain-2.csv', 'columns.csv', 'summary.csv', 'traces.csv'],
    });
  });

  it('writes the same bytes on one worker and on two, and warns of a short run', async () => {
    const [one, two] = [await run(DISCRETE), await run(DISCRETE, '--workers', '2')];
    const results = ({ path }) => resultsIn(path('out'));
    expect(results(two)).toEqual(results(one));
    expect(two.chain(1)).not.toEqual(two.chain(2));
    expect(two.record().warnings.length).toBeGreaterThan(0);
    expect(two.stderr).toContain(`warning: ${two.record().warnings[0]}`);
  });

  it("numbers columns in Stan's order, and keeps awkward labels beside them", async () => {
    const labels = ['a,b', 'say "#1"\n', 'Å. x'];
    const grid = `const kind = m.axis('kind', 2), place = m.axis('place', ${JSON.stringify(labels)});
      m.derive('grid', m.data('g', [kind, place], [[11, 12, 13], [21, 22, -Infinity]]));`;
    const { table, text } = await run(adding(grid), '--record', 'grid', '--thin', '3');
    const lines = text('chain-2.csv').trim().split('\n');
    expect(lines).toEqual(expect.arrayContaining(['# num_samples = 15', '# thin = 3', '# id = 2']));
    expect(lines.at(-6)).toMatch(/^lp__,(\w+__,)*grid.1.1,grid.2.1,grid.1.2,grid.2.2,grid.1.3,grid.2.3$/);
    expect(lines.at(-1)).toMatch(/,11,21,12,22,13,-inf$/);
    const names = table('columns')
      .slice(-6)
      .map(({ parameter }) => parameter);
    expect(names).toEqual(labels.flatMap((label) => [`grid[1,${label}]`, `grid[2,${label}]`]));
    expect(
      table('summary')
        .map(({ parameter }) => parameter)
        .sort(),
    ).toEqual(names.sort());
  });

  it('follows imports, and takes the only exported model with its plan and starting values', async () => {
    const { code, stderr, record, chain } = await run(
      {
        'model.ts': `import { metropolis, model, type Model } from 'varve';
        import { prior } from './parts/prior.js';
        export const helper = () => 1;
        export const mine = model((m) => void m.sample('mu', prior));
        export const plan = (m: Model) => [metropolis(m.variables[0].name, { scale: 1e-6, reason: 'mine' })];
        export const init = (chain: number) => ({ mu: 100 * chain });`,
        'parts/prior.ts': `
        import { readFile } from 'node:fs/promises';
        import { Normal } from 'varve';
        import one from 'one';
        const sd: string = await readFile(new URL('sd.txt', import.meta.url), 'utf8');
        export const prior = Normal(0, Number(sd) * one);`,
        'parts/sd.txt': '50',
        'node_modules/one/index.js': "module.exports = require('path').sep.length;",
      },
      '--warmup',
      '0',
    );
    expect(code, stderr).toBe(0);
    expect(record().plan).toEqual([{ kernel: 'metropolis', variables: ['mu'], reason: 'mine' }]);
    expect(record().inputs.imports).toMatchObject([{ path: expect.stringMatching(/prior\.ts$/) }]);
    expect([chain(1)[0].mu, chain(2)[0].mu]).toEqual([expect.closeTo(0, 3), expect.closeTo(100, 3)]);
  });

  it("lets a plan as text override the file's, in JavaScript too", async () => {
    const source = `${DISCRETE['model.ts'].replace(/: \{ y.*\}\)/, ')')}export const plan = [];`;
    const { stderr, record, chain } = await run(
      { 'model.js': source },
      '--sampler',
      "gibbs(z), nuts('mu', maxDepth=1)",
    );
    expect(stderr).toMatch(/gibbs\(z\) .*\n +nuts\(mu\)/);
    expect(record().plan).toHaveLength(2);
    expect(Math.max(...chain(1).map((draw) => draw.n_leapfrog__))).toBe(1);
  });

  it('warns of a missing field that the model does without', async () => {
    const { code, stderr } = await run(adding('m.derive("k", data.extra ?? 1);'));
    expect(code).toBe(0);
    expect(stderr).toContain("warning: The model reads 'extra', which data.json does not have");
  });
});

describe('a mistake', () => {
  const data = (text) => ({ 'data.json': text });
  const sampler = (text) => [DISCRETE, '--sampler', text];
  it.each([
    [
      'data outside the support',
      [adding("m.observe('k', Poisson(1), [1, -2, 3], [site]);")],
      /model.ts, line 7: k\[b\] is -2, but under Poisson it must be a whole number.*Correct the data/,
    ],
    [
      'too few values',
      [data('{"y": [1, 2], "sd": 1}')],
      /line 6: y has 2 values, but axis 'site' has length 3.*Give one value/,
    ],
    [
      'mismatched axes',
      [adding("m.sample('v', Normal(m.data('x', [site], 0), 1), []);")],
      /line 7: 'v' is declared on \[\].*varies along 'site'. Declare/,
    ],
    [
      'a missing field',
      [data('{"Y": [1, 2, 3], "sd": 1}')],
      /reads 'y', which data.json does not have. It has: 'Y', 'sd'. Add.*\n.*line 6/,
    ],
    [
      'a missing field in JavaScript',
      [adding('data.depths.map(Math.log);')],
      /reads 'depths', which data.json does not have/,
    ],
    ['a missing length', [adding("m.axis('k', data.K);")], /reads 'K', which data.json does not have/],
    [
      'an error beside an optional field',
      [adding("m.observe('k', Poisson(data.rate ?? 1), -1);")],
      /^error: model.ts, line 7: k is -1/,
    ],
    [
      'malformed JSON',
      [data('{"sd": 1,\n "y": [1, NA, 3]}')],
      /data.json, line 2, column 11: this is not valid JSON/,
    ],
    ['JSON that is a list', [data('[1]')], /data.json must hold one object/],
    ['null', [data('{"y": [[1], [null], [3]], "sd": 1}')], /y\[2,1\] is null in data.json. Give a value/],
    [
      'text among numbers',
      [data('{"y": [1, 2, "NA"], "sd": 1}')],
      /y\[3\] is the text 'NA' in data.json, among numbers. Give/,
    ],
    ['only text', [data('{"y": ["1", "2", "3"], "sd": 1}')], /y\[a\] is "1", but must be a number.*Correct/],
    [
      'text for one number',
      [data('{"y": [1, 2, 3], "sd": "1"}')],
      /'sd': Expected a number.*"1". Give a number without quotes/,
    ],
    [
      'a field that is set and not read',
      [{}, '--set', 'SD=2'],
      /--set SD: the model does not read this field. It reads: 'sd', 'y'/,
    ],
    ['a broken setting', [{}, '--set', 'y=[1,2'], /--set y: '\[1,2' is no value/],
    ['a discrete variable given to NUTS', sampler('nuts'), /'z'.*(gibbs|metropolis)/],
    ['a variable left out', sampler('nuts(mu)'), /The plan leaves out 'z'.*Add a step/],
    ['a stray variable', sampler('nuts(nu)'), /'nu' is not an unknown of the model. They are: mu, z/],
    ['an unknown sampler', sampler('hmc'), /cannot read 'hmc'. Give one of auto/],
    ['an unknown kernel', sampler('constructor(mu)'), /there is no kernel 'constructor'/],
    ['code as a plan', sampler('nuts(mu + 1)'), /'mu \+ 1' in nuts\(...\) is neither/],
    ['an unknown record', [{}, '--record', 'nu'], /no sampled or derived variable 'nu'. It has: mu/],
    [
      'a syntax error',
      [adding('const x = (1 + ;')],
      /model.ts, line 7: Unexpected ";".*\n +const x = \(1 \+ ;/,
    ],
    [
      'a misspelt import',
      [{ 'model.ts': MODEL.replaceAll('Normal', 'Normall') }],
      /line 1: 'varve' exports no 'Normall'. Check its spelling/,
    ],
    [
      'a missing import',
      [adding('', "import './nothing.js';")],
      /model.ts, line 9: Could not resolve ".\/nothing.js"/,
    ],
    [
      'an error in the declaration',
      [adding("throw new RangeError('too cold');")],
      /model.ts, line 7: RangeError: too cold/,
    ],
    [
      'an error in an imported file',
      [{ ...adding('', "import './lib/a b.ts';"), 'lib/a b.ts': 'import.meta.url;\n\nnothing();' }],
      /lib\/a b.ts, line 3: ReferenceError: nothing is not defined/,
    ],
    ['thrown text', [adding("throw 'no';")], /model.ts: no/],
    [
      'an error in init',
      [adding('', 'export const init = () => nothing;')],
      /model.ts, line 9: ReferenceError/,
    ],
    ['an init that is a number', [adding('', 'export const init = 3;')], /'init' must be starting values/],
    ['a plan that is text', [adding('', "export const plan = 'nuts';")], /A plan is a list of steps/],
    [
      'no model',
      [{ 'model.ts': 'export const f = () => 1;' }],
      /model.ts exports no model. Write: export default model/,
    ],
    [
      'a default that is no model',
      [{ 'model.ts': 'export default () => 1;' }],
      /its default export is not a model/,
    ],
    [
      'two models',
      [
        {
          'model.ts': "import { model } from 'varve'; export const a = model(() => {}), b = model(() => {});",
        },
      ],
      /several models: a, b/,
    ],
  ])('%s gets exit 2 and one message', async (_, given, message) => {
    const { code, stdout, stderr, path } = await run(...given);
    expect(stderr).toMatch(message);
    expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
    expect(stderr.match(/^error: |^ +at /gm)).toEqual(['error: ']);
    expect(existsSync(path('out'))).toBe(false);
  });
});

describe('progress', () => {
  /** A hundred iterations of half a second each. */
  function shown(isTTY) {
    const written = [];
    let time = 0;
    const { update } = createProgress({ isTTY, write: (text) => written.push(text) }, () => time);
    for (let done = 1; done <= 100; done++, time += 500) update(done, 100);
    return written;
  }

  it('is a bar on a terminal, which is cleared at the end', () => {
    expect(shown(true)).toContain('\rSampling [############------------] 50%, about 25 s left\x1b[K');
    expect(shown(true).at(-1)).toBe('\r\x1b[K');
  });

  it('is a plain line every ten seconds in a log', () => {
    expect(shown(false)).toEqual(
      [21, 41, 61, 81].map((done) => `Sampling: ${done}%, about ${Math.ceil((100 - done) / 2)} s left\n`),
    );
  });
});
