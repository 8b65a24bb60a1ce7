// What the BUMPER program computes in one run: the fit, its sites with and without themselves, and the core.
import { DETECTION } from '../../../models/bumper/responses.js';
import {
  type Assemblages,
  type Calibration,
  posteriorMean,
  posteriorSd,
  type Predictions,
  type RunSettings,
  type Table,
  type TrainingSet,
} from '../../../models/index.js';
import { startRun, withFit } from '../../../models/run.js';
import { type Block, OUTPUT_FILES } from '../../io/bumper/output.js';
import type { Ledger } from '../ledger.js';

function tableOf(source: Pick<Predictions, 'tables'>, name: string): Table {
  const table = source.tables?.().find((each) => each.name === name);
  if (!table) throw new Error(`The model gives no table '${name}', from which --bumper makes its files.`);
  return table;
}

/** `used` are the samples that were predicted, in percentages. `given` may have empty ones besides. */
function toBlock(
  given: Assemblages & Partial<TrainingSet>,
  used: Assemblages,
  predictions: Predictions,
  threshold: number,
): Block {
  const places = new Map(used.samples.map((sample, index) => [sample, index]));
  const indices = given.samples.map((sample) => places.get(sample) ?? -1);
  const posteriors = indices.map((index) => predictions.posteriors[index]);
  const least = Math.max(threshold, DETECTION);
  return {
    samples: given.samples,
    observed: given.environment,
    means: posteriors.map((posterior) => (posterior ? posteriorMean(posterior) : NaN)),
    sds: posteriors.map((posterior) => (posterior ? posteriorSd(posterior) : NaN)),
    // The program counts strictly here, though a taxon at the threshold is used.
    richness: indices.map((index) => Array.from(used.rows[index] ?? []).filter((y) => y > least).length),
    posteriors: tableOf(predictions, 'posteriors'),
    likelihoods: tableOf(predictions, 'likelihoods'),
  };
}

export async function writeBumperFiles(
  calibration: Calibration,
  training: TrainingSet,
  core: Assemblages | undefined,
  settings: RunSettings,
  ledger: Pick<Ledger, 'writeText' | 'tell'>,
): Promise<void> {
  // The command's own fit has said whatever there is to say.
  const silent = (): void => {};
  const run = await startRun(calibration, training, { ...settings, warn: silent, note: silent });
  const { options, context, training: sites } = run;
  const threshold = Number(options.threshold);
  const layers = core && (calibration.prepare?.(core, 'core', options, context) ?? core);

  await withFit(calibration.fit(sites, options, context), async (fit) => {
    const leftOut = await fit.leaveOneOut?.();
    if (!leftOut) ledger.tell('note', 'Each fold has a grid of its own, so the files *_jack.data are empty.');
    const results = {
      taxa: training.taxa,
      parameters: tableOf(fit, 'taxon-parameters'),
      apparent: toBlock(training, sites, await fit.reconstruct(sites, 'training'), threshold),
      leftOut: leftOut && toBlock(training, sites, leftOut, threshold),
      core: layers && toBlock(layers, layers, await fit.reconstruct(layers), threshold),
    };
    for (const [name, lines] of Object.entries(OUTPUT_FILES)) {
      ledger.writeText(name, [
        lines(results)
          .map((line) => `${line}\n`)
          .join(''),
      ]);
    }
  });
}
