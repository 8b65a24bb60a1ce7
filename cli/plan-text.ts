// What --sampler takes: a sampler's name, or a plan such as `gibbs(z) nuts(a, b, repeat=2)`. It is never evaluated.
import { InputError, type Model } from '../dsl/index.js';
import { defaultPlan, gibbs, metropolis, nuts, type Plan, type Step, tmcmc } from '../inference/index.js';
import { parseDecimal } from '../models/decimal.js';
import { quoted } from './io/text-table.js';

const STEPS = { gibbs, metropolis, nuts, tmcmc };

type Kernel = keyof typeof STEPS;

const isKernel = (name: string): name is Kernel => Object.hasOwn(STEPS, name);

const unquoted = (text: string): string => text.trim().replace(/^(['"])(.*)\1$/, '$2');

function refuse(problem: string): never {
  throw new InputError(
    `--sampler: ${problem}. Give one of auto, ${Object.keys(STEPS).join(', ')}, or a plan such as 'gibbs(z) nuts(a, b)'.`,
  );
}

function optionValue(text: string): number | boolean | string {
  if (text === 'true' || text === 'false') return text === 'true';
  return Number.isNaN(parseDecimal(text)) ? text : parseDecimal(text);
}

function parseStep(kernel: string, inside: string): Step {
  if (!isKernel(kernel)) refuse(`there is no kernel ${quoted(kernel)}`);
  const variables: string[] = [];
  const options: [string, unknown][] = [['reason', 'chosen by --sampler']];
  for (const item of inside.trim() === '' ? [] : inside.split(',')) {
    const [name, value, extra] = item.split('=').map(unquoted);
    if (!/^[\p{L}\p{N}_]+$/u.test(name) || value === '' || extra !== undefined) {
      refuse(`${quoted(item.trim())} in ${kernel}(...) is neither a variable's name nor option=value`);
    }
    if (value === undefined) variables.push(name);
    else options.push([name, optionValue(value)]);
  }
  return (STEPS[kernel] as (...given: unknown[]) => Step)(...variables, Object.fromEntries(options));
}

/** Checks the text at once, and gives the plan when there is a model. */
export function parseSampler(given: string): (model: Model) => Plan {
  const text = given.trim();
  if (text === 'auto' || isKernel(text)) return (model) => defaultPlan(model, text);
  const steps = [...text.matchAll(/(\w+)\s*\(([^()]*)\)[\s,;]*/gy)];
  const rest = text.slice(steps.reduce((length, [whole]) => length + whole.length, 0));
  if (rest !== '' || steps.length === 0) refuse(`cannot read ${quoted(rest)}`);
  const plan = steps.map(([, kernel, inside]) => parseStep(kernel, inside));
  return () => plan;
}
