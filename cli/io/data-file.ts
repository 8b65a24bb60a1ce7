// The data of a user's model: a JSON object, with the fields that --set overrides.
import { transform, type TransformFailure } from 'esbuild';
import { InputError } from '../../dsl/index.js';
import { parseDecimal } from '../../models/decimal.js';
import type { Settings } from '../flags.js';
import { type Fingerprint, readInput } from './read-input.js';
import { quoted } from './text-table.js';

type Fields = Record<string, unknown>;

export interface Data {
  readonly file?: string;
  readonly fingerprint?: Fingerprint;
  /** What --set gave. */
  readonly settings: Readonly<Fields>;
  readonly names: readonly string[];
  /** For the model. A field is checked when it is first read, so one that the model ignores may hold anything. */
  readonly fields: Readonly<Fields>;
  /** The fields that the model has asked for so far. */
  read(): string[];
  /** Those of them that are not there. */
  missing(): string[];
  /** The fields of --set that it has not asked for. */
  idleSettings(): string[];
}

/** What `await` and `JSON.stringify` ask of any object. */
const PROBES = ['then', 'toJSON'];

/** `JSON.parse` seldom says where the mistake is, and esbuild does. */
async function describeMistake(file: string, text: string, error: unknown): Promise<string> {
  const found = await transform(text, { loader: 'json', logLevel: 'silent' }).then(
    () => undefined,
    (failure: TransformFailure) => failure.errors?.[0],
  );
  const place = found?.location ? `, line ${found.location.line}, column ${found.location.column + 1}` : '';
  const problem = found?.text ?? (error as Error).message;
  return `${file}${place}: this is not valid JSON (${problem}). Write it like {"n": 2, "y": [1.5, 3]}, without NA, NaN or comments.`;
}

async function parseFields(file: string, bytes: Uint8Array): Promise<Fields> {
  let text: string;
  let parsed: unknown;
  try {
    text = new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    throw new InputError(`${file} is not UTF-8 text. Save it as UTF-8.`);
  }
  try {
    parsed = JSON.parse(text);
  } catch (error) {
    throw new InputError(await describeMistake(file, text, error));
  }
  if (typeof parsed === 'object' && parsed !== null && !Array.isArray(parsed)) return parsed as Fields;
  throw new InputError(`${file} must hold one object of named fields, such as {"n": 2, "y": [1.5, 3]}.`);
}

/** JSON, or else a number, a word, or a list of those with commas between. */
export function parseSetting(name: string, text: string, flag = '--set'): unknown {
  try {
    return JSON.parse(text);
  } catch {
    if (!/^($|[[{"])/.test(text)) {
      const items = text.split(',').map((item) => item.trim());
      const values = items.map((item) => (Number.isNaN(parseDecimal(item)) ? item : parseDecimal(item)));
      return values.length > 1 ? values : values[0];
    }
    throw new InputError(
      `${flag} ${name}: ${quoted(text)} is no value. Give a number, a word, a list such as 1,2,3, or JSON.`,
    );
  }
}

/** Refuses null, and text among numbers: JavaScript's arithmetic would silently make numbers of them. */
function checkField(source: string, name: string, value: unknown, indices: number[] = []): void {
  const place = (at: readonly number[]): string => (at.length > 0 ? `${name}[${at.join(',')}]` : name);
  if (value === null) {
    throw new InputError(
      `${place(indices)} is null in ${source}. Give a value, or leave that case out: data cannot be missing.`,
    );
  }
  if (Array.isArray(value)) {
    const text = value.findIndex((item) => typeof item === 'string');
    if (text >= 0 && value.some((item) => typeof item === 'number')) {
      throw new InputError(
        `${place([...indices, text + 1])} is the text ${quoted(value[text])} in ${source}, among numbers. Give a number without quotes, or leave that case out.`,
      );
    }
    value.forEach(
      (item, i) => typeof item === 'object' && checkField(source, name, item, [...indices, i + 1]),
    );
  } else if (typeof value === 'object') {
    for (const [key, item] of Object.entries(value)) checkField(source, `${place(indices)}.${key}`, item);
  }
}

export async function readData(file: string | undefined, given: Settings = []): Promise<Data> {
  const input = file === undefined ? undefined : readInput(file);
  const settings = Object.fromEntries(given.map(([name, text]) => [name, parseSetting(name, text)]));
  const all: Fields = { ...(input && (await parseFields(file!, input.bytes))), ...settings };
  const names = Object.keys(all);
  const read = new Set<string>();
  const fields = new Proxy(all, {
    get(target, name) {
      if (typeof name === 'symbol' || read.has(name)) return Reflect.get(target, name);
      if (names.includes(name))
        checkField(Object.hasOwn(settings, name) ? '--set' : file!, name, target[name]);
      if (names.includes(name) || !(name in target || PROBES.includes(name))) read.add(name);
      return target[name];
    },
  });
  return {
    file,
    fingerprint: input?.fingerprint,
    settings,
    names,
    fields,
    read: () => [...read],
    missing: () => [...read].filter((name) => !Object.hasOwn(all, name)),
    idleSettings: () => Object.keys(settings).filter((name) => !read.has(name)),
  };
}
