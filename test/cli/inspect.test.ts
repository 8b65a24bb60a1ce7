import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { varve, workspace } from './harness.js';

function inspector(files = {}) {
  const { path } = workspace(files);
  async function inspect(...args) {
    const result = await varve(
      'inspect',
      ...args.map((arg) => (/\.(csv|lakes)$/.test(arg) ? path(arg) : arg)),
    );
    const json = result.code === 0 && args.includes('--json') ? JSON.parse(result.stdout) : undefined;
    return { ...result, json, stdout: result.stdout.replaceAll(path('/'), '') };
  }
  return { path, inspect };
}

const MESSY = {
  core: 'Made-up core\n\nsample;Depth (cm);Warm;cold sp.;other;never;Sum\ntop;0,5;10;30;0;0;40\nbase;2,5;12,5;;37,5;0;50\n',
  synonyms: 'from,to\ncold sp.,cold\n',
};

it('says how a file was read, what was skipped, and how it matches', async () => {
  const { inspect } = inspector(MESSY);
  const { json } = await inspect('core.csv', '--taxa', 'taxa.csv', '--json');
  expect(json).toMatchObject({
    as: 'core',
    delimiter: ';',
    decimal: ',',
    layout: 'rows',
    samples: ['top', 'base'],
    abundances: { units: 'percentages', rowTotals: { min: 40, max: 50 }, absentTaxa: ['never'] },
    columns: [{ min: 0.5, max: 2.5 }],
    taxonMatch: {
      known: ['warm'],
      unknown: [
        { taxon: 'cold sp.', maxShare: 0.75, candidates: ['cold'], reason: 'qualifier' },
        { taxon: 'other' },
      ],
      unknownShares: [0.75, 0.75],
    },
  });
  expect(json.skipped.map(({ name }) => name)).toContain('Sum');
  const { stdout } = await inspect('core.csv', '--taxa', 'taxa.csv');
  expect(stdout).toMatch(
    /semicolon between cells, decimal comma[^]*Skipped[^]*Sum[^]*cold sp\. +75\.0% +'cold' \(qualifier\)/,
  );
});

it('applies synonyms first', async () => {
  const { json } = await inspector(MESSY).inspect(
    'core.csv',
    '--taxa',
    'taxa.csv',
    '--synonyms',
    'synonyms.csv',
    '--json',
  );
  expect(json.abundances.renamed).toEqual([{ to: 'cold', from: ['cold sp.'] }]);
  expect(json.taxonMatch.known).toEqual(['warm', 'cold']);
});

it('describes an environment and matches its sites', async () => {
  const { inspect } = inspector({ env: 'sample,region,T\na,north,-2\nb,,-999\nc,south,\ne,south,7\n' });
  expect((await inspect('env.csv', '--taxa', 'taxa.csv', '--json')).json).toMatchObject({
    as: 'env',
    columns: [
      { name: 'region', text: 3, missing: 1 },
      { name: 'T', numbers: 2, missing: 2, min: -2, max: 7 },
    ],
    siteMatch: { onlyHere: ['e'], onlyInTraining: ['d'] },
  });
});

it("knows the BUMPER program's files by their endings", async () => {
  const { path, inspect } = inspector();
  const files = { lakes: '2\na 4\nb 5', species: '1\nx', 'ts.counts': '1\n2', 'core.counts': '0' };
  for (const [ending, text] of Object.entries(files)) writeFileSync(path(`set.${ending}`), text);
  expect((await inspect('set.lakes', '--json')).json).toMatchObject({
    format: 'BUMPER',
    columns: [{ min: 4, max: 5 }],
  });
});

it('fails as a run would', async () => {
  const { code, stdout, stderr } = await inspector({ core: 'sample,a,b\nx,1,-2\ny,1,2\n' }).inspect(
    'core.csv',
    '--json',
  );
  expect([code, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(/row 2.*negative/);
});
