// The models of a comparison, from --model [LABEL=]NAME, --set [LABEL.]key=value and --preset [LABEL=]NAME.
import { parse } from 'node:path';
import { InputError } from '../../../dsl/index.js';
import { type Calibration, type Candidate, parseOption } from '../../../models/index.js';
import { chooseCalibration, namesFile, withMembers } from '../../model-file/calibration.js';
import type { CompareModelsFlags } from './flags.js';

export interface Entry extends Candidate {
  readonly label: string;
  calibration: Calibration;
  preset?: string;
  readonly options: Record<string, unknown>;
}

/** What a --set or a --preset names, and for which model if it says so. */
interface Choice {
  readonly label?: string;
  readonly name: string;
}

/** A label holds no dot or slash, so a path with an equals sign can be written as ./a=b.ts. */
function splitLabel(text: string): Choice {
  const [, label, name] = /^([^=./\\]+)=(.*)$/s.exec(text) ?? [];
  return label === undefined ? { name: text } : { label: label.trim(), name: name.trim() };
}

async function loadEntries(texts: readonly string[]): Promise<Entry[]> {
  const entries: Entry[] = [];
  for (const { label: given, name } of texts.map(splitLabel)) {
    const label = given ?? (namesFile(name) ? parse(name).name.replace(/[.=]/g, '_') : name);
    const calibration = await chooseCalibration(name);
    if (entries.some((entry) => entry.label === label)) {
      throw new InputError(
        `Two models are called '${label}'. Give one a label, as in --model other=${name}.`,
      );
    }
    entries.push({ label, calibration, options: {} });
  }
  if (entries.length > 1) return entries;
  throw new InputError('A comparison needs at least two models. Repeat --model, or use varve validate.');
}

/** The labelled model, or else all that have an option or a preset of that name. */
function addressed(
  entries: readonly Entry[],
  { label, name }: Choice,
  kind: 'option' | 'preset',
  tableOf: (calibration: Calibration) => object | undefined,
): Entry[] {
  const namesOf = ({ calibration }: Entry): string[] => Object.keys(tableOf(calibration) ?? {});
  const found = entries.filter((entry) =>
    label === undefined ? namesOf(entry).includes(name) : entry.label === label,
  );
  if (found.length > 0) return found;
  if (label !== undefined) {
    const labels = entries.map((entry) => entry.label).join(', ');
    throw new InputError(
      `No model is called '${label}', so it cannot take the ${kind} '${name}'. Choose one of: ${labels}.`,
    );
  }
  const known = [...new Set(entries.flatMap(namesOf))];
  const cure = known.length > 0 ? `Choose one of: ${known.join(', ')}.` : `They have no ${kind}s at all.`;
  throw new InputError(`None of the models has the ${kind} '${name}'. ${cure}`);
}

/** What names one model overrides what is meant for all, wherever it stands. */
const generalFirst = <T extends Choice>(choices: readonly T[]): T[] =>
  choices.toSorted((a, b) => Number(a.label !== undefined) - Number(b.label !== undefined));

export async function chooseCandidates({
  model,
  set = [],
  preset = [],
}: CompareModelsFlags): Promise<Entry[]> {
  const entries = await loadEntries(model);
  for (const choice of generalFirst(preset.map(splitLabel))) {
    for (const entry of addressed(entries, choice, 'preset', ({ presets }) => presets))
      entry.preset = choice.name;
  }
  const settings = set.map(([key, text]) => {
    const dot = key.indexOf('.');
    return dot < 0 ? { name: key, text } : { label: key.slice(0, dot), name: key.slice(dot + 1), text };
  });
  for (const setting of generalFirst(settings)) {
    for (const { calibration, options } of addressed(entries, setting, 'option', (each) => each.options))
      options[setting.name] = parseOption(calibration, setting.name, setting.text);
  }
  for (const entry of entries) entry.calibration = await withMembers(entry.calibration, entry.options);
  return entries;
}
