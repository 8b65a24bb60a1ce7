// What a checkpoint says of its run: enough to start it again, and to tell it from any other.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../dsl/errors.js';
import type { Fingerprint } from '../io/read-input.js';
import { flagOf } from '../shell.js';
import { replaceFile } from './frames.js';
import type { Shard } from './journal.js';

export const CHECKPOINT_VERSION = 1;

/** It is the one thing that cannot be computed again, so it is written twice. */
export const MANIFEST_FILES = ['manifest.json', 'manifest-copy.json'];

/** `name` is the part that the file plays, as in the `inputs` of run.json. */
export type NamedInput = Fingerprint & { readonly name: string };

export interface Manifest {
  /** Of the Varve that began the work. */
  readonly version: string;
  /** The command line, without `varve`. */
  readonly args: readonly string[];
  /** The flags that bear on the results, with their defaults. */
  readonly settings: Readonly<Record<string, unknown>>;
  /** Where the command was given: as an absolute path, and from the run's folder. */
  readonly directories: readonly string[];
  readonly inputs: readonly NamedInput[];
  /** Those given since the work began. Saved work is not done again, and so would not give them again. */
  readonly warnings?: readonly string[];
  /** The results that may be in place already, if the run was killed while it moved them there. */
  readonly placing?: readonly string[];
  readonly shard?: Shard & { readonly finished: boolean };
}

const digest = (manifest: unknown): string =>
  createHash('sha256').update(JSON.stringify(manifest)).digest('hex');

export function writeManifest(folder: string, run: Manifest, durable = false): void {
  const text = JSON.stringify({ formatVersion: CHECKPOINT_VERSION, sha256: digest(run), run }, null, 2);
  for (const name of MANIFEST_FILES) replaceFile(join(folder, name), [Buffer.from(`${text}\n`)], durable);
}

function parse(file: string): { formatVersion?: unknown; sha256?: unknown; run?: Manifest } | undefined {
  try {
    return JSON.parse(readFileSync(file, 'utf8'));
  } catch {
    return undefined;
  }
}

export const hasManifest = (folder: string): boolean =>
  MANIFEST_FILES.some((name) => existsSync(join(folder, name)));

export function readManifest(folder: string): Manifest {
  const copies = MANIFEST_FILES.map((name) => parse(join(folder, name)));
  for (const copy of copies) {
    if (copy?.formatVersion === CHECKPOINT_VERSION && copy.run && copy.sha256 === digest(copy.run))
      return copy.run;
  }
  const newer = copies.map((copy) => Number(copy?.formatVersion)).find((each) => each > CHECKPOINT_VERSION);
  throw new InputError(
    newer
      ? `${folder} is a checkpoint of format ${newer}, and this version of Varve reads up to format ${CHECKPOINT_VERSION}. Upgrade Varve.`
      : `${folder} is damaged: neither ${MANIFEST_FILES.join(' nor ')} can be read, so its command is unknown. ` +
          'Restore one of them, or give the command again with --force to start afresh.',
  );
}

/**
 * How two runs differ, if they do. A file may have another path, as on another machine, if it has the same content.
 * Before a run has read its files, only their paths can be compared.
 */
export function difference(one: Manifest, other: Manifest, hasRead = true): string | undefined {
  if (hasRead && one.version !== other.version) return `Varve ${other.version} in place of ${one.version}`;
  const byContent = ({ settings, inputs }: Manifest, name: string): string | undefined =>
    inputs.find(({ path }) => hasRead && path === settings[name])?.sha256 ?? JSON.stringify(settings[name]);
  const names = Object.keys({ ...one.settings, ...other.settings });
  const name = names.find((each) => byContent(one, each) !== byContent(other, each));
  if (name !== undefined) return name === 'command' ? 'another command' : `another ${flagOf(name)}`;
  const hashes = new Map(one.inputs.map((each) => [each.name, each.sha256]));
  const input = other.inputs.find((each) => hashes.get(each.name) !== each.sha256);
  return input && `other contents of ${input.path}`;
}
