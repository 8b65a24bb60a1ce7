// BUMPER's species response curves (Holden et al. 2017, sections 2.1, 2.3 and 2.4).
import { HurdleExponential, model, OneOf } from '../../dsl/index.js';
import type { TrainingSet } from '../calibration.js';
import { evenly } from '../evenly.js';
import type { Scales } from './scales.js';

/** The precision of the original program's numbers, which it uses as a floor under densities. */
export const FLOOR = 2 ** -23;
/** A smaller percentage counts as an absence. */
export const DETECTION = 0.001;

export interface GridSizes {
  optimumPoints: number;
  tolerancePoints: number;
  abundancePoints: number;
  scalingPoints: number;
  presencePoints: number;
}

interface Data {
  readonly training: TrainingSet;
  readonly scales: Scales;
  readonly sizes: GridSizes;
  /** Writes the presence as a power of the response, which is slower, but follows a response that is replaced. */
  readonly anyResponse?: boolean;
}

export const responses = model((m, data: Data) => {
  const { training, scales, sizes } = data;
  const { lowest, highest, tolerance: t } = scales;
  const site = m.axis('site', training.samples);
  const taxon = m.axis('taxon', training.taxa);
  const x = m.data('x', [site], training.environment);

  const optimum = m.sample('optimum', OneOf(evenly(lowest - t, highest + t, sizes.optimumPoints)), [taxon]); // u
  const tolerance = m.sample('tolerance', OneOf(evenly((2 * t) / 3, 3 * t, sizes.tolerancePoints)), [taxon]);
  const abundanceRatio = m.sample('abundanceRatio', OneOf(evenly(1, 2.5, sizes.abundancePoints)), [taxon]);
  const scaling = m.sample('scaling', OneOf(evenly(0.2, 1, sizes.scalingPoints)), [taxon]); // P
  const presenceRatio = m.sample('presenceRatio', OneOf(evenly(1, 2.5, sizes.presencePoints)), [taxon]);

  const meanAbundance = m.data('meanAbundance', [taxon], scales.meanAbundance); // N′
  const frequency = m.data('frequency', [taxon], scales.frequency); // p′
  const peakAbundance = m.derive('peakAbundance', abundanceRatio.mul(meanAbundance)); // N
  const peakPresence = m.derive('peakPresence', presenceRatio.mul(frequency.minimum(0.99 / 2.5))); // p

  const logResponse = x.sub(optimum).div(tolerance).square().mul(-0.5);
  const names = { x, peak: peakAbundance, optimum, tolerance };
  const response = m.define('response', peakAbundance.mul(logResponse.exp()), { names, nonnegative: true });
  const abundance = m.derive('abundance', response); // Eq. 10
  const share = data.anyResponse ? response.div(peakAbundance).pow(scaling) : logResponse.mul(scaling).exp();
  const presence = m.derive('presence', peakPresence.mul(share)); // Eq. 11

  const floor = { below: 1e-4, density: FLOOR };
  const percentage = HurdleExponential({
    presence,
    mean: abundance,
    upper: 100,
    detection: DETECTION,
    floor,
  });
  m.observe('y', percentage, training.rows); // Eq. 12
});
