import { type Calibration, loadCalibration } from '../../models/index.js';

/** What `--model` names. */
export const chooseCalibration = (name: string): Promise<Calibration> => loadCalibration(name);
