// What `validate` says of the posteriors as wholes: their highest-density regions, and the adequacy test.
import { InputError } from '../../../dsl/index.js';
import type { Interval } from '../../../inference/index.js';
import { holds, lengthOf } from '../../../models/adequacy/regions.js';
import {
  type Adequacy,
  type AdequacyTest,
  scoreRegions,
  type Table,
  testAdequacy,
  type Validation,
} from '../../../models/index.js';
import { counted, listNames, rounded } from '../../../models/wording.js';
import type { Job, Outcome } from '../job/job.js';
import { extended } from '../job/results.js';

interface Tested extends Adequacy {
  readonly variable: string;
}

const regionText = (region: readonly Interval[]): string =>
  region.map(({ lower, upper }) => `[${lower} ${upper}]`).join(' ');

/** Each variable alone, and then all together if the model fits them so. */
function testAll({ calibration, tell }: Job, results: readonly Validation[], seed: number): Tested[] {
  const groups = results.map((result) => [result]);
  // The bootstrap keeps no covariance between the variables.
  if (calibration.fitJointly && results.length > 1 && !results[0].bootstrap) groups.push([...results]);
  return groups.flatMap((group) => {
    const variable = group.map((result) => result.variable).join('+');
    try {
      const adequacy = testAdequacy(group, { seed });
      const untested = adequacy.untested.map((site) => group[0].samples[site]);
      if (untested.length > 0) {
        tell(
          'warning',
          `The adequacy test of ${variable} leaves out ${counted(untested.length, 'site')} (${listNames(untested)}), ` +
            'for lack of spread in the posterior or of draws. If the model samples, run longer chains.',
        );
      }
      return [{ ...adequacy, variable }];
    } catch (error) {
      // The predictions are worth keeping without the test.
      if (!(error instanceof InputError)) throw error;
      tell('note', `${variable}: ${error.message}`);
      return [];
    }
  });
}

function verdict(tests: readonly AdequacyTest[]): string {
  const rejecting = tests.filter(({ accepted }) => !accepted);
  if (rejecting.length === 0) return `accepted by all ${tests.length} measures`;
  const names = rejecting.map(({ measure, centre }) =>
    measure === 'T1' ? `T1 about the ${centre}` : measure,
  );
  const by =
    names.length < tests.length
      ? `${names.length} of ${tests.length} measures (${names.join(', ')})`
      : `all ${tests.length} measures`;
  if (rejecting.every(({ worse }) => worse < 0.5))
    return `rejected by ${by}: the posteriors are too narrow or misplaced`;
  if (rejecting.every(({ worse }) => worse > 0.5)) return `rejected by ${by}: the posteriors are too wide`;
  return `rejected by ${by}: the posteriors have the wrong shape`;
}

const adequacyTable = (model: string, tested: readonly Tested[]): Table => ({
  name: 'adequacy',
  columns: [
    'model',
    'variable',
    'measure',
    'centre',
    'observed',
    'lower',
    'upper',
    'worse',
    'verdict',
    'sites',
    'region',
  ],
  rows: tested.flatMap(({ variable, sites, tests }) =>
    tests.map(({ measure, centre, observed, region, worse, accepted }) => [
      ...[model, variable, measure, centre, observed, region[0].lower, region[region.length - 1].upper],
      ...[worse, accepted ? 'accepted' : 'rejected', sites, regionText(region)],
    ]),
  ),
});

/** Adds to the tables `predictions` and `performance`, whose rows must be in the order of `results`. */
export function withAdequacy(
  job: Job,
  results: readonly Validation[],
  seed: number,
  outcome: Outcome,
): Outcome {
  const scores = results.map((result) => scoreRegions(result));
  const siteCells = scores.flatMap(({ regions }, index) =>
    regions.map((region, site) =>
      region
        ? [Number(holds(region, results[index].observed[site])), lengthOf(region), regionText(region)]
        : [undefined, undefined, undefined],
    ),
  );
  const scoreCells = scores.map(({ coverage, width }) => [coverage, width]);
  const tables = outcome.tables.map((table) => {
    if (table.name === 'predictions')
      return extended(table, ['hpd_covered', 'hpd_width', 'hpd_region'], siteCells);
    if (table.name === 'performance') return extended(table, ['hpd_coverage95', 'hpd_width95'], scoreCells);
    return table;
  });
  const tested = testAll(job, results, seed);
  return {
    ...outcome,
    tables: [...tables, adequacyTable(job.calibration.name, tested)],
    lines: [
      ...outcome.lines,
      '',
      ...scores.map(
        ({ coverage, width }, index) =>
          `95% HPD regions of ${results[index].variable}: coverage ${rounded(coverage)}, mean width ${rounded(width)}`,
      ),
      ...tested.map(({ variable, tests }) => `Adequacy for ${variable}: ${verdict(tests)}`),
    ],
  };
}
