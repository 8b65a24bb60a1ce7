// What takes the place of the training files under --calibration.
import type { Calibration, TrainingSet } from '../models/index.js';
import type { Stored } from '../models/stored/format.js';
import type { TextTable } from './io/text-table.js';
import type { RecordInput } from './model-file/sources.js';

export interface StoredSource extends Pick<Stored, 'options' | 'preset'> {
  /** Entries of run.json. */
  readonly record: object;
  /** Refuses other files of the user's, and options that would need another fit. */
  check(calibration: Calibration, options: Record<string, unknown>): void;
  restore(
    calibration: Calibration,
    ledger: { recordInput: RecordInput; tell(kind: 'warning' | 'note', message: string): void },
  ): Promise<{ calibration: Calibration; sets: readonly TrainingSet[]; env: TextTable }>;
}
