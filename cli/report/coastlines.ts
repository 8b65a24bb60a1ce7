// Natural Earth's land, cut to a box of longitudes and latitudes.
import { createRequire } from 'node:module';
import { feature } from 'topojson-client';
import type { GeometryCollection, Topology } from 'topojson-specification';

export type Position = readonly [lon: number, lat: number];

/** `east` is above `west`, so either may lie beyond ±180. */
export interface Box {
  readonly west: number;
  readonly east: number;
  readonly south: number;
  readonly north: number;
}

export interface Shore {
  readonly ring: readonly Position[];
  /** Whether it goes round water. */
  readonly hole: boolean;
}

type World = Topology<{ land: GeometryCollection }>;

/** Wider maps take the coarse coast. */
const DETAILED_DEGREES = 70;

/** Without jumps at the date line. A ring that goes round the globe is Antarctica's, and is closed through the pole. */
function unwrapped(ring: readonly number[][]): Position[] {
  let last = ring[0][0];
  const path = ring.map(([lon, lat]): Position => [(last = lon + 360 * Math.round((last - lon) / 360)), lat]);
  return Math.abs(last - ring[0][0]) < 180 ? path : [...path, [last, -90], [ring[0][0], -90]];
}

/** Keeps the part of a ring on one side of a meridian or a parallel (Sutherland and Hodgman's method). */
function cut(ring: readonly Position[], axis: 0 | 1, limit: number, side: 1 | -1): Position[] {
  const kept: Position[] = [];
  ring.forEach((to, k) => {
    const from = ring.at(k - 1)!;
    const [before, after] = [side * (from[axis] - limit), side * (to[axis] - limit)];
    const share = before / (before - after);
    if (before < 0 !== after < 0)
      kept.push([from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])]);
    if (after >= 0) kept.push(to);
  });
  return kept;
}

export function shoresIn({ west, east, south, north }: Box): Shore[] {
  const scale = east - west > DETAILED_DEGREES ? '110m' : '50m';
  const world: World = createRequire(import.meta.url)(`world-atlas/land-${scale}.json`);
  const [{ geometry }] = feature(world, world.objects.land).features;
  const polygons = geometry.type === 'MultiPolygon' ? geometry.coordinates : [];
  return polygons.flatMap((polygon) =>
    polygon.flatMap((whole, k) => {
      if (whole.every(([, lat]) => lat > north)) return [];
      const strip = cut(cut(unwrapped(whole), 1, south, 1), 1, north, -1);
      return [-720, -360, 0, 360, 720].flatMap((turn) => {
        const part = cut(cut(strip, 0, west - turn, 1), 0, east - turn, -1);
        return part.length > 2
          ? { ring: part.map(([lon, lat]): Position => [lon + turn, lat]), hole: k > 0 }
          : [];
      });
    }),
  );
}
