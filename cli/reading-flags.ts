// The flags that say how to read a table. Each is repeatable, and `INPUT=` before its value aims it at one input.
import { type Command, InvalidArgumentError } from 'commander';
import type { Choices, InputKind } from './io/reading.js';

type Aimed<Value> = readonly { readonly input?: string; readonly value: Value }[];
type Single<Value> = Value extends readonly (infer Each)[] ? Each : Value;

export type ReadingFlags = { readonly [Name in keyof Choices]?: Aimed<Single<NonNullable<Choices[Name]>>> };

/** By the name of the flag that gives the file. */
const KINDS: Readonly<Record<string, InputKind>> = {
  taxa: 'taxa',
  core: 'core',
  env: 'env',
  ages: 'ages',
  chronologies: 'chronologies',
  series: 'series',
  sites: 'series',
  test: 'series',
  cores: 'list',
  proxies: 'list',
  synonyms: 'list',
  simulation: 'table',
  mdp: 'table',
  mixtures: 'table',
  parameters: 'table',
  lengths: 'table',
};

/** The flag in the name of an input, which is `PROXY.FLAG` for a further proxy and `FLAG:CORE` for one of several cores. */
const flagOf = (input: string): string => input.split(':')[0].split('.').at(-1)!;

export const kindOf = (input: string): InputKind =>
  Object.hasOwn(KINDS, flagOf(input)) ? KINDS[flagOf(input)] : 'table';

const aimed =
  <Value>(parse: (text: string) => Value) =>
  (text: string, earlier: Aimed<Value> = []): Aimed<Value> => {
    const input = text.slice(0, Math.max(0, text.indexOf('=')));
    return Object.hasOwn(KINDS, flagOf(input))
      ? [...earlier, { input, value: parse(text.slice(input.length + 1)) }]
      : [...earlier, { value: parse(text) }];
  };

const oneOf =
  (values: Readonly<Record<string, string>>) =>
  (text: string): string => {
    const word = text.toLowerCase();
    if (Object.hasOwn(values, word)) return values[word];
    if (Object.values(values).includes(text)) return text;
    const words = Object.keys(values);
    throw new InvalidArgumentError(
      `Give one of ${words.join(', ')}. For one input alone, put its flag first: core=${words[0]}.`,
    );
  };

function rowNumber(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give the row's number, counted from 1.");
}

const asText = aimed((text) => text.trim());
const DELIMITERS = { comma: ',', semicolon: ';', tab: '\t', space: ' ', pipe: '|' };
const LAYOUTS = { rows: 'rows', columns: 'columns', long: 'long' };

export const delimiterName = (delimiter: string): string =>
  Object.entries(DELIMITERS).find(([, each]) => each === delimiter)![0];

export const addReadingFlags = (command: Command): Command =>
  command
    .optionsGroup("Reading tables (seldom needed; repeatable; 'env=VALUE' applies to --env alone):")
    .option('--sheet <name>', 'the sheet of a workbook', asText)
    .option('--chronology <name>', 'the ages to take from a file that has several sets', asText)
    .option('--layout <layout>', 'where the samples are: rows, columns or long', aimed(oneOf(LAYOUTS)))
    .option('--header <row>', 'the number of the row that names the columns', aimed(rowNumber))
    .option('--delimiter <name>', 'comma, semicolon, tab, space or pipe', aimed(oneOf(DELIMITERS)))
    .option('--decimal <mark>', 'point or comma', aimed(oneOf({ point: '.', comma: ',' })))
    .option('--encoding <name>', 'such as utf-8, utf-16le, windows-1250 or macintosh', asText)
    .option('--missing <code>', 'a further code for a missing value', asText)
    .option('--skip <name>', 'a column or sample to leave out', asText)
    .option('--keep <name>', 'a taxon or sample that looks like something else', asText)
    .optionsGroup('Options:');

const LISTS = ['missing', 'skip', 'keep'] as const;
const SINGLES = ['sheet', 'chronology', 'layout', 'header', 'delimiter', 'decimal', 'encoding'] as const;

/** A value that is aimed at the input counts before one for its flag, and that before one for all. */
export function choicesFor(flags: ReadingFlags, input: string): Choices {
  const given = (name: keyof Choices): unknown[] =>
    [...new Set([undefined, flagOf(input), input])].flatMap((aim) =>
      (flags[name] ?? []).flatMap((each): unknown[] => (each.input === aim ? [each.value] : [])),
    );
  return Object.fromEntries([
    ...SINGLES.map((name) => [name, given(name).at(-1)]),
    ...LISTS.map((name) => [name, given(name)]),
  ]) as Choices;
}

/** The values that are aimed at none of these inputs, as the user wrote their flags. */
export const unusedChoices = (flags: ReadingFlags, inputs: readonly string[]): string[] =>
  [...SINGLES, ...LISTS].flatMap((name) =>
    (flags[name] ?? []).flatMap(({ input: aim }) =>
      aim === undefined || inputs.some((input) => aim === input || aim === flagOf(input))
        ? []
        : `--${name} ${aim}=`,
    ),
  );
