import { expect, it } from 'vitest';
import { z } from 'zod';
import { parseOption, resolveOptions } from '../../models/index.js';
import { toy } from './toy.js';

const varied = {
  ...toy,
  options: {
    eta: z.number().min(0).max(1).default(0.5),
    components: z.union([z.number().int().min(1), z.literal('auto')]).default('auto'),
    weighted: z.boolean().default(false),
    label: z.string().optional(),
    sizes: z.array(z.number().int().positive()).default([4]),
    range: z
      .tuple([z.number(), z.number()])
      .refine(([a, b]) => a < b, 'Put the lower end first')
      .optional(),
    doubled: z
      .number()
      .transform((value) => 2 * value)
      .optional(),
  },
};
const set = (name, text) =>
  resolveOptions(varied, { options: { [name]: parseOption(varied, name, text) } })[name];

it('puts given options over the preset, and the preset over the defaults', () => {
  const options = resolveOptions(toy, { preset: 'wide', options: { sd: 3, form: undefined } });
  expect(options).toEqual({ sd: 3, form: 'grid', shift: 0, fault: 'none' });
});

it('lists the valid options and presets', () => {
  expect(() => resolveOptions(toy, { options: { SD: 1 } })).toThrow('one of: sd, shift, form, fault.');
  expect(() => resolveOptions(toy, { preset: 'toString' })).toThrow(
    "no preset 'toString'. Choose one of: wide.",
  );
});

it.each([
  ['eta', '1e-1', 0.1],
  ['components', '3', 3],
  ['components', 'auto', 'auto'],
  ['weighted', 'false', false],
  ['weighted', 'true', true],
  ['label', '007', '007'],
  ['label', 'a,b', 'a,b'],
  ['sizes', '5', [5]],
  ['sizes', '10, 4', [10, 4]],
  ['range', '-1,2', [-1, 2]],
  ['doubled', '2', 4],
])('reads %s=%s by its type', (name, text, value) => expect(set(name, text)).toEqual(value));

it.each([
  ['eta', '2', 'eta of toy cannot be 2. Give a number >= 0 and <= 1.'],
  ['eta', '', 'cannot be ""'],
  ['eta', '0,5', 'cannot be "0,5"'],
  ['components', '1.5', 'Give a whole number >= 1, or auto.'],
  ['weighted', 'no', 'Give true or false.'],
  ['sizes', '4,0', 'each a whole number > 0.'],
  ['range', '2,1', 'Put the lower end first.'],
])('refuses %s=%s', (name, text, message) => expect(() => set(name, text)).toThrow(message));
