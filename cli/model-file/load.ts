// Runs a user's file, and traces errors back to its lines.
import { SourceMap, type SourceMapping } from 'node:module';
import { resolve } from 'node:path';
import { InputError } from '../../dsl/index.js';
import { type Fingerprint, readInput } from '../io/read-input.js';
import { bundle, shownPath } from './bundle.js';

export interface ModelFile {
  readonly path: string;
  readonly exports: Readonly<Record<string, unknown>>;
  /** The file itself, and then the user's other files that it imports. */
  readonly sources: readonly Fingerprint[];
  /** An error that the user's code threw or caused, as bad input at its line. Any other stays as it is. */
  locate(error: unknown): unknown;
  /** Calls the user's code, which is to blame for whatever it throws. */
  call<Result>(code: () => Result): Promise<Awaited<Result>>;
}

/** Enough to reach the user's line from deep in the library. */
const STACK_FRAMES = 50;

let loaded = 0;

/** The file gets whatever `replaced` holds in place of the package's exports of the same names. */
export async function loadModelFile(path: string, replaced: object = {}): Promise<ModelFile> {
  const { fingerprint } = readInput(path);
  const { code, map, files } = await bundle(path, replaced);
  const name = `varve-model-${++loaded}`;
  Error.stackTraceLimit = Math.max(Error.stackTraceLimit, STACK_FRAMES);

  function lineOf(error: unknown): string | undefined {
    const stack = (error instanceof Error && error.stack) || '';
    const frames = [...stack.matchAll(new RegExp(`${name}:(\\d+):(\\d+)`, 'g'))];
    if (frames.length === 0) return undefined;
    const mappings = new SourceMap(JSON.parse(map));
    const own = frames
      .map(([, line, column]) => mappings.findEntry(Number(line) - 1, Number(column) - 1) as SourceMapping)
      .find(({ originalSource }) => originalSource && !originalSource.includes('node_modules/'));
    return own && `${shownPath(decodeSource(own.originalSource))}, line ${own.originalLine + 1}`;
  }

  function blame(error: unknown, place: string | undefined): unknown {
    if (place === undefined) return error;
    const text = error instanceof InputError ? error.message : String(error);
    return new InputError(`${place}: ${text}`, { cause: error });
  }

  async function call<Result>(run: () => Result): Promise<Awaited<Result>> {
    try {
      return await run();
    } catch (error) {
      throw blame(error, lineOf(error) ?? path);
    }
  }

  // A stack shows the sourceURL, or the whole address where a tool formats it, and each ends in the name.
  const module = Buffer.from(`${code}\n//# sourceURL=${name}`).toString('base64');
  const imported = files.filter((each) => resolve(each) !== resolve(path)).sort();
  return {
    path,
    exports: await call(() => import(/* @vite-ignore */ `data:text/javascript;base64,${module}#${name}`)),
    sources: [fingerprint, ...imported.map((each) => readInput(shownPath(each)).fingerprint)],
    locate: (error) => blame(error, lineOf(error)),
    call,
  };
}

/** A source map may write a path as a URL. */
function decodeSource(source: string): string {
  try {
    return decodeURIComponent(source);
  } catch {
    return source;
  }
}
