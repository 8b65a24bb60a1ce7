// Any calibration under any time model: each sample's likelihood becomes a reading of one walk through time.
import { createRandom, InputError } from '../../dsl/index.js';
import { diagnose, summaryTable } from '../../inference/index.js';
import type { Context, Table } from '../calibration.js';
import { SUMMARY } from '../chains.js';
import { gridTable, regularGrid } from '../history/bridges-grid.js';
import { YEARS_PER_KA } from '../history/problem.js';
import { sampleHistory } from '../history/sample.js';
import { walksOf } from '../history/tables.js';
import { idleWalkOptions, walkOf } from '../history/walk.js';
import type { Posterior } from '../posterior.js';
import type { Reconstruction } from '../reconstruct.js';
import { createContext, prefixed, recorder, type RunSettings } from '../run.js';
import { warnOfExtrapolation } from '../warnings.js';
import { standardisationOf, toMixtures } from './mixtures.js';
import { resolveTimeOptions, type TimeModel, type TimeOptions } from './options.js';
import { checkProxies, type Evidence, gatherEvidence, type DatedProxy } from './proxy.js';
import { inUserUnits, posteriorsOf } from './results.js';
import { toTimeline } from './timeline.js';
import { isTimeVariant, type TimeVariant } from './variant.js';
import { warnOfConflict } from './warnings.js';

export interface TimeSettings extends Omit<RunSettings, 'preset' | 'options'> {
  readonly time: TimeModel | TimeVariant;
  /** The time model's. Each proxy carries those of its calibration. */
  readonly options?: Partial<TimeOptions>;
}

export interface TimeReconstruction {
  readonly variable: string;
  /** In the order given. */
  readonly proxies: readonly {
    /** The variable at each sample's age, given all samples of all proxies. */
    readonly posteriors: readonly Posterior[];
    /** Each sample by itself, as without a time model. */
    readonly alone: Reconstruction;
  }[];
  /** The variable and its volatility on a regular grid of ages. */
  readonly history: Table;
  readonly options: TimeOptions;
  /** The variable is centre + scale × its standardised value. */
  readonly summary: { readonly centre: number; readonly scale: number };
  readonly warnings: readonly string[];
  readonly notes: readonly string[];
}

/** The context of one of several proxies: its messages say which. */
const about = ({ name }: DatedProxy, proxies: readonly DatedProxy[], context: Context): Context =>
  proxies.length === 1 ? context : prefixed(context, `Proxy '${name}': `);

async function gatherAll(
  proxies: readonly DatedProxy[],
  context: Context,
  { onTable }: TimeSettings,
): Promise<Evidence[]> {
  const evidence: Evidence[] = [];
  for (const [index, proxy] of proxies.entries()) {
    const prefix = index === 0 ? '' : `${proxy.name}-`;
    const renamed = (table: Table): Table => ({
      ...table,
      name: prefix + (table.name === SUMMARY ? `per-sample-${SUMMARY}` : table.name),
    });
    const settings = {
      ...about(proxy, proxies, context),
      onTable: onTable && ((table: Table) => onTable(renamed(table))),
    };
    evidence.push(await gatherEvidence(proxy, settings));
  }
  return evidence;
}

/**
 * Reconstructs one variable from one or more dated proxies, whose likelihoods multiply. `onTable` gets each
 * calibration's tables, those of further proxies with the proxy's name in front, and then the time model's `summary`.
 */
export async function reconstructThroughTime(
  proxies: readonly DatedProxy[],
  settings: TimeSettings,
): Promise<TimeReconstruction> {
  const { time } = settings;
  const { base, changes } = isTimeVariant(time) ? time : { base: time, changes: undefined };
  const options = resolveTimeOptions(base, settings.options);
  checkProxies(proxies);
  const timeline = toTimeline(proxies);
  const grid = regularGrid(timeline.chronologies, options.gridStep);
  const [warnings, notes]: string[][] = [[], []];
  const context = await createContext({
    ...settings,
    warn: recorder(warnings, settings.warn ?? console.warn),
    note: recorder(notes, settings.note),
  });

  const idle = idleWalkOptions(base, settings.options ?? {});
  if (idle.length > 0) context.warn(`These options have no effect on this run: ${idle.join(', ')}.`);

  const evidence = await gatherAll(proxies, context, settings);
  const { variable } = proxies[0].training;
  const labels = timeline.layers.map(({ label }) => label);
  const likelihoods = timeline.layers.map(({ proxy, sample }) => evidence[proxy].likelihoods[sample]);
  const usable = likelihoods.filter((likelihood) => likelihood !== undefined);
  if (usable.length === 0) {
    throw new InputError(
      `No sample says anything about ${variable}, so there is no history. The warnings say why.`,
    );
  }
  const usual = standardisationOf(usable);
  const summary = { centre: usual.centre, scale: options.scale ?? usual.scale };
  const mixtures = toMixtures(
    labels,
    likelihoods,
    { ...summary, variable, components: options.components },
    context,
  );
  const chronologies = timeline.chronologies.map((ages) => ages.map((age) => age / YEARS_PER_KA));
  const units = { variables: [variable], centres: [summary.centre], scales: [summary.scale] };
  const walk = walkOf(base, options, units, chronologies);

  const { sampler, seed, backend, note } = context;
  const draws = await sampleHistory(
    { layers: labels, variables: [variable], mixtures, chronologies, walk, changes },
    { ...sampler, thin: options.thin, seed, backend, note, warn: false },
  );
  const samples = inUserUnits(draws.samples, { ...summary, timeline });
  for (const message of diagnose(samples)) context.warn(message);
  const byLayer = posteriorsOf(samples.get('x'));
  warnOfConflict(labels, likelihoods, byLayer, context);

  const results = evidence.map(({ alone }) => ({
    alone,
    posteriors: new Array<Posterior>(alone.samples.length),
  }));
  timeline.layers.forEach(({ proxy, sample }, layer) => (results[proxy].posteriors[sample] = byLayer[layer]));
  results.forEach(({ alone, posteriors }, index) => {
    const proxy = proxies[index];
    warnOfExtrapolation({ ...alone, posteriors }, proxy.training, about(proxy, proxies, context));
  });
  await settings.onTable?.(summaryTable(samples));
  if (base === 'nig' && !draws.isNig) {
    note(
      "The variant changes 'stepVariance', so between two samples the history shares a step's variance out evenly.",
    );
  }
  const walks = walksOf({ ...draws, years: timeline.chronologies }, units);
  const history = gridTable(walks, grid, createRandom(seed, 'bridges'));
  return { variable, proxies: results, history, options, summary, warnings, notes };
}
