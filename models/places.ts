// Distances on the globe.
import type { Place } from './calibration.js';

const EARTH_RADIUS_KM = 6371;
const RADIANS = Math.PI / 180;

/** The great-circle distance, by a formula that is accurate both for neighbours and for antipodes. */
export function distanceKm(a: Place, b: Place): number {
  const halfLat = ((b.lat - a.lat) * RADIANS) / 2;
  const halfLon = ((b.lon - a.lon) * RADIANS) / 2;
  const cosines = Math.cos(a.lat * RADIANS) * Math.cos(b.lat * RADIANS);
  const haversine = Math.min(1, Math.sin(halfLat) ** 2 + cosines * Math.sin(halfLon) ** 2);
  return 2 * EARTH_RADIUS_KM * Math.atan2(Math.sqrt(haversine), Math.sqrt(1 - haversine));
}

/** What is wrong with a coordinate, if anything. Longitudes may run from -180 to 180 or from 0 to 360. */
export function coordinateProblem(coordinate: keyof Place, value: number): string | undefined {
  const [name, low, high] = coordinate === 'lat' ? ['latitude', -90, 90] : ['longitude', -180, 360];
  if (value >= low && value <= high) return undefined;
  return `${value} is not a ${name}. Give decimal degrees from ${low} to ${high}, with south and west below 0.`;
}

/** The same places with longitudes that have no jump among them: 179 and -179 become 179 and 181. */
export function withContinuousLongitudes(places: readonly Place[]): Place[] {
  const usual = places.map(({ lon }) => (lon > 180 ? lon - 360 : lon));
  const sorted = usual.toSorted((a, b) => a - b);
  const gaps = sorted.map((lon, i) => lon - (i > 0 ? sorted[i - 1] : sorted[sorted.length - 1] - 360));
  const west = sorted[gaps.reduce((widest, gap, i) => (gap > gaps[widest] ? i : widest), 0)];
  return places.map(({ lat }, i) => ({ lat, lon: usual[i] < west ? usual[i] + 360 : usual[i] }));
}
