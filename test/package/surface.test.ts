// What is kept for good: the exports, the flags, and the models' options.
import { join, relative } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { createProgram } from '../../cli/program.js';
import * as library from '../../index.js';
import manifest from '../../package.json' with { type: 'json' };
import { varve } from '../cli/harness.js';
import { expectKept, missingFrom, toList } from './kept.js';

const root = join(import.meta.dirname, '../..');

/** The source of each entry point, by the name under which it is imported. */
const ENTRIES = Object.entries(manifest.exports)
  .filter(([, target]) => target.default)
  .map(([path, target]) => [
    `varve${path.slice(1)}`,
    join(root, target.default.replace(/dist\/(.*)js/, '$1ts')),
  ]);

const isPublic = (declaration) =>
  !relative(root, declaration.getSourceFile().fileName).includes('node_modules') &&
  !ts.getJSDocTags(declaration).some((tag) => tag.tagName.text === 'internal') &&
  !(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Private);

/** A type's own public properties, or the texts that it may be. */
function membersOf(type) {
  const cases = type.isUnion() ? type.types : [type];
  const names = cases.flatMap((each) =>
    each.isStringLiteral()
      ? `'${each.value}'`
      : each
          .getProperties()
          .flatMap(({ name, declarations }) => (declarations?.every(isPublic) ? `.${name}` : [])),
  );
  return [...new Set(names)].filter((name) => !/^\.(#|__)/.test(name)).sort();
}

function declaredExports() {
  const options = { strict: true, module: ts.ModuleKind.NodeNext, lib: ['lib.es5.d.ts'], types: [] };
  // Other packages' types are slow to read, and add no name of ours.
  const host = ts.createCompilerHost(options);
  host.directoryExists = (folder) =>
    !relative(root, folder).includes('node_modules') && ts.sys.directoryExists(folder);
  const program = ts.createProgram(
    ENTRIES.map(([, file]) => file),
    options,
    host,
  );
  const checker = program.getTypeChecker();
  return ENTRIES.flatMap(([entry, file]) => {
    const source = program.getSourceFile(file);
    return checker.getExportsOfModule(checker.getSymbolAtLocation(source)).map((exported) => {
      const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
      const isType = symbol.flags & ts.SymbolFlags.Type;
      const members = isType ? ['type', ...membersOf(checker.getDeclaredTypeOfSymbol(symbol))] : [];
      const isValue = entry === 'varve' ? exported.name in library : symbol.flags & ts.SymbolFlags.Value;
      return [`${entry} ${exported.name}`, [...(isValue ? ['value'] : []), ...members]];
    });
  });
}

it('keeps every export, with the members of its type', async () => {
  const z = Object.keys(library.z).map((name) => [`varve z.${name}`, ['value']]);
  await expectKept('exports.txt', [...declaredExports(), ...z]);
});

/** `optional` is a word so that a flag which becomes required loses it. */
const describeFlag = ({ required, optional, mandatory, defaultValue, argChoices = [] }) => [
  required ? 'value' : optional ? 'value-or-none' : 'switch',
  ...(mandatory ? [] : ['optional']),
  ...(defaultValue === undefined ? [] : [`default=${defaultValue}`]),
  ...argChoices.map((choice) => `'${choice}'`),
];

const flagsOf = (command, name) => [
  [
    name,
    command.registeredArguments.map((each) => (each.required ? `<${each.name()}>` : `[${each.name()}]`)),
  ],
  ...command.options.map((option) => [`${name} ${option.long}`, describeFlag(option)]),
  ...command.commands.flatMap((each) => flagsOf(each, `${name} ${each.name()}`)),
];

it('keeps every command and flag', async () => {
  await expectKept('flags.txt', flagsOf(createProgram([], {}), 'varve'));
});

it('gives a flag the same form in every command', () => {
  const forms = new Map();
  for (const [name, [form]] of flagsOf(createProgram([], {}), 'varve')) {
    const [flag] = /--.*/.exec(name) ?? [];
    if (!flag) continue;
    expect(flag).toMatch(/^-(-[a-z]+)+$/);
    expect(form, name).toBe(forms.get(flag) ?? form);
    forms.set(flag, form);
  }
});

it("keeps every model's options and presets", async () => {
  const entries = [];
  for (const name of [...library.calibrationNames, 'history', 'volatility', 'time']) {
    const { stdout } = await varve('models', name);
    for (const [, flag, key] of stdout.matchAll(/^ +(--set|--preset) ([\w.-]+)/gm))
      entries.push([`${name} ${flag} ${key}`, []]);
  }
  await expectKept('options.txt', entries);
});

it('tells a removal from an addition', () => {
  const before = toList([
    ['a', ['x', 'y']],
    ['b', []],
  ]);
  expect(
    missingFrom(
      toList([
        ['a', ['y', 'z', 'x']],
        ['b', ['x']],
        ['c', []],
      ]),
      before,
    ),
  ).toEqual([]);
  expect(missingFrom(toList([['a', ['x']]]), before)).toEqual(['a: y', 'b']);
});
