// Columns that pass for taxa, units and ages that might be misread. The small tables are simulated.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readTable } from '../../../cli/io/read-table.js';
import { describeShared, readAssemblages, sharedPath } from '../../shared.js';
import { TILIA } from '../formats/samples.js';
import { scratchFolder, varve, varveAsGiven, workspace } from '../harness.js';

const TAXA = ['Betula', 'Poaceae', 'Pinus', 'Rumex', 'Alnus'];
const COUNTS = [
  [120, 41, 33, 4, 12],
  [100, 7, 50.5, 0, 3],
  [131, 29, 70, 11, 0],
  [20, 30, 140, 2, 8],
  [0, 44, 210, 0, 19],
  [64, 95, 81, 17, 5],
];
const sum = (values) => values.reduce((a, b) => a + b, 0);
const percentages = (row) => row.map((count) => (100 * count) / sum(row));
const csv = (taxa, rows) => [['sample', ...taxa], ...rows.map((row, i) => [`s${i}`, ...row])].join('\n');
const withColumn = (name, value, rows = COUNTS) =>
  csv(
    [...TAXA, name],
    rows.map((row, i) => [...row, value(row, i)]),
  );

async function read(text, request = {}) {
  const file = join(scratchFolder(), 'core.csv');
  writeFileSync(file, text);
  const table = await readTable(file, { kind: 'core', known: { columns: TAXA }, ...request });
  const rows = table.rows.map(({ cells }) => cells.slice(1).map(Number));
  return { taxa: table.header.cells.slice(1), rows, ...table.reading };
}

describe('columns among the taxa', () => {
  it.each(['Bottom', 'Mid (cm)', 'LOI 550', 'LOI550', '14C', 'Slide no', 'δ13C', 'Water depth', 'Tiefe'])(
    'leaves out %s by its heading',
    async (name) => {
      const { taxa, skipped } = await read(withColumn(name, (_, i) => 30 + (i % 3)));
      expect([taxa, skipped[0].name]).toEqual([TAXA, name]);
    },
  );

  it('leaves out a subtotal of any name, wherever its parts are, unless it is kept', async () => {
    const text = withColumn('Gehölze', (row) => row[0] + row[2] + row[4]);
    expect(await read(text)).toMatchObject({
      taxa: TAXA,
      skipped: [{ name: 'Gehölze', reason: "the sum of 'Pinus', 'Betula', 'Alnus'" }],
      warnings: [],
    });
    expect((await read(text, { choices: { keep: ['Gehölze'] } })).taxa).toContain('Gehölze');
  });

  it('finds subtotals of percentages that were rounded afterwards', async () => {
    const rows = COUNTS.map(percentages).map((row) =>
      [...row, row[0] + row[2] + row[4], row[1] + row[3]].map((value) => value.toFixed(1)),
    );
    expect(await read(csv([...TAXA, 'AP', 'NAP'], rows))).toMatchObject({ taxa: TAXA, warnings: [] });
  });

  const rounded = COUNTS.map((row) => percentages(row).map((value) => Number(value.toFixed(2))));
  it.each([
    ['Herbs', (_, i) => 3 + (i % 2), COUNTS, /'Herbs' counts as a taxon, but is named like a subtotal/],
    ['Djup', (_, i) => 3 + i * i, COUNTS, /'Djup' counts as a taxon, but rises from each sample/],
    ['Salix', (_, i) => (i === 2 ? 9999 : 1), COUNTS, /'Salix' is 9999 in 's2'.*--missing 9999/],
    ['Birch', (row) => row[0], COUNTS, /'Birch' .* has the same numbers as 'Betula'/],
    ['Sand', (_, i) => 20 + (i % 3), rounded, /but to 100 without 'Sand'/],
  ])('keeps %s with a warning', async (name, value, rows, warning) => {
    const { taxa, warnings } = await read(withColumn(name, value, rows));
    expect([taxa, warnings]).toEqual([[...TAXA, name], [expect.stringMatching(warning)]]);
  });

  it('leaves out rows of statistics, but not a lake called Max', async () => {
    const withRows = (...names) =>
      read([csv(TAXA, COUNTS), ...names.map((name) => `${name},1,2,3,4,5`)].join('\n'));
    expect((await withRows('Min', 'Max', 'St. dev.', 'Total counts')).rows).toEqual(COUNTS);
    expect((await withRows('Max')).rows).toHaveLength(COUNTS.length + 1);
  });

  it('warns of a slip that would turn percentages into counts', async () => {
    const { warnings } = await read(csv(TAXA, rounded.with(2, rounded[2].with(3, 45.6))));
    expect(warnings).toEqual([expect.stringMatching(/look like percentages, .* 141 \('s2'\)/)]);
  });

  it('keeps a taxon of the training set that is the sum of finer ones, and says so', async () => {
    const text = withColumn('Betulaceae', (row) => row[0] + row[4]);
    const { taxa, warnings } = await read(text, { known: { columns: ['Betulaceae', 'Pinus'] } });
    expect([taxa.at(-1), warnings]).toEqual(['Betulaceae', [expect.stringContaining('count twice')]]);
  });
});

describe('per cent signs', () => {
  const signed = (write) => COUNTS.map((row) => row.map((value) => value && write(value / 10)));
  const expected = COUNTS.map((row) => row.map((value) => value / 10));

  it('are dropped, with either decimal mark and in either layout', async () => {
    const plain = csv(
      TAXA,
      signed((value) => `${value}%`),
    );
    const cells = plain.split('\n').map((line) => line.split(','));
    const turned = cells[0].map((_, j) => cells.map((row) => row[j]).join(';')).join('\n');
    for (const text of [plain, turned.replaceAll('.', ',').replaceAll('%', ' %')])
      expect((await read(text)).rows).toEqual(expected);
  });

  it('are refused among counts', () =>
    expect(read(withColumn('Sand', (_, i) => `${i + 1}%`))).rejects.toThrow(/'Sand'.*have no % sign/));

  it('are dropped from a variable', async () =>
    expect((await read('site,LOI,pH\na,12%,5\nb,3.5%,6', { kind: 'env', known: {} })).rows).toEqual([
      [12, 5],
      [3.5, 6],
    ]));
});

describe('ages', () => {
  const core = 'sample,depth_cm,warm,cold\n1,2,1,3\n2,3.0,1,2\n';
  const agesOf = async (ages, ...flags) => {
    const { reconstruct, table } = workspace({ core, ages });
    const { code, stderr } = await reconstruct('--model', 'wa', ...flags);
    return { stderr, ages: code === 0 && table('reconstruction').map((row) => row.age_BP) };
  };

  it.each([
    'depth,age_BP\n1,100\n2,200\n3,300',
    'depth_m,age_BP\n0.03,300\n0.02,200',
    'sample,depth,age_BP\nx,2,200\ny,3,300',
  ])("go by depth, even if that is also a sample's name: %j", async (text) => {
    const { ages, stderr } = await agesOf(text);
    expect(ages).toEqual(['200', '300']);
    expect(stderr).toContain("was matched with the core's 'depth_cm'");
    expect(stderr).not.toContain('left out');
  });

  it('bring a warning if no heading shows them', async () =>
    expect((await agesOf('depth,min,max,median\n2,1,300,200\n3,2,400,300')).stderr).toMatch(
      /warning: ages.csv gives only depths. If one of 'min', 'max', 'median'/,
    ));

  it('are not interpolated', async () =>
    expect((await agesOf('depth,age_BP\n1,100\n2,200\n4,400')).stderr).toContain(
      "no row for the depth '3.0'",
    ));

  it('that are missing under --time give the flags that mend the run', async () => {
    const { reconstruct } = workspace({
      core: 'sample,age_BP,warm,cold\nw,200,1,3\nx,400,1,2\ny 1,,2,2\nz,NA,3,1\n',
    });
    const time =
      '--model wa --time brownian --set time.variance=1 --chains 1 --warmup 10 --draws 20 --workers 1';
    expect((await reconstruct(...time.split(' '))).stderr).toContain("--skip 'core=y 1' --skip core=z");
    const mended = await reconstruct(...time.split(' '), '--skip', 'core=y 1', '--skip', 'core=z');
    expect(mended.code, mended.stderr).toBe(0);
  });

  it('in radiocarbon years bring a warning and name the axis, unless others replace them', async () => {
    const { reconstruct, path, text } = workspace({ core: TILIA });
    const { stderr } = await reconstruct('--model', 'wa', '--chronology', 'Linear');
    expect(stderr).toMatch(/warning: core.csv: the ages of 'Linear' are radiocarbon years/);
    await varveAsGiven('report', path('out'));
    expect(text('report.html')).toContain('Age (radiocarbon years BP)');
    const dated = workspace({ core: TILIA, ages: 'depth,age_BP\n5,90\n10,210' });
    const other = await dated.reconstruct('--model', 'wa', '--chronology', 'Linear');
    expect([other.code, other.stderr.includes('radiocarbon')]).toEqual([0, false]);
  });
});

describeShared('real tables', () => {
  const listed = () =>
    readdirSync(sharedPath('data'), { recursive: true }).filter(
      (file) => /(taxa|core)[^/]*\.csv$/.test(file) && !/ages|dates|depths|cores|gisp2/.test(file),
    );

  it('lose no column and raise no warning', async () => {
    const files = listed();
    expect(files.length).toBeGreaterThan(20);
    for (const file of files) {
      const path = sharedPath(`data/${file}`);
      // With no taxon known, each is under the closest watch.
      const { reading } = await readTable(path, { kind: 'core', known: { columns: [] } });
      expect([reading.skipped, reading.warnings], file).toEqual([[], []]);
    }
  });

  it.each(['swap/taxa.csv', 'sluggan/core-all-taxa.csv', 'chironomid-arctic/core-north.csv'])(
    'show a subtotal of every third taxon: %s',
    async (file) => {
      const { taxa, rows } = readAssemblages(`data/${file}`);
      const subtotal = (row) => sum(row.filter((_, k) => k % 3 === 0)).toFixed(4);
      const [header, ...lines] = readFileSync(sharedPath(`data/${file}`), 'utf8')
        .trim()
        .split(/\r?\n/);
      const text = [`${header},Group A`, ...lines.map((line, i) => `${line},${subtotal(rows[i])}`)].join(
        '\n',
      );
      expect((await read(text, { known: {} })).taxa).toEqual(taxa);
    },
  );

  it("take Żabińskie's head capsules as counts, with a warning", async () => {
    const { stdout } = await varve('inspect', sharedPath('data/formats/zabinskie2015chir.txt'), '--json');
    expect(JSON.parse(stdout)).toMatchObject({
      abundances: { units: 'counts' },
      warnings: [expect.stringContaining('taken as counts, but may be percentages')],
    });
  });
});
