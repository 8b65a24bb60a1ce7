// Writes an editable copy of a built-in model.
import { writeFileSync } from 'node:fs';
import { basename, dirname, isAbsolute } from 'node:path';
import { InputError } from '../../dsl/index.js';
import { calibrationNames } from '../../models/index.js';
import { quoted } from '../io/text-table.js';
import { MODEL_COMMANDS } from '../model-file/command-model.js';
import { alignColumns, print, type Terminal } from '../terminal.js';

const PLAIN_NAME = /^[\p{L}\p{N}][\p{L}\p{N}_-]*$/u;
const SOURCES: readonly string[] = [...calibrationNames, ...MODEL_COMMANDS];

function checkSource(from: string): void {
  if (SOURCES.includes(from)) return;
  throw new InputError(
    `There is no built-in model ${quoted(from)} to copy. Choose one of: ${SOURCES.join(', ')}.`,
  );
}

function checkName(name: string): void {
  if (!PLAIN_NAME.test(name))
    throw new InputError(`${quoted(name)} cannot name a model. Use letters, digits, - and _.`);
  if (SOURCES.includes(name)) {
    throw new InputError(
      `${name} is a built-in model, whose results yours would be taken for. Choose another name, such as my-${name}.`,
    );
  }
}

function writeNew(path: string, text: string): void {
  try {
    writeFileSync(path, text, { flag: 'wx' });
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    const reasons: Record<string, string> = {
      EEXIST: 'exists already. Choose another name, or remove it.',
      ENOENT: `cannot be written, since there is no folder ${dirname(path)}. Create it first.`,
    };
    throw new InputError(
      `${path} ${reasons[code] ?? `cannot be written (${message}). Choose another folder.`}`,
    );
  }
}

export async function newCommand(given: string, from: string, { stdout }: Terminal): Promise<void> {
  const stem = given.replace(/\.ts$/, '');
  const name = /[/\\]$/.test(stem) ? stem : basename(stem);
  checkSource(from);
  checkName(name);
  const { text, landmarks } = (await import('../variants/copy.js')).copyOf(from, name);
  const path = `${isAbsolute(stem) || /^\.\.?[/\\]/.test(stem) ? '' : './'}${stem}.ts`;
  writeNew(path, text);
  const places = landmarks.map(({ name, line }, i) => [
    `  line ${line}`,
    name,
    i < landmarks.length - 1 ? 'the model and its priors' : 'the options and the fit',
  ]);
  const usage = calibrationNames.includes(from) ? `--model ${path}` : `'varve ${from} --model ${path}'`;
  print(
    stdout,
    `Wrote ${path}, a copy of ${from}.`,
    ...alignColumns(places),
    `Edit it, check it with 'varve check ${path}', and run it with ${usage}.`,
  );
}
