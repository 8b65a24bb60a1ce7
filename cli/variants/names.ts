// One name for each binding, now that all of them share a file.
import { posix } from 'node:path';
import { ts } from 'ts-morph';
import type { Binding, Gathered } from './gather.js';
import { descendants } from './modules.js';

const capitalised = (word: string): string => word[0].toUpperCase() + word.slice(1);

/** `run` of zim-dp/chains.ts becomes `chainsRun`, and `REACH` of fit.ts becomes `FIT_REACH`. */
function qualified({ module, name }: Binding): string {
  const words = posix.parse(module).name.split('-');
  if (/^[A-Z][A-Z\d_]+$/.test(name)) return [...words, name].join('_').toUpperCase();
  const joined = [...words, name].map(capitalised).join('');
  return /^[A-Z]/.test(name) ? joined : joined[0].toLowerCase() + joined.slice(1);
}

const wordsIn = (node: ts.Node): string[] =>
  descendants(node).flatMap((each) => (ts.isIdentifier(each) ? [each.text] : []));

/** Whether a use under another name would, under the binding's own, mean something nearer. */
const isShadowed = ({ name, uses }: Binding): boolean =>
  uses.some(
    (use) =>
      use.text !== name && wordsIn(ts.findAncestor(use, (at) => ts.isSourceFile(at.parent))!).includes(name),
  );

/** The package's names come first, and then those nearest to the calibration. */
export function chooseNames({ bindings, globals, namesIn }: Gathered): Map<Binding, string> {
  const taken = new Set(globals);
  const words = new Set([...namesIn.keys()].flatMap(wordsIn));
  const names = new Map<Binding, string>();
  const isCopied = ({ statements }: Binding): number => Number(statements.length > 0);
  for (const binding of bindings.toSorted((a, b) => isCopied(a) - isCopied(b))) {
    let { name } = binding;
    if (taken.has(name) || isShadowed(binding)) {
      name = qualified(binding);
      for (let count = 2; taken.has(name) || words.has(name); count++) name = qualified(binding) + count;
    }
    taken.add(name);
    names.set(binding, name);
  }
  return names;
}
