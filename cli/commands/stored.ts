// `varve reconstruct --calibration`: the stored file in place of the training files and the flags of the fit.
import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../dsl/index.js';
import type { Calibration } from '../../models/index.js';
import { fromBytes } from '../../models/stored/bytes.js';
import type { Stored } from '../../models/stored/format.js';
import { builtInOf, checkOptions, restore } from '../../models/stored/open.js';
import type { CalibrationFlags } from '../flags.js';
import { MAX_CALIBRATION_BYTES } from '../io/limits.js';
import { readInput } from '../io/read-input.js';
import { quoted, type TextTable } from '../io/text-table.js';
import { memberFiles, modelFiles, namesFile } from '../model-file/calibration.js';
import { shellWord } from '../shell.js';
import type { StoredSource } from '../stored-source.js';
import { CALIBRATION_FILE } from './calibrate-flags.js';

type Flags = Partial<CalibrationFlags> &
  Pick<CalibrationFlags, 'out'> & {
    readonly calibration?: string;
    readonly time?: string;
    readonly cores?: string;
  };

/** A file is data, so no path in it is ever run: the user names each file of code. */
async function modelOf(stored: Stored, { model, set }: Flags, path: string): Promise<string> {
  const { name, builtIn, files } = stored.model;
  if (memberFiles(stored.options).length > 0 && !set?.some(([key]) => key === 'members')) {
    throw new InputError(
      `${path} holds no code, and needs the files of its members. If you trust them, add: --set ${shellWord(`members=${String(stored.options.members)}`)}`,
    );
  }
  if (builtIn) {
    await builtInOf(stored, path);
    if (model === undefined || model === name) return name;
    throw new InputError(`${path} is a fit of ${name}, not of ${model}. Leave out --model.`);
  }
  if (model !== undefined && namesFile(model)) return model;
  const was = files.length > 0 ? ` It was ${files[0].path}.` : '';
  throw new InputError(
    `${path} is a fit of the user's model ${name}, and holds no code. Give that model's file as --model.${was}`,
  );
}

function variablesOf({ training, fits, model }: Stored, flags: Flags, path: string): readonly string[] {
  const all = training.map(({ variable }) => variable);
  const { variable: chosen = all } = flags;
  const unknown = chosen.find((name) => !all.includes(name));
  if (unknown !== undefined)
    throw new InputError(`${path} has no variable ${quoted(unknown)}. Choose among: ${all.join(', ')}.`);
  if (fits[0].variables.length === 1) return chosen;
  const together = `${path} is one fit of ${model.name} to ${all.join(', ')} together`;
  if ((flags.time ?? flags.cores) !== undefined) {
    const flag = flags.time === undefined ? '--cores' : '--time';
    throw new InputError(`${together}, and ${flag} takes each variable alone. Calibrate one at a time.`);
  }
  if (chosen.length === all.length) return all;
  throw new InputError(`${together}. Leave out --variable.`);
}

function checkFiles({ model: { files } }: Stored, calibration: Calibration, path: string): void {
  // One that was stored from code names no files, and rests on the checks of its numbers.
  if (files.length === 0) return;
  const given = modelFiles(calibration);
  const other = given.find(({ sha256 }) => !files.some((file) => file.sha256 === sha256));
  const lost = files.find(({ sha256 }) => !given.some((file) => file.sha256 === sha256));
  if (!other && !lost) return;
  const problem = other
    ? `${other.path} is not the file that it was fitted with`
    : `it was fitted with ${lost!.path} too`;
  throw new InputError(
    `${path}: ${problem}${lost ? ` (SHA-256 ${lost.sha256})` : ''}. Give the model as it was, or calibrate again.`,
  );
}

/** All that a reconstruction takes from --env besides the variables: where the sites lie. */
function envOf({ training, places }: Stored, file: string, sha256: string): TextTable {
  const placed = new Set(places.map(({ site }) => site));
  const others = [...new Set(training.flatMap(({ sites }) => sites))].filter((site) => !placed.has(site));
  const [header, ...rows] = [
    ['site', 'lat', 'lon'],
    ...places.map(({ site, lat, lon }) => [site, String(lat), String(lon)]),
    ...others.map((site) => [site, '', '']),
  ].map((cells, index) => ({ number: index + 1, cells }));
  const reading = { format: 'calibration', layout: 'rows', skipped: [], notes: [], warnings: [] } as const;
  return { file, sha256, header, rows, reading };
}

/** The flags of the same run from the training files. The fit's seed, back end and sampler settings are the defaults. */
export async function withStored<Given extends Flags>(flags: Given, command: Command): Promise<Given> {
  const given = flags.calibration!;
  const path = existsSync(given) && statSync(given).isDirectory() ? join(given, CALIBRATION_FILE) : given;
  const { bytes, fingerprint } = readInput(path, MAX_CALIBRATION_BYTES);
  const stored = await fromBytes(bytes, path);
  const inOut = join(flags.out, CALIBRATION_FILE);
  if (existsSync(inOut) && realpathSync(inOut) === realpathSync(path)) {
    throw new InputError(
      `${dirname(inOut)} holds the calibration, which this run would replace. Choose another --out.`,
    );
  }
  const model = await modelOf(stored, flags, path);
  const variable = variablesOf(stored, flags, path);
  const { version = null, seed, backend, sampler, options, preset } = stored;
  const defaults = Object.entries({ seed, backend, ...sampler }).filter(
    ([name]) => (command.getOptionValueSource(name) ?? 'default') === 'default',
  );

  const source: StoredSource = {
    options,
    preset,
    record: { calibration: { version, seed, backend, sampler } },
    check(calibration, resolved) {
      checkOptions(calibration, stored, resolved, path);
      checkFiles(stored, calibration, path);
    },
    async restore(base, { recordInput, tell }) {
      recordInput('calibration', fingerprint);
      const { calibration, trainingSets: sets } = await restore(base, stored, path, variable);
      tell('note', `The fit of ${base.name} is the one stored in ${path}.`);
      return { calibration, sets, env: envOf(stored, path, fingerprint.sha256) };
    },
  };
  return { ...flags, ...Object.fromEntries(defaults), model, variable, stored: source };
}
