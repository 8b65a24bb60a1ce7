// The source of models/ as modules: what each top-level statement declares, and which names it uses.
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix, sep } from 'node:path';
import { Project, ts } from 'ts-morph';
import { sourceFolder } from '../package-source.js';

/** A name in a module, which is a path such as /models/run.ts, or a package. */
export interface Origin {
  readonly module: string;
  readonly name: string;
}

export interface Module {
  readonly path: string;
  readonly source: ts.SourceFile;
  /** All but imports and lists of exports. */
  readonly statements: readonly ts.Statement[];
  /** Several statements declare a name that is overloaded, or is both a type and a value. */
  readonly declared: ReadonlyMap<string, readonly ts.Statement[]>;
  /** By the name that this module uses. A namespace has the name `*`. */
  readonly imported: ReadonlyMap<string, Origin>;
  /** Of `export { … }`, by the name that other modules use. */
  readonly passedOn: ReadonlyMap<string, Origin>;
}

export interface Library {
  module(path: string): Module | undefined;
  /** The identifiers in a statement that mean a top-level name or a global, with those that declare one. */
  outerNames(statement: ts.Statement): ts.Identifier[];
}

export function descendants(node: ts.Node, found: ts.Node[] = []): ts.Node[] {
  found.push(node);
  node.forEachChild((child) => void descendants(child, found));
  return found;
}

const boundBy = (name: ts.BindingName): ts.Identifier[] =>
  ts.isIdentifier(name)
    ? [name]
    : name.elements.flatMap((each) => (ts.isBindingElement(each) ? boundBy(each.name) : []));

export function declaredBy(statement: ts.Statement): ts.Identifier[] {
  if (ts.isVariableStatement(statement))
    return statement.declarationList.declarations.flatMap(({ name }) => boundBy(name));
  const { name } = statement as ts.DeclarationStatement;
  return name && ts.isIdentifier(name) ? [name] : [];
}

/** False for the name of a property, a label or a parameter, and for any other that is being declared. */
function isUse(identifier: ts.Identifier): boolean {
  const parent = identifier.parent as ts.Node & Partial<Record<'name' | 'propertyName' | 'label', ts.Node>>;
  if (ts.isShorthandPropertyAssignment(parent)) return true;
  if (ts.isQualifiedName(parent)) return parent.left === identifier;
  return ![parent.name, parent.propertyName, parent.label].includes(identifier);
}

function meaningOf({ parent }: ts.Identifier): ts.SymbolFlags {
  const { Alias, Namespace, Type, Value } = ts.SymbolFlags;
  const isType = ts.isTypeReferenceNode(parent) || ts.isExpressionWithTypeArguments(parent);
  return Alias | (isType ? Type | Value : Value | Namespace);
}

function readModule(path: string, source: ts.SourceFile): Module {
  const statements: ts.Statement[] = [];
  const declared = new Map<string, ts.Statement[]>();
  const [imported, passedOn] = [new Map<string, Origin>(), new Map<string, Origin>()];
  function target(specifier: ts.Expression | undefined): string {
    const text = (specifier as ts.StringLiteral | undefined)?.text;
    if (text === undefined) return path;
    return text.startsWith('.') ? posix.join(path, '..', text).replace(/\.js$/, '.ts') : text;
  }
  for (const statement of source.statements) {
    if (!ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement)) {
      statements.push(statement);
      for (const { text } of declaredBy(statement))
        declared.set(text, [...(declared.get(text) ?? []), statement]);
      continue;
    }
    const module = target(statement.moduleSpecifier);
    for (const node of descendants(statement)) {
      if (ts.isNamespaceImport(node)) imported.set(node.name.text, { module, name: '*' });
      if (ts.isImportClause(node) && node.name) imported.set(node.name.text, { module, name: 'default' });
      if (!ts.isImportSpecifier(node) && !ts.isExportSpecifier(node)) continue;
      const origin = { module, name: (node.propertyName ?? node.name).text };
      (ts.isImportSpecifier(node) ? imported : passedOn).set(node.name.text, origin);
    }
  }
  return { path, source, statements, declared, imported, passedOn };
}

/** From each file's path and text. Only scopes are asked of the compiler, so it needs no types. */
export function createLibrary(files: Readonly<Record<string, string>>): Library {
  const compilerOptions = { noLib: true, noResolve: true };
  const project = new Project({ useInMemoryFileSystem: true, compilerOptions });
  const modules = new Map<string, Module>();
  for (const [path, text] of Object.entries(files))
    modules.set(path, readModule(path, project.createSourceFile(path, text).compilerNode));
  const checker = project.getTypeChecker().compilerObject;

  function isOuter(identifier: ts.Identifier): boolean {
    const [at, meaning] = [identifier.getSourceFile(), meaningOf(identifier)];
    const [here, atTop] = [identifier, at].map((place) =>
      checker.resolveName(identifier.text, place, meaning, false),
    );
    return here?.declarations?.[0] === atTop?.declarations?.[0];
  }
  return {
    module: (path) => modules.get(path),
    outerNames: (statement) => [
      ...declaredBy(statement),
      ...descendants(statement).filter(ts.isIdentifier).filter(isUse).filter(isOuter),
    ],
  };
}

let own: Library | undefined;

export function builtInLibrary(): Library {
  const folder = join(sourceFolder(), 'models');
  return (own ??= createLibrary(
    Object.fromEntries(
      readdirSync(folder, { recursive: true, encoding: 'utf8' })
        .filter((file) => file.endsWith('.ts'))
        .map((file) => [
          `/models/${file.replaceAll(sep, '/')}`,
          readFileSync(join(folder, file), 'utf8').replaceAll('\r\n', '\n'),
        ]),
    ),
  ));
}
