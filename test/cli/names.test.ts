import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import Papa from 'papaparse';
import { describe, expect, it, vi } from 'vitest';
import { guard, unguard } from '../../cli/io/formula-guard.js';
import { nameKey } from '../../cli/io/layout/names.js';
import { toSynonyms } from '../../cli/io/names/synonyms.js';
import { InputError } from '../../dsl/index.js';
import { FILES, resultsIn, varve, workspace } from './harness.js';

vi.mock('../../models/registry.js', async (original) =>
  (await import('./toy-registry.js')).withToy(await original()),
);

/** The toy lakes, with taxa split and renamed. */
const SPLIT = {
  taxa: 'sample,cold A,mild,Hot,cold B\na,0.5,0,0,1.5\nb,2,1,0,0\nc,0,1,2,0\nd,0,0,2,0\n',
  core: 'sample,tropical,cold,warm\n00.3,1,3,0\n1e2,0.25,2,0.75\n',
  synonyms: 'note,to,from\n,cold,cold A\nsee key,cold,COLD  b\n,warm,hot\n,hot,tropical\n,x,unused\n',
};

describe('--synonyms', () => {
  it.each(['reconstruct', 'validate'])("gives %s the clean files' results", async (command) => {
    const [clean, split] = [workspace(), workspace(SPLIT)];
    await clean[command]();
    const { stderr } = await split[command]('--synonyms', split.path('synonyms.csv'));
    expect(stderr).toContain("'cold A' + 'cold B' as 'cold', 'Hot' as 'warm'");
    expect(resultsIn(split.path('out'))).toEqual(resultsIn(clean.path('out')));
    expect(JSON.parse(split.text('run.json')).inputs.synonyms.sha256).toHaveLength(64);
  });

  it('leaves alone the taxa that the list does not name', async () => {
    const { path } = workspace({ ...SPLIT, core: 'sample,mild,Mild,Hot\na,1,2,3\n' });
    const { stdout } = await varve('inspect', path('core.csv'), '--synonyms', path('synonyms.csv'), '--json');
    expect(JSON.parse(stdout).abundances.taxa).toEqual(['mild', 'Mild', 'warm']);
  });

  it('reaches the cores of --cores, and a comparison of models', async () => {
    const { path, table } = workspace({ ...SPLIT, cores: 'core,core_file\nfirst,core.csv\n' });
    const flags = ['taxa', 'env', 'synonyms'].flatMap((name) => [`--${name}`, path(`${name}.csv`)]);
    const common = [...flags, '--variable', 'pH', '--out', path('out'), '--force'];
    await varve('reconstruct', '--model', 'toy', '--cores', path('cores.csv'), ...common);
    expect(table('reconstruction')[0]).toMatchObject({ mean: '4', unknown_share: '0' });
    expect((await varve('compare', 'models', '--model', 'a=toy,b=toy', ...common)).stderr).toContain(
      "'Hot' as 'warm'",
    );
  });

  const listOf = (text) => {
    const [header, ...rows] = text.split('\n').map((line, i) => ({ number: i + 1, cells: line.split(',') }));
    return toSynonyms({ file: 's.csv', header, rows });
  };

  it.each(['from,to\na,b', 'Accepted name,Synonym\nb,a', 'a,b\nb,b', 'code,name\na,b\na,B'])(
    'reads %j',
    (text) => {
      expect(listOf(text).names.get('a')).toBe('b');
    },
  );

  it.each([
    ['from,to\na,b\nA,c', /row 3.*'A' becomes 'c' here, but 'b' in row 2/],
    ['from,to\na,b\nb,c\nc,a', /leads back/],
    ['from,to\na,', /'a' has no new name/],
    ['x,y,z\na,b,c', /two columns.*'from'.*'to'/],
  ])('refuses %j', (text, message) => expect(() => listOf(text)).toThrow(message));

  it('ends every chain at a name that stays, or gives a clear error', () => {
    const name = fc.constantFrom(...'abcdefgA', '', '__proto__');
    const check = (pairs) => {
      try {
        const { names } = listOf(['from,to', ...pairs].join('\n'));
        const final = (text) => nameKey(names.get(nameKey(text)) ?? text);
        return pairs.every(([from, to]) => final(from) === final(to) && final(final(to)) === final(to));
      } catch (error) {
        return error instanceof InputError;
      }
    };
    fc.assert(fc.property(fc.array(fc.tuple(name, name), { maxLength: 6 }), check), {
      seed: 1,
      numRuns: 1000,
    });
  });
});

it('suggests a near match, and does not apply it', async () => {
  const { reconstruct, table } = workspace({ core: FILES.core.replace('warm', 'warm-type') });
  expect((await reconstruct()).stderr).toMatch(
    /warning: .*'warm-type' did not match the training set's 'warm'.*--synonyms/,
  );
  expect(table('reconstruction')[0].unknown_share).toBe('0.25');
});

describe('names that a spreadsheet would run', () => {
  it('come back from their guard as they were', () => {
    const text = fc.string({ unit: fc.constantFrom(..."'=+-@＝ \t1.a"), maxLength: 5 });
    const isSafe = (cell) => !/^\s*[=+\-@＝]/.test(cell) || Number.isFinite(Number(cell));
    fc.assert(
      fc.property(text, (name) => unguard(guard(name)) === name && isSafe(guard(name))),
      { seed: 1, numRuns: 3000 },
    );
    expect(['-1.5', '+2', '-1e-7', "'t Zand"].map(guard)).toEqual(['-1.5', '+2', '-1e-7', "'t Zand"]);
  });

  const NAMES = {
    taxa: 'sample,=1+1,@mild,-warm\n+a,90,10,0\n=b,50,45,5\nc,5,45,50\nd,0,10,90\n',
    env: 'sample,=T\n+a,-8\n=b,-6\nc,-4\nd,-2\n',
    core: 'sample,=1+1,-warm\n=top,30,10\n',
  };

  function expectText(folder) {
    const cells = readdirSync(folder)
      .filter((name) => name.endsWith('.csv'))
      .flatMap((name) =>
        Papa.parse(readFileSync(join(folder, name), 'utf8'), { delimiter: ',' }).data.flat(),
      );
    expect(cells.filter((cell) => /^\s*[=+\-@]/.test(cell) && !Number.isFinite(Number(cell)))).toEqual([]);
    expect(cells.filter((cell) => /^'-[\d.]+$/.test(cell))).toEqual([]);
    return cells;
  }

  it.each(['reconstruct', 'validate'])('stay text in every table of %s', async (command) => {
    const space = workspace(NAMES);
    await space[command]('--model', 'bumper', '--variable', '=T');
    expect(expectText(space.path('out'))).toEqual(expect.arrayContaining(["'=1+1", "'=T", "'=b", '-8']));
  });

  it('stay text beside the draws', async () => {
    const { path } = workspace();
    const body = "m.sample('x', Normal(-5, 1), [m.axis('k', ['=1+1', '\",=2'])]);";
    writeFileSync(
      path('m.ts'),
      `import { model, Normal } from 'varve'; export default model((m) => { ${body} });`,
    );
    await varve(
      'sample',
      path('m.ts'),
      '--chains',
      '1',
      '--warmup',
      '20',
      '--draws',
      '10',
      '--out',
      path('out'),
    );
    expect(expectText(path('out'))).toEqual(expect.arrayContaining(['x.1', 'x[=1+1]']));
  });

  it("read back as themselves from Varve's own files", async () => {
    const { path } = workspace(NAMES);
    const flags = [
      '--model',
      'bumper',
      '--taxa',
      path('taxa.csv'),
      '--env',
      path('env.csv'),
      '--variable',
      '=T',
    ];
    await varve('simulate', ...flags, '--out', path('out'));
    expect(expectText(path('out'))).toContain("'=1+1");
    const read = async (name) =>
      JSON.parse((await varve('inspect', path(`out/${name}.csv`), '--json')).stdout);
    expect((await read('taxa')).abundances.taxa).toEqual(['=1+1', '@mild', '-warm']);
    expect(await read('env')).toMatchObject({ samples: ['+a', '=b', 'c', 'd'], columns: [{ name: '=T' }] });
  });
});
