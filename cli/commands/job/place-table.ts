// places.csv: where the training sites and the cores lie, for the report's map.
import { InputError } from '../../../dsl/index.js';
import type { Table } from '../../../models/index.js';
import { toPlaces } from '../../io/places.js';
import type { Row, TextTable } from '../../io/text-table.js';
import type { Job } from './job.js';

/** A model that needs the places has refused bad ones already. For any other they cost only the map. */
function placeRows(job: Job, kind: string, table: TextTable, rows: readonly Row[]): (string | number)[][] {
  try {
    return toPlaces(table, rows).flatMap((place, k) =>
      place ? [[kind, rows[k].cells[0], place.lat, place.lon]] : [],
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    job.tell('note', `The ${kind}s are left off the map. ${error.message}`);
    return [];
  }
}

/** The rows of --env that some variable is fitted to. */
export function sitesOf(job: Job): Row[] {
  const used = new Set(job.trainingSets.flatMap(({ samples }) => samples));
  return job.env.rows.filter(({ cells }) => used.has(cells[0]));
}

/** No table if nothing has a place. */
export function placeTables(job: Job, cores?: TextTable): Table[] {
  const rows = [
    ...placeRows(job, 'site', job.env, sitesOf(job)),
    ...(cores ? placeRows(job, 'core', cores, cores.rows) : []),
  ];
  return rows.length > 0 ? [{ name: 'places', columns: ['kind', 'name', 'lat', 'lon'], rows }] : [];
}
