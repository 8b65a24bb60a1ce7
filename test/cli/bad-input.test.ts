import { expect, it, vi } from 'vitest';
import { contents, FILES, workspace } from './harness.js';

vi.mock('../../models/registry.js', async (original) =>
  (await import('./toy-registry.js')).withToy(await original()),
);

const edit = (name, from, to) => ({ [name]: FILES[name].replace(from, to) });

/** Exit 2, one message, and an earlier run left as it was although --force is given. */
async function expectRefusal(files, flags, message) {
  const { reconstruct, save, folder } = workspace({ ages: 'sample,age\n00.3,1\n1e2,2\n' });
  expect((await reconstruct()).code).toBe(0);
  save(files);
  const before = contents(folder);
  const { code, stdout, stderr } = await reconstruct('--force', ...flags);
  expect(stderr).toMatch(/^error: .*\n(Run 'varve reconstruct --help'.*\n)?$/);
  expect(stderr).toMatch(message);
  expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
  expect(contents(folder)).toEqual(before);
}

// prettier-ignore
it.each([
  ['a negative abundance', edit('taxa', 'b,2,1', 'b,2,-1'), "taxa.csv, row 3 ('b'), column 3 ('mild'): the abundance -1 is negative. Correct it"],
  ['a word as an abundance', edit('core', '1,3', '1,NA'), "core.csv, row 2 ('00.3'), column 3 ('cold'): 'NA' may mean that the taxon is absent"],
  ...['0x10', 'Infinity', '1e999', '<5'].map((cell) => [`the abundance ${cell}`, edit('taxa', 'b,2', `b,${cell}`), 'is not a number']),
  ['a percentage among counts', edit('taxa', 'b,2', 'b,5%'), "row 3 ('b'), column 2 ('cold'): '5%' is a percentage, but other abundances"],
  ['a repeated taxon', edit('taxa', 'warm', 'cold '), "taxa.csv, row 1, column 4: 'cold' is also the name of column 2. Rename"],
  ['a repeated site', edit('taxa', '\nc,', '\na,'), "taxa.csv, row 4, column 1 ('sample'): 'a' is also the name of row 2. Rename"],
  ['a repeated site in the environment', edit('env', '\nc,', '\na,'), "env.csv, row 5, column 1 ('sample'): 'a' is also"],
  ['a repeated variable', edit('env', ',T', ',pH'), "env.csv, row 1, column 4: 'pH' is also"],
  ['a repeated core sample', edit('core', '1e2', '00.3'), "core.csv, row 3, column 1 ('sample'): '00.3' is also"],
  ['a site without environment', edit('env', 'b,,4,-4\n', ''), "taxa.csv, row 3, column 1 ('sample'): 'b' has no row in env.csv. Add it"],
  ['a site without taxa', edit('taxa', 'd,0,0,2\n', ''), "env.csv, row 2, column 1 ('sample'): 'd' has no row in taxa.csv. Add it"],
  ['a constant variable', { env: 'sample,pH\na,5\nb,5.0\nc,5\nd,5\n' }, "env.csv, column 2 ('pH'): the value is 5 in every row. Choose"],
  ['no taxon in common', edit('core', 'warm,cold', 'x,y'), /core.csv has no taxon in common with taxa.csv.*same names/],
  ['a core without names', { core: 'warm,cold\n1,3\n2,2\n' }, "row 1, column 1: 'warm' is a taxon. Add a first column"],
  ['an unnamed sample', edit('core', '1e2', ''), 'the sample has no name'],
  ['an unnamed taxon', edit('core', 'warm', ''), 'the column has no name'],
  ['a short row', edit('taxa', 'c,0,1,2', 'c,1,2'), 'taxa.csv, row 4, column 4: the row has 3 cells, and the header 4'],
  ['an open quote', edit('taxa', '\nc,', '\n"c,'), 'taxa.csv, row 4: a quotation mark is not closed'],
  ['an empty file', { core: '' }, 'core.csv: there are no data'],
  ['a sample without an age', { ages: 'sample,age\n0.3,1\n1e2,2\n' }, "core.csv, row 2, column 1 ('sample'): '00.3' has no row in ages.csv"],
  ['an age that is no number', { ages: 'sample,age\n00.3,1\n1e2,2 ka\n' }, "ages.csv, row 3 ('1e2'), column 2 ('age'): '2 ka' is not a number"],
  ['ages without an age column', { ages: 'sample,time\n00.3,1\n1e2,2\n' }, "starts with 'depth' or 'age'"],
])('refuses %s', (_, files, message) => expectRefusal(files, [], message));

it.each([
  ['--variable', 'pK', "env.csv, row 1: there is no variable 'pK'. Choose one of: region, pH, T."],
  ['--variable', 'region', "env.csv, row 1, column 2: 'region' holds no numbers. Choose one of: pH, T."],
  ['--variable', 'pH,pH', 'Name each variable once'],
  ['--set', 'width=1', "no option 'width'. Choose one of: sd, shift, form, fault."],
  ['--set', 'form=round', 'Give normal or grid.'],
  ['--set', 'sd', 'key=value'],
  ['--preset', 'narrow', 'Choose one of: wide.'],
  ['--model', 'nothing', "There is no model 'nothing'. Choose one of:"],
  ['--backend', 'gpu', 'wasm, tfjs, reference'],
  ['--seed', '1.5', 'a whole number of 0 or more'],
  ['--chains', '0', 'a whole number of 1 or more'],
  ['--core', 'no-such-file.csv', 'no-such-file.csv: there is no such file'],
  ['--out', '', '--out is empty'],
  ['--unheard-of', '1', "unknown option '--unheard-of'"],
])('refuses %s %s', (flag, value, message) => expectRefusal({}, [flag, value], message));
