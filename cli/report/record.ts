// run.json, read back.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod/mini';
import { InputError } from '../../dsl/errors.js';
import { UNFINISHED } from '../checkpoint/layout.js';
import { FORMAT_VERSION, RECORD_FILE } from '../io/run-folder.js';
import { shellWord } from '../shell.js';

export type Fields = Readonly<Record<string, unknown>>;

export interface RunRecord extends Fields {
  readonly version: string;
  readonly command: readonly string[];
  readonly model?: string;
  readonly variables: readonly string[];
  readonly options: Fields;
  readonly sampler: Fields;
  readonly inputs: Fields;
  /** For each variable, the figures of its fit. */
  readonly summary: Readonly<Record<string, Fields>>;
  readonly warnings: readonly string[];
  readonly notes: readonly string[];
  readonly files: readonly string[];
}

function parseRecord(json: unknown): RunRecord {
  const words = z._default(z.array(z.string()), []);
  const fields = z._default(z.record(z.string(), z.unknown()), {});
  const schema = z.looseObject({
    formatVersion: z.number(),
    version: z.string(),
    command: z.array(z.string()).check(z.minLength(2)),
    model: z.optional(z.string()),
    variables: words,
    options: fields,
    sampler: fields,
    inputs: fields,
    summary: z._default(z.record(z.string(), fields), {}),
    warnings: words,
    notes: words,
    // Some are replaced, so none may lead out of the folder.
    files: z.array(z.string().check(z.regex(/^[^/\\]+$/))),
  });
  return schema.parse(json);
}

export function readRecord(folder: string): RunRecord {
  const file = join(folder, RECORD_FILE);
  if (!existsSync(file)) {
    throw new InputError(
      existsSync(join(folder, UNFINISHED))
        ? `The run in ${folder} is not finished. If it was interrupted, run: varve resume ${shellWord(folder)}`
        : `${folder} holds no ${RECORD_FILE}. Give the --out folder of a finished run.`,
    );
  }
  try {
    const json = JSON.parse(readFileSync(file, 'utf8'));
    if (!(json.formatVersion > FORMAT_VERSION)) return parseRecord(json);
  } catch {
    throw new InputError(`${file} is damaged, or is not Varve's. Restore it, or repeat the run.`);
  }
  throw new InputError(`${folder} holds a run of a newer version of Varve. Upgrade Varve to draw it.`);
}
