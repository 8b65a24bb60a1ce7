import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { FILES, readCsv, scratchFolder, varve } from './harness.js';

/** Runs command lines in which `@` stands for a folder with these files. */
function folderWith(files = {}) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return {
    run: (line) => varve(...line.split(/\s+/).map((word) => word.replace('@', `${folder}/`))),
    table: (name) => readCsv(join(folder, name)),
    json: (name) => JSON.parse(readFileSync(join(folder, name), 'utf8')),
    has: (name) => existsSync(join(folder, name)),
  };
}

const TRAINING = { 'taxa.csv': FILES.taxa, 'env.csv': FILES.env };
const BUMMER = '--model bummer --taxa @taxa.csv --env @env.csv --variable pH';

it("runs the manual's first example, and reconstructs the core that it simulated", async () => {
  const { run, table, json } = folderWith();
  const page = readFileSync(new URL('../../docs/simulate.md', import.meta.url), 'utf8');
  const lines = /```sh\n(.*?)\n```/s
    .exec(page)[1]
    .replaceAll('\\\n', '')
    .replaceAll('runs/', '@')
    .split('\n');
  for (const line of lines) expect((await run(line.replace('varve ', ''))).code).toBe(0);
  expect(json('sim/run.json')).toMatchObject({ simulated: true, design: 'holden', preset: 'type-2' });
  const found = table('wapls/reconstruction.csv');
  const truth = table('sim/core-truth.csv');
  expect(found.map(({ sample }) => sample)).toEqual(truth.map((row) => row.simulated_sample));
  const squares = truth.map(({ x }, s) => (x - found[s].mean) ** 2);
  // A guess of the middle of the gradient would be out by about 29.
  expect(Math.sqrt(squares.reduce((a, b) => a + b) / squares.length)).toBeLessThan(12);
});

it("keeps a training set's other columns, and takes a core's values and ages from a file", async () => {
  const { run, table } = folderWith({ ...TRAINING, 'path.csv': 'id,age,pH\n00.5,10,3\n01.5,90,7\n' });
  const { code } = await run(
    `simulate ${BUMMER} --from prior --given beta=2,5,8 --count 40 --core @path.csv --out @o`,
  );
  expect(code).toBe(0);
  expect(table('o/env.csv')[0]).toEqual({ simulated_sample: 'a', pH: '2', region: 'south', T: '-2' });
  expect(table('o/core-ages.csv')[1]).toEqual({ simulated_sample: '01.5', age: '90' });
  expect(table('o/core.csv').map(({ cold, mild, warm }) => +cold + +mild + +warm)).toEqual([40, 40]);
  expect(table('o/true-parameters.csv')).toContainEqual({ parameter: 'beta[mild]', value: '5' });
});

const modelOf = (body) => `import { model, Normal } from 'varve';
export default model((m, data) => {
  const mu = m.sample('mu', Normal(0, 100));
  ${body}
});`;
const LEVEL = modelOf("m.observe('y', Normal(mu, 0.01), data.y, [m.axis('site', data.y.length)]);");

it.each([
  ['--given mu=7', 7],
  ['--from fit --chains 1 --warmup 50 --draws 20 --workers 1', 3],
])("writes a model file's data again with %s", async (flags, level) => {
  const { run, table, json } = folderWith({ 'm.ts': LEVEL, 'd.json': '{"y":[1,2,6],"site":"Loch"}' });
  expect((await run(`simulate @m.ts --data @d.json ${flags} --out @o`)).code).toBe(0);
  const data = json('o/data.json');
  expect(data).toMatchObject({ simulated: true, site: 'Loch' });
  expect(new Set(data.y).size).toBe(3);
  for (const y of [...data.y, +table('o/true-parameters.csv')[0].value])
    expect(Math.abs(y - level)).toBeLessThan(0.1);
  const again = await run(
    'sample @m.ts --data @o/data.json --chains 1 --warmup 20 --draws 20 --workers 1 --out @s',
  );
  expect(again.code).toBe(0);
});

it('draws each value of an autoregression given the simulated one before it', async () => {
  const walk = modelOf(`const step = m.axis('step', data.y.length - 1);
  m.observe('y', Normal(m.data('before', [step], data.y.slice(0, -1)).add(mu), 0.001), data.y.slice(1));`);
  const { run, json } = folderWith({ 'm.ts': walk, 'd.json': '{"y":[5,0,0,0]}' });
  expect((await run('simulate @m.ts --data @d.json --given mu=10 --out @o')).code).toBe(0);
  expect(json('o/data.json').y.map(Math.round)).toEqual([5, 15, 25, 35]);
});

it.each([
  ['', /Simulate from one thing/],
  ['--design holden --model bumper', /not --design and --model/],
  ['--design holdem', /Choose one of: holden, ter-braak-1/],
  ['--design holden --from prior', /--from does not go with --design/],
  ['--design holden --set richness=3', /presenceScale/],
  ['--design holden --sites 2.5', /whole number of samples/],
  ['--design holden --sites @gap.csv', /gap\.csv.*no value to simulate at/],
  ['--design holden --core @undated.csv', /undated\.csv.*age/],
  ['--model bumper', /needs a training set/],
  [`${BUMMER},T`, /one variable at a time/],
  ['@m.ts --data @d.json', /does not observe one as it stands/],
])('refuses %s, and writes nothing', async (flags, message) => {
  const { run, has } = folderWith({
    ...TRAINING,
    'gap.csv': 'id,x\na,110\nb,\nc,150\n',
    'undated.csv': 'id,x\na,110\n',
    'm.ts': LEVEL.replace('data.y,', 'data.y.map(Math.log),'),
    'd.json': '{"y":[1,2,6]}',
  });
  const { code, stderr } = await run(`simulate ${flags} --out @o`);
  expect(stderr).toMatch(message);
  expect(code).toBe(2);
  expect(has('o/run.json')).toBe(false);
});
