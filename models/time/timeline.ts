// The samples of all proxies on one age scale, youngest first.
import { InputError } from '../../dsl/index.js';
import { labelSamples } from '../cores/labels.js';
import { counted, rounded } from '../wording.js';
import type { DatedProxy } from './proxy.js';

export interface Layer {
  /** Positions among the proxies, and in that proxy's core. */
  readonly proxy: number;
  readonly sample: number;
  /** The sample's name, after its proxy's if another proxy has a sample of that name. */
  readonly label: string;
}

export interface Timeline {
  readonly layers: readonly Layer[];
  /** The ages of those layers. None decreases. */
  readonly chronologies: readonly (readonly number[])[];
}

const about = ({ name, core }: DatedProxy): string =>
  core.source ?? (name ? `The core of ${name}` : 'The core');

function checkAges(proxy: DatedProxy): void {
  const { samples } = proxy.core;
  if (!Array.isArray(proxy.chronologies?.[0])) {
    throw new InputError(
      `${about(proxy)} has no ages. Give chronologies: [ages], or a list for each of an ensemble.`,
    );
  }
  proxy.chronologies.forEach((ages, row) => {
    const where = `${about(proxy)}, chronology ${row + 1}`;
    if (ages.length !== samples.length) {
      throw new InputError(
        `${where}: ${counted(ages.length, 'age')} for ${counted(samples.length, 'sample')}. Give one per sample.`,
      );
    }
    const missing = ages.findIndex((age) => !Number.isFinite(age));
    if (missing < 0) return;
    throw new InputError(`${where}: the age of '${samples[missing]}' is ${ages[missing]}. Give a number.`);
  });
}

/** Fixed ages serve in every chronology. */
function countChronologies(proxies: readonly DatedProxy[]): number {
  const [first, ...others] = proxies.filter(({ chronologies }) => chronologies.length > 1);
  const odd = others.find(({ chronologies }) => chronologies.length !== first.chronologies.length);
  if (!odd) return first?.chronologies.length ?? 1;
  throw new InputError(
    `${first.name} has ${first.chronologies.length} chronologies and ${odd.name} has ${odd.chronologies.length}. ` +
      'Row for row they must be the same draw of one age-depth model: give as many of each.',
  );
}

function layersOf(proxies: readonly DatedProxy[]): Layer[] {
  const labels = labelSamples(proxies.map(({ name = '', core }) => ({ name, samples: core.samples })));
  return labels.flatMap((own, proxy) => own.map((label, sample) => ({ proxy, sample, label })));
}

/** Refuses chronologies that disagree on the order of the samples. */
export function toTimeline(proxies: readonly DatedProxy[]): Timeline {
  proxies.forEach(checkAges);
  const rows = Array.from({ length: countChronologies(proxies) }, (_, row) => row);
  function ageOf({ proxy, sample }: Layer, row: number): number {
    const { chronologies } = proxies[proxy];
    return chronologies[row % chronologies.length][sample];
  }
  const layers = layersOf(proxies)
    .map((layer) => ({ layer, total: rows.reduce((sum, row) => sum + ageOf(layer, row), 0) }))
    .sort((a, b) => a.total - b.total)
    .map(({ layer }) => layer);

  const chronologies = rows.map((row) => {
    const ages = layers.map((layer) => ageOf(layer, row));
    const below = ages.findIndex((age, k) => age < ages[k - 1]);
    if (below < 0) return ages;
    const shown = (k: number): string => {
      const { name, core } = proxies[layers[k].proxy];
      const owner = proxies.length > 1 ? ` of ${name}` : '';
      return `'${core.samples[layers[k].sample]}'${owner} (${rounded(ages[k])})`;
    };
    throw new InputError(
      `In chronology ${row + 1}, ${shown(below)} is younger than ${shown(below - 1)}, though it is older on ` +
        'average. Every chronology must put the samples in the same order: date them all with one age-depth ' +
        'model, or give every proxy fixed ages.',
    );
  });
  if (chronologies.every((ages) => ages[0] === ages[ages.length - 1])) {
    throw new InputError(
      `${about(proxies[0])}: a time model needs samples of at least two different ages. Check the ages.`,
    );
  }
  return { layers, chronologies };
}
