// A calibration's options: defaults, then a preset, then what the user gave.
import * as z from 'zod';
import { InputError } from '../dsl/index.js';
import type { Calibration, Options } from './calibration.js';
import { parseDecimal } from './decimal.js';

export interface OptionChoices<Shape extends z.ZodRawShape = z.ZodRawShape> {
  readonly preset?: string;
  /** These override the preset. */
  readonly options?: Partial<Options<Shape>>;
}

/** A calibration, or any other model with named options. */
export type HasOptions<Shape extends z.ZodRawShape = z.ZodRawShape> = Pick<
  Calibration<Shape>,
  'name' | 'options' | 'presets'
>;

function lookUp<T>(model: string, kind: string, table: Readonly<Record<string, T>>, name: string): T {
  if (Object.hasOwn(table, name)) return table[name];
  const names = Object.keys(table);
  const cure = names.length > 0 ? `Choose one of: ${names.join(', ')}.` : `It has no ${kind}s at all.`;
  throw new InputError(`The model ${model} has no ${kind} '${name}'. ${cure}`);
}

/** Every option of the calibration, checked, with its final value. */
export function resolveOptions<Shape extends z.ZodRawShape>(
  calibration: HasOptions<Shape>,
  { preset, options = {} }: OptionChoices<Shape> = {},
): Options<Shape> {
  const { name: model, options: schemas, presets = {} } = calibration;
  const chosen: Record<string, unknown> = {};
  for (const layer of [preset === undefined ? {} : lookUp(model, 'preset', presets, preset), options]) {
    for (const [name, value] of Object.entries(layer)) {
      lookUp(model, 'option', schemas, name);
      if (value !== undefined) chosen[name] = value;
    }
  }
  const result = z.object(schemas).safeParse(chosen);
  if (result.success) return result.data as Options<Shape>;
  const [issue] = result.error.issues;
  const name = String(issue.path[0]);
  const value = chosen[name];
  const shown = typeof value === 'number' ? value : JSON.stringify(value);
  const problem = value === undefined ? 'needs a value' : `cannot be ${shown}`;
  const cure = issue.code === 'custom' ? issue.message : `Give ${describeOption(schemas[name]).accepts}`;
  throw new InputError(`The option ${name} of ${model} ${problem}. ${cure.replace(/\.?$/, '.')}`);
}

function literal(text: string): unknown {
  if (text === 'true' || text === 'false') return text === 'true';
  const number = parseDecimal(text);
  return Number.isNaN(number) ? text : number;
}

/** Reads the text of an option as the type that its schema takes: a number, true or false, text, or a list. */
export function parseOption({ name: model, options }: HasOptions, name: string, text: string): unknown {
  const schema = lookUp(model, 'option', options, name);
  const items = text === '' ? [] : text.split(',').map((item) => item.trim());
  const readings = [literal(text), text, items.map(literal), items];
  const issuesOf = (reading: unknown): z.core.$ZodIssue[] => z.safeParse(schema, reading).error?.issues ?? [];
  return (
    readings.find((reading) => issuesOf(reading).length === 0) ??
    // None is valid: keep the one of the right type, so that resolveOptions can say what is wrong with it.
    readings.find((reading) => issuesOf(reading).every((issue) => issue.code !== 'invalid_type')) ??
    text
  );
}

export interface OptionDescription {
  /** The values that the option takes, in words. */
  readonly accepts: string;
  readonly default: unknown;
  readonly description: string;
}

export function describeOption(schema: z.core.$ZodType): OptionDescription {
  const json = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
  return {
    accepts: inWords(json),
    default: z.safeParse(schema, undefined).data,
    description: json.description ?? '',
  };
}

function inWords(schema: z.core.JSONSchema._JSONSchema | undefined): string {
  if (typeof schema !== 'object') return 'any value';
  const choices = schema.anyOf ?? schema.oneOf;
  if (choices) return choices.map(inWords).join(', or ');
  if (schema.const !== undefined) return String(schema.const);
  if (schema.enum) return schema.enum.join(' or ');
  if (Array.isArray(schema.type)) return schema.type.map((type) => inWords({ type })).join(', or ');
  switch (schema.type) {
    case 'boolean':
      return 'true or false';
    case 'string':
      return 'text';
    case 'integer':
      return `a whole number${bounds(schema)}`;
    case 'number':
      return `a number${bounds(schema)}`;
    case 'object':
      return 'a table, whose file goes to the flag of the same name';
    case 'array':
      return schema.prefixItems
        ? `${schema.prefixItems.length} values with commas between (${schema.prefixItems.map(inWords).join('; ')})`
        : `a list with commas between, each ${inWords([schema.items].flat()[0])}`;
    default:
      return 'any value';
  }
}

function bounds(schema: z.core.JSONSchema.JSONSchema): string {
  const limits = Object.entries({
    '>=': schema.minimum,
    '>': schema.exclusiveMinimum,
    '<=': schema.maximum,
    '<': schema.exclusiveMaximum,
  }).filter(([, limit]) => typeof limit === 'number' && Math.abs(limit) < Number.MAX_SAFE_INTEGER);
  return limits.map(([relation, limit]) => ` ${relation} ${limit}`).join(' and');
}
