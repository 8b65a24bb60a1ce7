// The flags that choose a scheme of validation.
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { IrmcmcSettings } from '../../../inference/index.js';
import { parseDecimal } from '../../../models/decimal.js';
import type { Scheme, SchemeSettings } from '../../../models/index.js';
import { wholeNumber } from '../../flags.js';

export interface SchemeFlags
  extends IrmcmcSettings, Pick<SchemeSettings, 'strict' | 'folds' | 'h' | 'cycles'> {
  readonly scheme: Scheme;
  readonly group?: string;
}

const SCHEMES: readonly Scheme[] = ['loo', 'kfold', 'group', 'h-block', 'bootstrap', 'irmcmc'];

function distance(text: string): number {
  const km = parseDecimal(text);
  if (Number.isFinite(km) && km >= 0) return km;
  throw new InvalidArgumentError('Give a distance in km of 0 or more, without the unit.');
}

export const addSchemeFlags = (
  command: Command,
  group = 'group: the column of --env that names the groups',
): Command =>
  command
    .addOption(
      new Option(
        '--scheme <name>',
        'what is left out: each site, random parts, groups, each site with its neighbours, or what a resample ' +
          'missed; irmcmc approximates loo from one MCMC run',
      )
        .choices(SCHEMES)
        .default('loo'),
    )
    .option('--folds <n>', 'kfold: the number of parts (default: 10)', wholeNumber(2))
    .option('--group <column>', group)
    .option('--h <km>', 'h-block: leave out sites nearer than this, by lat and lon in --env', distance)
    .option('--cycles <n>', 'bootstrap: the number of resamples (default: 100)', wholeNumber(2))
    .option(
      '--refits <n>',
      'irmcmc: most sites to refit exactly, of those whose weights collapse',
      wholeNumber(0),
    )
    .addOption(
      new Option('--weights <kind>', 'irmcmc: the importance weights').choices(['integrated', 'paper']),
    )
    .option('--candidates <n>', 'irmcmc: most draws to weigh, up to chains times draws', wholeNumber(40))
    .option('--resamples <n>', 'irmcmc: draws resampled for each site', wholeNumber(20))
    .option('--inner-steps <n>', 'irmcmc: steps kept for each of those', wholeNumber(1))
    .option('--inner-warmup <n>', 'irmcmc: steps discarded before them', wholeNumber(0));

export const addValidateFlags = (command: Command): Command =>
  addSchemeFlags(command).option('--strict', 'loo: refit for each site, even if the model has a quicker way');

export const addBootstrapFlag = (command: Command): Command =>
  command.addOption(
    new Option('--bootstrap <n>', "add each sample's own error, from this many resamples of the training set")
      .argParser(wholeNumber(2))
      .conflicts(['cores', 'time']),
  );
