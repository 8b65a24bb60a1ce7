// Simulated sites along a gradient, and a calibration whose every prediction can be worked out from the values alone.
import { z } from 'zod';
import { calibration } from '../../models/calibration.js';

export const average = (values) => values.reduce((a, b) => a + b, 0) / values.length;

/** The sites lie on the equator, a degree apart. */
export function gradient(sites) {
  const environment = Array.from({ length: sites }, (_, site) => (10 * site) / sites + Math.sin(site) / 4);
  const optima = [0, 3, 6, 9];
  return {
    samples: environment.map((_, site) => `s${site + 1}`),
    taxa: optima.map((optimum) => `t${optimum}`),
    rows: environment.map((x) =>
      optima.map((optimum) => Math.round(90 * Math.exp(-((x - optimum) ** 2) / 8))),
    ),
    variable: 'T',
    environment,
    places: environment.map((_, lon) => ({ lat: 0, lon })),
  };
}

export const meanOfSites = calibration({
  name: 'mean',
  description: 'The mean of the training values, whatever the sample',
  options: { sd: z.number().default(3) },
  fit: ({ environment }, { sd }) => ({
    reconstruct: ({ samples }) => ({
      posteriors: samples.map(() => ({ kind: 'normal', mean: average(environment), sd })),
    }),
  }),
});
