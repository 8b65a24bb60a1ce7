// A table of abundances and a table of the environment, joined by site name.
import { InputError } from '../../dsl/index.js';
import type { TrainingSet } from '../../models/index.js';
import { keepSites } from '../../models/run.js';
import { counted, listNames } from '../../models/wording.js';
import { toAssemblages } from './assemblages.js';
import { measurements } from './missing.js';
import {
  atHeader,
  cellError,
  columnName,
  columnNames,
  quoted,
  requireSamples,
  rowsBySample,
  type TextTable,
} from './text-table.js';

/** A column of text is the wrong variable, which no correction of one cell would mend. */
function requireNumbers(env: TextTable, column: number): void {
  const holdsNumbers = (place: number): boolean =>
    env.rows.some(({ cells }) => /^[+-]?[.,]?\d/.test(cells[place]));
  if (holdsNumbers(column)) return;
  const others = env.header.cells.filter((_, place) => place > 0 && holdsNumbers(place));
  const cure = others.length > 0 ? `Choose one of: ${others.join(', ')}.` : 'Give a number for each site.';
  throw cellError(env, env.header, column, `${quoted(env.header.cells[column])} holds no numbers. ${cure}`);
}

/**
 * One training set for each variable, with the sites in the order of `taxa`. A site where a variable is missing is
 * left out of that set, or with `together` out of all.
 */
export function toTrainingSets(
  taxa: TextTable,
  env: TextTable,
  variables: readonly string[],
  { together = false, warn = console.warn }: { together?: boolean; warn?: (message: string) => void } = {},
): TrainingSet[] {
  const names = columnNames(env);
  const unknown = variables.find((variable) => !names.includes(variable));
  if (unknown !== undefined) {
    throw new InputError(
      `${atHeader(env)}: there is no variable ${quoted(unknown)}. Choose one of: ${names.join(', ')}.`,
    );
  }
  const assemblages = toAssemblages(taxa, variables);
  const sites = rowsBySample(env);
  requireSamples(taxa, env);
  requireSamples(env, taxa);

  const complete = variables.map((variable): TrainingSet => {
    const column = names.indexOf(variable) + 1;
    requireNumbers(env, column);
    const rows = assemblages.samples.map((site) => sites.get(site)!);
    return { ...assemblages, variable, environment: measurements(env, column, rows) };
  });

  return complete.map((set, index) => {
    const needed = together ? complete : [set];
    const isMeasured = (site: number): boolean =>
      needed.every(({ environment }) => !Number.isNaN(environment[site]));
    const lacking = set.samples.filter((_, site) => Number.isNaN(set.environment[site]));
    if (lacking.length > 0) {
      const scope =
        variables.length === 1
          ? ''
          : together
            ? ' for every variable, since this run needs the same sites for all'
            : ' for that variable';
      warn(
        `${env.file}: ${quoted(set.variable)} is missing at ${counted(lacking.length, 'site')} (${listNames(lacking)}), ` +
          `which ${lacking.length === 1 ? 'is' : 'are'} left out${scope}.`,
      );
    }
    const kept = set.samples.every((_, site) => isMeasured(site)) ? set : keepSites(set, isMeasured);
    const [first] = kept.environment;
    if (kept.environment.every((value) => value === first)) {
      const problem =
        first === undefined ? 'no site is left that has a value' : `the value is ${first} in every row`;
      throw new InputError(
        `${env.file}, ${columnName(env, names.indexOf(variables[index]) + 1)} (${quoted(set.variable)}): ${problem}. ` +
          'Choose a variable that varies between sites.',
      );
    }
    return kept;
  });
}
