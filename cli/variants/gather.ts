// The statements that a calibration needs, found by following its names from module to module.
import { posix } from 'node:path';
import { ts } from 'ts-morph';
import { descendants, type Library, type Module, type Origin } from './modules.js';

/** Something with a top-level name in the copy. */
export interface Binding extends Origin {
  /** None if it is imported from the package. */
  readonly statements: readonly ts.Statement[];
  readonly uses: ts.Identifier[];
}

export interface Gathered {
  readonly root: Binding;
  /** In the order in which they were reached. */
  readonly bindings: readonly Binding[];
  readonly bindingOf: ReadonlyMap<ts.Identifier, Binding>;
  /** The top-level names in each statement that is kept. */
  readonly namesIn: ReadonlyMap<ts.Statement, readonly ts.Identifier[]>;
  readonly globals: ReadonlySet<string>;
}

const PACKAGE = 'varve';
const PUBLIC_MODULES = ['/dsl/index.ts', '/inference/index.ts'];

const keyOf = ({ module, name }: Origin): string => `${module}#${name}`;

export const isCallOf = (node: ts.Node, name: string): node is ts.CallExpression =>
  ts.isCallExpression(node) && ts.isIdentifier(node.expression) && node.expression.text === name;

/** Whether a statement declares a model, or gives it an unknown or an observation. */
export const declaresModel = (statement: ts.Statement): boolean =>
  descendants(statement).some(
    (node) =>
      isCallOf(node, 'model') ||
      (ts.isCallExpression(node) && /^m\.(sample|observe|factor)$/.test(node.expression.getText())),
  );

const isDynamicImport = (node: ts.Node): node is ts.CallExpression =>
  ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword;

/** From the registry's line for it: `name: async () => (await import('./file.js')).exported`. */
export function registered(library: Library, name: string): Origin {
  const entry = descendants(library.module('/models/registry.ts')!.source)
    .filter(ts.isPropertyAssignment)
    .find((each) => (each.name as ts.Identifier).text === name);
  const parts = entry ? descendants(entry) : [];
  const [file, exported] = [parts.find(isDynamicImport), parts.find(ts.isPropertyAccessExpression)];
  if (!file || !exported) throw new Error(`The registry does not say where the source of ${name} is.`);
  const path = (file.arguments[0] as ts.StringLiteral).text.replace(/\.js$/, '.ts');
  return { module: posix.join('/models', path), name: exported.name.text };
}

/** Follows imports and re-exports to the module that declares the name, or out of the library. */
function declarationOf(library: Library, origin: Origin): Origin {
  const module = library.module(origin.module);
  if (!module || module.declared.has(origin.name)) return origin;
  const next = module.imported.get(origin.name) ?? module.passedOn.get(origin.name);
  if (!next) throw new Error(`Cannot copy '${origin.name}', which ${origin.module} does not declare.`);
  return declarationOf(library, next);
}

/** What is public is imported, unless it is part of this model: its declaration, or anything of its folder. */
export function gather(library: Library, start: Origin): Gathered {
  const publicNames = new Map(
    [...library.module('/models/index.ts')!.passedOn].flatMap(([name, origin]) =>
      library.module(origin.module) ? [[keyOf(declarationOf(library, origin)), name]] : [],
    ),
  );
  const bindings = new Map<string, Binding>();
  const bindingOf = new Map<ts.Identifier, Binding>();
  const namesIn = new Map<ts.Statement, ts.Identifier[]>();
  const globals = new Set<string>();
  const waiting: [Module, ts.Statement][] = [];

  function publicName(origin: Origin): string | undefined {
    if (origin.module === 'zod' && ['*', 'z'].includes(origin.name)) return 'z';
    if (PUBLIC_MODULES.includes(origin.module)) return origin.name;
    const statements = library.module(origin.module)?.declared.get(origin.name);
    if (!statements)
      throw new Error(`Cannot copy a model that imports ${origin.module}, which is not public.`);
    const isOwn = posix.dirname(origin.module) === posix.dirname(start.module);
    return isOwn || statements.some(declaresModel) ? undefined : publicNames.get(keyOf(origin));
  }

  function bind(wanted: Origin): Binding {
    const declared = declarationOf(library, wanted);
    const name = publicName(declared);
    const origin = name === undefined ? declared : { module: PACKAGE, name };
    if (!bindings.has(keyOf(origin))) {
      const module = library.module(origin.module);
      const statements = module?.declared.get(origin.name) ?? [];
      bindings.set(keyOf(origin), { ...origin, statements, uses: [] });
      // A statement that declares nothing is there for its effect.
      const effects = module?.statements.filter(ts.isExpressionStatement) ?? [];
      for (const statement of [...statements, ...effects]) waiting.push([module!, statement]);
    }
    return bindings.get(keyOf(origin))!;
  }

  const root = bind(start);
  for (const [module, statement] of waiting) {
    if (namesIn.has(statement)) continue;
    const lazy = descendants(statement).find(isDynamicImport);
    if (lazy) throw new Error(`Cannot copy ${lazy.getText()} of ${module.path}. Make its caller public.`);
    namesIn.set(statement, []);
    for (const identifier of library.outerNames(statement)) {
      const { text: name } = identifier;
      if (!module.declared.has(name) && !module.imported.has(name)) {
        globals.add(name);
        continue;
      }
      const binding = bind({ module: module.path, name });
      binding.uses.push(identifier);
      bindingOf.set(identifier, binding);
      namesIn.get(statement)!.push(identifier);
    }
  }
  return { root, bindings: [...bindings.values()], bindingOf, namesIn, globals };
}
