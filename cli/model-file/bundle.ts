// Joins a user's TypeScript or JavaScript file and all that it imports into one module.
import { readFileSync } from 'node:fs';
import { dirname, extname, relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, type BuildFailure, type Message, type Plugin, transform } from 'esbuild';
import { InputError } from '../../dsl/index.js';

export interface Bundle {
  readonly code: string;
  /** A source map as JSON, whose paths start from the working folder. */
  readonly map: string;
  /** The user's files that went into it, without installed packages. */
  readonly files: readonly string[];
}

const ENTRIES: Readonly<Record<string, () => Promise<object>>> = {
  varve: () => import('../../index.js'),
  'varve/tfjs': () => import('../../dsl/backends/tfjs/index.js'),
};

/** Hands over the running package, since a second copy of it would not know this one's expressions. */
const runningPackage = (replaced: object): Plugin => ({
  name: 'running-package',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^varve(\/tfjs)?$/ }, ({ path }) => ({ path, namespace: 'package' }));
    onLoad({ filter: /./, namespace: 'package' }, async ({ path }) => {
      const entry = await ENTRIES[path]();
      Reflect.set(globalThis, Symbol.for(path), { ...entry, ...replaced });
      return { contents: `export const { ${Object.keys(entry)} } = globalThis[Symbol.for('${path}')];` };
    });
  },
});

/** Keeps `import.meta` true in each file, so that a model can find the files beside it. */
const ownLocation: Plugin = {
  name: 'own-location',
  setup({ onLoad }) {
    onLoad({ filter: /\.m?[jt]s$/, namespace: 'file' }, async ({ path }) => {
      const source = readFileSync(path, 'utf8');
      if (!source.includes('import.meta')) return undefined;
      const meta = { url: pathToFileURL(path).href, filename: path, dirname: dirname(path) };
      const result = await transform(source, {
        loader: extname(path).endsWith('ts') ? 'ts' : 'js',
        define: { 'import.meta': JSON.stringify(meta) },
        sourcemap: 'inline',
        sourcefile: meta.url,
      }).catch(() => undefined);
      // Without a result the file is read in the usual way, which reports its syntax error.
      return result && { contents: result.code };
    });
  },
};

/** A path as short as it can be: from the working folder if the file is inside it. */
export function shownPath(path: string): string {
  const short = relative('.', path);
  return short.startsWith('..') ? resolve(path) : short;
}

function describe({ text, location }: Message): string {
  const unknown = /^No matching export in "package:(.*)" for import "(.*)"/.exec(text);
  let problem = `${text.replace(/\.$/, '')}. Correct the syntax there.`;
  if (unknown) {
    problem = `'${unknown[1]}' exports no '${unknown[2]}'. Check its spelling.`;
  } else if (/^(Could not resolve|No matching export|No loader)/.test(text)) {
    problem = `${text}. Correct the import, or install the package beside the model.`;
  }
  if (!location) return problem;
  const { file, line, lineText } = location;
  return `${shownPath(file)}, line ${line}: ${problem}\n  ${lineText.trim().slice(0, 200)}`.trimEnd();
}

/** Types are dropped and not checked, and no tsconfig.json applies. */
export async function bundle(file: string, replaced: object = {}): Promise<Bundle> {
  const path = resolve(file);
  if (!/\.[cm]?[jt]s$/.test(path)) {
    throw new InputError(
      `${file}: a model is a TypeScript or JavaScript file. Give one that ends in .ts or .js.`,
    );
  }
  try {
    const { outputFiles, metafile } = await build({
      absWorkingDir: process.cwd(),
      entryPoints: [path],
      outfile: 'bundled-model.js',
      write: false,
      bundle: true,
      format: 'esm',
      platform: 'node',
      target: `node${process.versions.node}`,
      tsconfigRaw: {},
      sourcemap: 'external',
      sourcesContent: false,
      metafile: true,
      logLevel: 'silent',
      plugins: [runningPackage(replaced), ownLocation],
      // CommonJS packages reach Node's own modules through this.
      banner: {
        js: `const require = (await import('node:module')).createRequire(${JSON.stringify(path)});`,
      },
    });
    const text = (ending: string): string => outputFiles.find((each) => each.path.endsWith(ending))!.text;
    const files = Object.keys(metafile.inputs).filter((each) => !/^(package:|<)|node_modules\//.test(each));
    return { code: text('.js'), map: text('.map'), files };
  } catch (error) {
    const [first] = (error as Partial<BuildFailure>).errors ?? [];
    throw first ? new InputError(describe(first)) : error;
  }
}
