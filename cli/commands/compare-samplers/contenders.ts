// The plans of `varve compare samplers`, from its flags.
import { InputError, type Model } from '../../../dsl/index.js';
import type { Contender, Plan, RunLength, Sampler } from '../../../inference/index.js';
import type { Settings } from '../../flags.js';
import { cellError, quoted, rowsBySample, type TextTable } from '../../io/text-table.js';
import { parseSampler } from '../../plan-text.js';

/** One --sampler. With neither `options` nor `planOf`, it is the model's own plan. */
export interface Choice {
  readonly name: string;
  /** Of a calibration, which then makes its own plan. */
  readonly options?: Settings;
  readonly planOf?: (model: Model) => Plan | Sampler;
}

/** What the model's file or calibration would sample. */
export type Problem = Required<Pick<Contender, 'model'>> &
  Pick<Contender, 'init' | 'anneal' | 'thin'> & { readonly plan?: Plan };

const USUAL = ['default', 'nuts', 'metropolis', 'tmcmc'];
const OPTION = /^\w+\s*=/;

function readChoice(name: string): Choice {
  if (name === 'default') return { name };
  if (OPTION.test(name)) {
    const options = name.split(/\s+(?=\w+\s*=)/).map((text): Settings[number] => {
      const equals = text.indexOf('=');
      return [text.slice(0, equals).trim(), text.slice(equals + 1).trim()];
    });
    return { name, options };
  }
  try {
    const written = parseSampler(name);
    return { name, planOf: name.includes('(') ? written : () => name as Sampler };
  } catch (error) {
    if (!(error instanceof InputError) || name.includes('(')) throw error;
    throw new InputError(`${error.message} Here it may also be default, or an option such as plan=paper.`);
  }
}

export function readChoices(texts: readonly string[] = USUAL): Choice[] {
  const repeated = texts.find((text, index) => texts.indexOf(text) < index);
  if (repeated !== undefined)
    throw new InputError(`--sampler ${quoted(repeated)} is given twice. For more runs of it, raise --seeds.`);
  return texts.map(readChoice);
}

/** A cut is part of the posterior, so another plan keeps it, and the iterations between its replacements. */
export function contenderOf({ name, planOf }: Choice, problem: Problem, thin?: number): Contender {
  const { model, plan, init, anneal } = problem;
  const cuts = Array.isArray(plan) ? (plan as Plan).filter((step) => step?.impose) : [];
  const common = { name, model, init, anneal, thin: thin ?? (cuts.length > 0 ? problem.thin : undefined) };
  return planOf ? { ...common, plan: planOf(model), alongside: cuts } : { ...common, plan };
}

/** Each plan's length, from an earlier plans.csv. A plan that did not run there has none. */
export function toLengths(
  table: TextTable,
  choices: readonly Choice[],
  chains: number,
): (RunLength | undefined)[] {
  const rows = rowsBySample(table);
  return choices.map(({ name }) => {
    const row = rows.get(name);
    if (!row) {
      throw new InputError(
        `${table.file} has no row for the plan ${quoted(name)}. Give the same --sampler flags as before, or add a row.`,
      );
    }
    const [warmup, draws, thin, earlierChains] = ['warmup', 'draws', 'thin', 'chains'].map((heading) => {
      const column = table.header.cells.indexOf(heading);
      if (column < 0)
        throw new InputError(
          `${table.file} has no column '${heading}'. Give the plans.csv of an earlier comparison.`,
        );
      const [text, least] = [row.cells[column], heading === 'warmup' ? 0 : 1];
      if (row.cells[table.header.cells.indexOf('warmup')] === '') return undefined;
      if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text);
      throw cellError(table, row, column, `${quoted(text)} is not a whole number of ${least} or more.`);
    });
    if (warmup === undefined) return undefined;
    if (earlierChains !== chains)
      throw new InputError(`The lengths in ${table.file} are for --chains ${earlierChains}. Give that too.`);
    return { warmup, draws: draws!, thin: thin! };
  });
}
