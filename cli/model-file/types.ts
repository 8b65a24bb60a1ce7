// Type-checks a user's files against the running package, wherever they are.
import { dirname, resolve } from 'node:path';
import { Project, ts } from 'ts-morph';
import { typesOf } from '../package-source.js';
import { shownPath } from './bundle.js';

/** Stands in for @types/node where that is not installed beside the model. */
const UNTYPED_NODE = `
declare module 'node:*'; declare module 'fs'; declare module 'path'; declare module 'url'; declare module 'os';
declare const process: any, Buffer: any;
interface ImportMeta { dirname: string; filename: string }
`;

/** Node's types are slow to read, so they are left out unless a file looks like this. */
const USES_NODE = /\bnode:|\bprocess\.|\bBuffer\b|import\.meta|['"](fs|path|url|os)['"]/;

/** Strict, and otherwise as lenient as the loader is. No tsconfig.json applies, just as when the file runs. */
const OPTIONS: ts.CompilerOptions = {
  strict: true,
  target: ts.ScriptTarget.ES2023,
  lib: ['lib.es2023.d.ts', 'lib.dom.d.ts'],
  module: ts.ModuleKind.Preserve,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  allowImportingTsExtensions: true,
  allowJs: true,
  resolveJsonModule: true,
  skipLibCheck: true,
  noEmit: true,
  types: [],
};

function describe({ file, start = 0, messageText }: ts.Diagnostic): string {
  const problem = ts.flattenDiagnosticMessageText(messageText, '\n  ');
  if (!file) return problem;
  const { line } = file.getLineAndCharacterOfPosition(start);
  const text = file.text.slice(file.getPositionOfLineAndCharacter(line, 0), file.getLineEndOfPosition(start));
  return `${shownPath(file.fileName)}, line ${line + 1}: ${problem}\n    ${text.trim().slice(0, 200)}`;
}

/** Each error in these TypeScript files, with its line. */
export function typeErrors(paths: readonly string[]): string[] {
  const files = paths.map((path) => resolve(path));
  const entries = { varve: [typesOf('index')], 'varve/tfjs': [typesOf('dsl/backends/tfjs/index')] };
  const project = new Project({ compilerOptions: { ...OPTIONS, paths: entries } });
  const sources = files.map((file) => project.addSourceFileAtPath(file));
  const host = project.getModuleResolutionHost();
  const node = ts.resolveTypeReferenceDirective(
    'node',
    files[0],
    OPTIONS,
    host,
  ).resolvedTypeReferenceDirective;
  const usesNode = sources.some((source) => USES_NODE.test(source.getFullText()));
  if (node?.resolvedFileName && usesNode) project.addSourceFileAtPath(node.resolvedFileName);
  else project.createSourceFile(resolve(dirname(files[0]), '.varve-untyped-node.d.ts'), UNTYPED_NODE);

  const program = project.getProgram().compilerObject;
  return sources
    .flatMap(({ compilerNode }) => [
      ...program.getSyntacticDiagnostics(compilerNode),
      ...program.getSemanticDiagnostics(compilerNode),
    ])
    .map(describe);
}
