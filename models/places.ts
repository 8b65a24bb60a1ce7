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
