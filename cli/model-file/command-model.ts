// What `--model` names for a model that is a command of its own: a user's copy of `history` or `volatility`.
import { InputError } from '../../dsl/index.js';
import type { HasOptions } from '../../models/options.js';
import { namesFile } from './calibration.js';
import { checkFields } from './exported-calibration.js';
import type { ModelFile } from './load.js';

export const MODEL_COMMANDS = ['history', 'volatility'] as const;

export type ModelCommand = (typeof MODEL_COMMANDS)[number];

type Run = (...given: never[]) => Promise<unknown>;

export interface CommandModel<Own extends Run> extends HasOptions {
  readonly description: string;
  /** Takes and gives what the package's function of the command's name does. */
  readonly run: Own;
  /** Of a user's file: itself, and the files that it imports. */
  readonly sources?: ModelFile['sources'];
}

/** The command that a file is for, if it is for one of these. */
export const commandOf = ({ exports }: ModelFile): ModelCommand | undefined =>
  MODEL_COMMANDS.find((command) => command === Object(exports.default).command);

export function commandModelOf<Own extends Run>(file: ModelFile, command: ModelCommand): CommandModel<Own> {
  const exported = file.exports.default as CommandModel<Own>;
  if (commandOf(file) !== command || typeof exported.run !== 'function') {
    throw new InputError(
      `${file.path} is no model for 'varve ${command}'. Start from a copy: varve new NAME --from ${command}`,
    );
  }
  checkFields(file.path, exported);
  const run: Run = (...given) => file.call(() => exported.run(...given));
  return { ...exported, run: run as Own, sources: file.sources };
}

export async function chooseCommandModel<Own extends Run>(
  builtIn: CommandModel<Own>,
  given: string | undefined,
): Promise<CommandModel<Own>> {
  const { name } = builtIn;
  if (given === undefined || given === name) return builtIn;
  if (!namesFile(given))
    throw new InputError(`Here --model takes your copy of ${name}, as in ./${given}.ts. Or leave it out.`);
  return commandModelOf(await (await import('./load.js')).loadModelFile(given), name as ModelCommand);
}
