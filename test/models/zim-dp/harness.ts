import { resolveOptions } from '../../../index.js';
import { pose } from '../../../models/zim-dp/problem.js';
import { zimDp } from '../../../models/zim-dp/zim-dp.js';

/** Simulated: a set for each list of values. */
export const setsOf = (rows, ...environments) =>
  environments.map((environment, d) => ({
    samples: rows.map((_, site) => `s${site}`),
    taxa: rows[0].map((_, k) => `t${k}`),
    rows,
    variable: `v${d}`,
    environment,
  }));

export const problemOf = (sets, options = {}, preset = undefined) =>
  pose(sets, resolveOptions(zimDp, { options, preset }));
