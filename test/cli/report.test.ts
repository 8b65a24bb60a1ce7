// The report: its files, its words and numbers, and the page in a real browser. All data here are made up.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { shoresIn } from '../../cli/report/coastlines.js';
import { coreAxis } from '../../cli/report/core-axis.js';
import { boxAround } from '../../cli/report/figures/map.js';
import { reconstruction } from '../../cli/report/figures/reconstruction.js';
import { repeatCommand } from '../../cli/report/page.js';
import { makeReport } from '../../cli/report/report.js';
import { readRun } from '../../cli/report/run.js';
import { COLOUR, SERIES } from '../../cli/report/theme.js';
import { describeShared, sharedPath } from '../shared.js';
import { describeInChromium } from './browser.js';
import { contents, readCsv, scratchFolder, varveAsGiven } from './harness.js';

const SCRIPT = '<script>alert(1)</script>';
const VARIABLE = `T"><img src=x>&amp;`;
const quote = (text) => `"${text.replaceAll('"', '""')}"`;
const TAXA = `sample,${SCRIPT},=1+1,]]>\u0001red`;
const LAKES = {
  taxa: `${TAXA}\na,90,10,0\nb,60,35,5\nc,25,50,25\nd,5,40,55\ne,0,15,85\nf,40,50,10\n`,
  env: `sample,${quote(VARIABLE)},lat,lon\na,-8,70,25\nb,-6,68,20\nc,-4,64,22\nd,-2,60,15\ne,0,58,14\nf,-5,65,28\n`,
  core: `${TAXA}\n</svg>,0,50,50\n#2,30,50,20\n03,70,30,0\n`,
  ages: 'sample,depth_cm,age_sd,age_ka\n</svg>,1,5,0.1\n#2,2,5,3\n03,3,5,1.5\n',
};

function lakes(changes = {}) {
  const folder = scratchFolder();
  const out = join(folder, 'out');
  const files = Object.entries({ ...LAKES, ...changes }).filter(([, text]) => text);
  for (const [name, text] of files) writeFileSync(join(folder, `${name}.csv`), text);
  const flags = files.flatMap(([name]) => [`--${name}`, join(folder, `${name}.csv`)]);
  const command = files.some(([name]) => name === 'core') ? 'reconstruct' : 'validate';
  const run = (...extra) =>
    varveAsGiven(command, '--model', 'wa', ...flags, '--variable', VARIABLE, '--out', out, ...extra);
  return { out, run, text: (name) => readFileSync(join(out, name), 'utf8') };
}

async function finished(changes = {}) {
  const { out, run } = lakes(changes);
  expect(await run('--no-report')).toMatchObject({ code: 0 });
  return out;
}

describe("a report's files", () => {
  it('are the same from the run and from its folder alone, and belong to the run', async () => {
    const { out, run, text } = lakes();
    const { code, stderr } = await run();
    expect([code, stderr]).toEqual([0, expect.stringContaining(`Report: ${join(out, 'report.html')}`)]);
    expect(stderr).not.toContain('could not be drawn');
    const first = contents(out);
    expect([...JSON.parse(text('run.json')).files, 'run.json'].sort()).toEqual(Object.keys(first).sort());
    expect(Object.keys(first)).toEqual(expect.arrayContaining(['figure-map.svg', 'figure-stratigraphy.svg']));

    rmSync(join(out, 'figure-map.svg'));
    expect((await varveAsGiven('report', out)).code).toBe(0);
    expect(contents(out)).toEqual(first);

    rmSync(join(out, 'places.csv'));
    expect((await varveAsGiven('report', out)).code).toBe(0);
    expect(existsSync(join(out, 'figure-map.svg'))).toBe(false);
    expect(text('run.json')).not.toContain('figure-map');

    await run('--force', '--no-report');
    expect(readdirSync(out).filter((name) => /\.(svg|html)$/.test(name))).toEqual([]);
  });

  it("never replace the user's own, nor cost the results", async () => {
    const { out, run, text } = lakes({ env: LAKES.env.replace('70,25', 'north,25') });
    expect((await run('--no-report')).stderr).toContain('The sites are left off the map.');
    writeFileSync(join(out, 'figure-analogues.svg'), 'mine');
    expect(await run('--force')).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('The results are complete'),
    });
    expect(readCsv(join(out, 'reconstruction.csv'))).toHaveLength(3);
    expect(await varveAsGiven('report', out)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('is in the way'),
    });
    expect(text('figure-analogues.svg')).toBe('mine');
  });

  it('need a finished run, and a sample that it has', async () => {
    const out = await finished();
    const refusal = async (...args) => {
      const { code, stderr } = await varveAsGiven('report', ...args);
      expect(code).toBe(2);
      return stderr;
    };
    expect(await refusal(join(out, 'none'))).toContain('holds no run.json');
    expect(await refusal(out, '--sample', '3')).toContain("Choose one of '</svg>', '#2', '03'");
    const record = JSON.parse(readFileSync(join(out, 'run.json'), 'utf8'));
    for (const [change, words] of [
      [{ formatVersion: 2 }, 'newer version'],
      [{ files: ['../figure-a.svg'] }, 'is damaged'],
      [{ warnings: 1 }, 'is damaged'],
    ]) {
      writeFileSync(join(out, 'run.json'), JSON.stringify({ ...record, ...change }));
      expect(await refusal(out)).toContain(words);
    }
  });

  it('survive a figure that fails, and keep the page under 5 MB whatever is drawn', async () => {
    const run = readRun(await finished());
    const [drawing] = reconstruction(run);
    const heavy = (_index, _scales, _values, _dimensions, { document }) => {
      const path = document.createElement('path');
      path.setAttribute('d', 'M0,0'.repeat(700_000));
      return path;
    };
    const { files, failures } = makeReport(run, {
      broken: () => JSON.parse('{'),
      large: () => [{ ...drawing, name: 'A', panels: [{ marks: [heavy] }] }],
      small: () => [{ ...drawing, name: 'a' }],
    });
    expect(failures).toEqual([expect.stringContaining("The figure 'broken' could not be drawn")]);
    expect([...files.keys()]).toEqual(['figure-A.svg', 'figure-a-2.svg', 'report.html']);
    expect(files.get('report.html').length).toBeLessThan(1e5);
    expect(files.get('report.html')).toMatch(/could not be drawn.*too large for the page/s);
  });
});

describe('what a report says', () => {
  it.each([
    [LAKES.ages, 'Age (ka)', [0.1, 3, 1.5], false],
    ['sample,Year AD\n</svg>,1990\n#2,1900\n03,1800\n', 'Year AD', [1990, 1900, 1800], true],
    ['sample,depth_cm,age\n</svg>,1,\n#2,2,\n03,4,9\n', 'Depth (cm)', [1, 2, 4], false],
    [undefined, 'Sample', [1, 2, 3], false],
  ])('sets the samples of %j along %s', async (ages, label, places, forwards) => {
    const run = readRun(await finished({ ages }));
    const axis = coreAxis(run);
    expect([axis.scale.label, run.table('reconstruction').rows.map(axis.at), axis.forwards]).toEqual([
      label,
      places,
      forwards,
    ]);
  });

  it('draws the stored means and limits, in the order of age', async () => {
    const out = await finished();
    const svg = [...makeReport(readRun(out), { reconstruction }).files.values()][0];
    const vertices = (pattern) =>
      [...pattern.exec(svg)[1].matchAll(/([\d.]+),([\d.]+)/g)].map(([, x, y]) => [+x, +y]);
    const line = vertices(new RegExp(`stroke="${COLOUR.main}"[^>]*><path d="([^"]*)"`));
    const band = vertices(new RegExp(`fill="${COLOUR.band}"[^>]*><path d="([^"]*)"`));
    const [top, base, middle] = readCsv(join(out, 'reconstruction.csv'));
    const valueAt = (y) =>
      +top.mean + ((y - line[0][1]) / (line[2][1] - line[0][1])) * (base.mean - top.mean);
    const expected = [middle.mean, top.q975, middle.q975, base.q975, base.q025, middle.q025, top.q025];
    expect([line[1], ...band].map(([, y]) => valueAt(y))).toEqual(
      expected.map((value) => expect.closeTo(+value, 2)),
    );
    expect((line[1][0] - line[0][0]) / (line[2][0] - line[0][0])).toBeCloseTo(1.4 / 2.9, 3);
  });

  it.skipIf(process.platform === 'win32')(
    'gives a command that a shell reads as the same words, with a new folder',
    () => {
      const words = ['--variable', `it's $(x) "a" \\ *`, '--set', 'a=`b`;\nc'];
      const command = repeatCommand(['varve', 'validate', '--out=my run/', '--force', ...words]);
      const read = execFileSync('sh', ['-c', `varve() { printf '%s|' "$@"; }\n${command}`], {
        encoding: 'utf8',
      });
      expect(read.split('|')).toEqual(['validate', ...words, '--out', 'my run-repeat', '']);
    },
  );

  it('maps sites across the date line together, with land where there is land', () => {
    const site = (lat, lon) => ({ number: (name) => ({ lat, lon })[name] });
    const box = boxAround([site(62, 160), site(68, -150)]);
    expect(box.east - box.west).toBeLessThan(70);
    const edges = shoresIn(box).flatMap(({ ring }) => ring.map((to, k) => [ring.at(k - 1), to]));
    const isLand = (lon, lat) =>
      edges.filter(
        ([[x0, y0], [x1, y1]]) => y0 > lat !== y1 > lat && lon < x0 + ((lat - y0) / (y1 - y0)) * (x1 - x0),
      ).length %
        2 ===
      1;
    // Chukotka on both sides of the line, Alaska, the Bering Sea and the Chukchi Sea.
    const places = [
      [175, 67],
      [182, 67],
      [205, 66],
      [187, 61],
      [190, 69],
    ];
    expect(places.map((place) => isLand(...place))).toEqual([true, true, true, false, false]);
  });
});

describe('the theme', () => {
  // Machado, Oliveira and Fernandes's matrices for whole dichromacy, on linear RGB. A difference of about 2 is just visible.
  it.each([
    [
      'protanopia',
      [0.152286, 1.052583, -0.204868, 0.114503, 0.786281, 0.099216, -0.003882, -0.048116, 1.051998],
    ],
    [
      'deuteranopia',
      [0.367322, 0.860646, -0.227968, 0.280085, 0.672501, 0.047413, -0.01182, 0.04294, 0.968881],
    ],
    [
      'tritanopia',
      [1.255528, -0.076749, -0.178779, -0.078411, 0.930809, 0.147602, 0.004733, 0.691367, 0.3039],
    ],
  ])('has colours that stay 10 units of CIELAB apart under %s', (_, matrix) => {
    const times = (rows, rgb) =>
      [0, 3, 6].map((row) => rgb.reduce((sum, value, k) => sum + rows[row + k] * value, 0));
    const toXyz = [0.4339, 0.3762, 0.1899, 0.2126, 0.7152, 0.0722, 0.0177, 0.1095, 0.8728];
    const seen = (hex) => {
      const linear = [1, 3, 5]
        .map((k) => parseInt(hex.slice(k, k + 2), 16) / 255)
        .map((v) => (v > 0.04045 ? ((v + 0.055) / 1.055) ** 2.4 : v / 12.92));
      const [x, y, z] = times(
        toXyz,
        times(matrix, linear).map((v) => Math.min(1, Math.max(0, v))),
      ).map((v) => (v > 0.008856 ? Math.cbrt(v) : 7.787 * v + 16 / 116));
      return [116 * y, 500 * (x - y), 200 * (y - z)];
    };
    for (const palette of [SERIES, [...Object.values(COLOUR), '#ffffff']].map((each) => each.map(seen)))
      for (const [k, one] of palette.entries())
        for (const other of palette.slice(0, k))
          expect(Math.hypot(...one.map((v, axis) => v - other[axis]))).toBeGreaterThan(10);
  });
});

const example = (name) => join(import.meta.dirname, '../../examples', name);
const simulated = (flag, name = flag) => [`--${flag}`, example(`simulated/${name}.csv`)];
const TRAINING = [...simulated('taxa'), ...simulated('env'), '--variable', 'temperature'];
const CORE = [...simulated('core'), ...simulated('ages', 'core-ages')];
const SHORT = ['--chains', '2', '--warmup', '40', '--draws', '40', '--workers', '1'];
const NORMALS = [example('normals.ts'), '--set', 'dimension=3'];

async function reportOf(...args) {
  const out = join(scratchFolder(), 'out');
  const { code, stderr } = await varveAsGiven(...args, '--out', out);
  expect(code, stderr).toBe(0);
  expect(stderr).not.toMatch(/could not be drawn|their report is not/);
  expect(statSync(join(out, 'report.html')).size).toBeLessThan(5e6);
  return out;
}

describeInChromium('a report in Chromium', (open) => {
  it("keeps the user's names as text, in the page and in each SVG file", async () => {
    const { out, run, text } = lakes();
    await run('--significance', '5');
    const page = await open(out);
    expect(await page.locator('script, img').count()).toBe(0);
    expect(await page.textContent('h1')).toBe(`Reconstruction of ${VARIABLE} by wa`);
    expect(await page.locator('h2').allTextContents()).toEqual([
      'Result',
      'Warnings',
      'Figures',
      'Files',
      'Methods',
      'Papers to cite',
      'To repeat this run',
    ]);
    expect(await page.locator('.warnings li').allTextContents()).toEqual(
      JSON.parse(text('run.json')).warnings,
    );
    expect(await page.locator('.fixed text').allTextContents()).toEqual(
      expect.arrayContaining([SCRIPT, '=1+1']),
    );
    expect(await page.textContent('main')).toMatch(
      /calibrated on 6 modern sites.*5 random variables.*Hydrobiologia/s,
    );

    const files = readdirSync(out).filter((name) => name.endsWith('.svg'));
    const parsed = await page.evaluate(
      (sources) =>
        sources.map((source) => {
          const svg = new DOMParser().parseFromString(source, 'image/svg+xml');
          return {
            strays: svg.querySelectorAll('parsererror, script, img, style, foreignObject').length,
            width: svg.documentElement.getAttribute('width'),
            texts: [...svg.querySelectorAll('text')].map((each) => each.textContent),
          };
        }),
      files.map(text),
    );
    for (const each of parsed)
      expect(each).toMatchObject({ strays: 0, width: expect.stringMatching(/^1[78]\d\.\dmm$/) });
    expect(parsed.flatMap(({ texts }) => texts)).toEqual(expect.arrayContaining([SCRIPT, '=1+1', VARIABLE]));
    expect((await page.pdf({ format: 'A4' })).length).toBeGreaterThan(1e4);
  });

  it('opens a validation with its scores', async () => {
    const out = await reportOf('validate', '--model', 'wapls', ...TRAINING);
    const page = await open(out);
    const [{ rmsep }] = readCsv(join(out, 'performance.csv'));
    expect(Number(await page.textContent('td[data-label=RMSEP]'))).toBeCloseTo(Number(rmsep), 3);
  });

  describe.runIf(process.env.VARVE_LONG)('of each other kind', () => {
    it.each([
      ['Holden et al. 2017', ['reconstruct', '--model', 'bumper', ...TRAINING, ...CORE]],
      [
        'Parnell et al. 2015',
        ['reconstruct', '--model', 'wa', '--time', 'nig', ...TRAINING, ...CORE, ...SHORT],
      ],
      ["Holm's method", ['compare', 'models', '--model', 'wa,mat', ...TRAINING]],
      ['chains = 2', ['sample', ...NORMALS, ...SHORT]],
      ['per CPU second', ['compare', 'samplers', ...NORMALS, '--seconds', '0.1', '--seeds', '1']],
      ['These data are simulated', ['simulate', '--design', 'holden']],
      ['no fault', ['check', ...NORMALS]],
    ])('says "%s"', async (words, args) => {
      const text = await (await open(await reportOf(...args))).textContent('main');
      expect(text).toContain(words);
      expect(text).not.toMatch(/undefined|NaN|\[object/);
    });

    describeShared('on real data', () => {
      const data = (flag, file) => [`--${flag}`, sharedPath(`data/${file}.csv`)];
      const training = (set) => [...data('taxa', `${set}/taxa`), ...data('env', `${set}/env`), '--variable'];
      it.each([
        ['7832 modern sites', ['validate', '--model', 'wa', ...training('pollen-nh'), 'GDD5,MTCO,AET_PET']],
        [
          'in 4 cores',
          [
            'reconstruct',
            '--model',
            'wa',
            ...training('fennoscandia'),
            'Tann',
            ...data('cores', 'fennoscandia/cores'),
          ],
        ],
        [
          'Bclim',
          [
            'history',
            ...data('mdp', 'sluggan/mdp-samples'),
            ...data('ages', 'sluggan/core-ages'),
            '--variable',
            'GDD5',
            ...SHORT,
          ],
        ],
      ])('shows every figure, and says "%s"', async (words, args) => {
        const text = await (await open(await reportOf(...args))).textContent('main');
        expect(text).toContain(words);
        expect(text).not.toContain('too large');
      });
    });
  });
});
