import { toy } from '../models/toy.js';

/** For `vi.mock`: the registry of models, with the toy calibration added. */
export const withToy = (registry) => ({
  ...registry,
  loadCalibration: async (name) => (name === 'toy' ? toy : registry.loadCalibration(name)),
});
