// A built-in calibration's leave-one-out on a training set of the reference folder, checked by its RMSEP.
import { compare, type Measurement, referencePath } from './measurement.js';

export interface LeaveOneOut {
  readonly model: string;
  readonly options?: Readonly<Record<string, unknown>>;
  readonly set: string;
  readonly variable: string;
  readonly rmsep: number;
  readonly tolerance: number;
}

export const leaveOneOut =
  ({ model, options, set, variable, rmsep, tolerance }: LeaveOneOut): Measurement['load'] =>
  async () => {
    const { crossValidate, loadCalibration } = await import('../models/index.js');
    const { readTable } = await import('../cli/io/read-table.js');
    const { toTrainingSets } = await import('../cli/io/training.js');
    const [taxa, env] = await Promise.all(
      ['taxa.csv', 'env.csv'].map((name) => readTable(referencePath('data', set, name))),
    );
    const [training] = toTrainingSets(taxa, env, [variable]);
    const calibration = await loadCalibration(model);
    return async () => {
      const { performance } = await crossValidate(calibration, training, { options, warn: () => {} });
      return compare('RMSEP', performance.rmsep, rmsep, tolerance);
    };
  };
