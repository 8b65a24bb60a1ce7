// Training sets, to store and back.
import type { TrainingSet } from '../calibration.js';
import type { Stored } from './format.js';

export function toStoredSet(set: TrainingSet): Stored['training'][number] {
  const { variable, source, samples: sites, taxa, rows, environment } = set;
  const abundances = new Float64Array(sites.length * taxa.length);
  rows.forEach((row, site) => abundances.set(row, site * taxa.length));
  return { variable, source, sites, taxa, environment: Array.from(environment), abundances };
}

export function placesOf(sets: readonly TrainingSet[]): Stored['places'] {
  const all = sets.flatMap(({ samples, places = [] }) =>
    places.flatMap((place, index) =>
      place ? [{ site: samples[index], lat: place.lat, lon: place.lon }] : [],
    ),
  );
  return [...new Map(all.map((each) => [each.site, each])).values()];
}

export function trainingSetsOf({ training, places }: Stored): TrainingSet[] {
  const placeOf = new Map(places.map(({ site, lat, lon }) => [site, { lat, lon }]));
  return training.map(({ sites: samples, abundances, ...set }) => {
    const { length } = set.taxa;
    const rows = samples.map((_, site) => abundances.slice(site * length, (site + 1) * length));
    return {
      ...set,
      samples,
      rows,
      ...(places.length > 0 && { places: samples.map((site) => placeOf.get(site)) }),
    };
  });
}
