// The order of a copy: the declaration as early as it can stand, and the calibration itself last.
import { posix } from 'node:path';
import { ts } from 'ts-morph';
import { declaresModel, type Gathered, isCallOf } from './gather.js';

/** A function that cannot run while its statement does. One that is passed to a call might. */
function runsLater(node: ts.Node): boolean {
  if (ts.isTypeNode(node) || ts.isFunctionDeclaration(node)) return true;
  if (!ts.isFunctionLike(node)) return false;
  return ts.isVariableDeclaration(node.parent) || isCallOf(node.parent, 'model');
}

/** The statements that may have to be done before this one: those that it uses at once, and all that they use. */
function prerequisites(statement: ts.Statement, { namesIn, bindingOf }: Gathered): ts.Statement[] {
  const sourcesOf = (names: readonly ts.Identifier[]): ts.Statement[] =>
    names.flatMap((name) => bindingOf.get(name)!.statements).filter((each) => each !== statement);
  const atOnce = namesIn.get(statement)!.filter((name) => !ts.findAncestor(name, runsLater));
  const needed = new Set(sourcesOf(atOnce));
  for (const each of needed) for (const further of sourcesOf(namesIn.get(each)!)) needed.add(further);
  return [...needed].filter((each) => ts.isVariableStatement(each) || ts.isClassDeclaration(each));
}

/** The kept statements of each module, in their own order, without the calibration's. */
export function orderSections(gathered: Gathered): ts.Statement[][] {
  const { root, namesIn } = gathered;
  const kept = (source: ts.SourceFile): ts.Statement[] =>
    source.statements.filter((each) => namesIn.has(each) && !root.statements.includes(each));
  function rank(source: ts.SourceFile): number {
    if (kept(source).some(declaresModel)) return 0;
    if (source.fileName === root.module) return 1;
    return posix.dirname(source.fileName) === posix.dirname(root.module) ? 2 : 3;
  }
  const sections: ts.Statement[][] = [];
  const placed = new Set<ts.SourceFile>();
  // Modules import each other in no circle, so this ends with each after those that it needs.
  function place(source: ts.SourceFile): void {
    if (placed.has(source)) return;
    placed.add(source);
    for (const statement of kept(source))
      for (const needed of prerequisites(statement, gathered)) place(needed.getSourceFile());
    if (kept(source).length > 0) sections.push(kept(source));
  }
  const sources = [...new Set([...namesIn.keys()].map((each) => each.getSourceFile()))];
  sources.toSorted((a, b) => rank(a) - rank(b)).forEach(place);
  return sections;
}
