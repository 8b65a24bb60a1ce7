// A model's file may read data by itself, which no list of inputs shows. So saved chains are checked against the model.
import type { Backend } from '../../dsl/backends/backend.js';
import { InputError } from '../../dsl/errors.js';
import { reader } from '../../dsl/model/draw.js';
import type { Standing } from '../pieces/journal.js';
import type { ChainState, Job } from './chain.js';

/** Allows for another order of summation. */
const TOLERANCE = 1e-10;

/** Refuses chains at whose values the log density is no longer what it was. */
export function checkSaved({ computed, witness }: Job, saved: readonly Standing[], backend: Backend): void {
  if (witness === undefined || saved.length === 0) return;
  const recorder = reader(computed, backend);
  try {
    for (const { state } of saved) {
      const { values, witness: then = NaN } = state as ChainState;
      recorder.run(values);
      const [now] = recorder.output(witness);
      if (now === then || !Number.isFinite(then) || Math.abs(now - then) <= TOLERANCE * (1 + Math.abs(then)))
        continue;
      throw new InputError(
        `The saved chains are of another model or other data: a log density that was ${then} is now ${now}. ` +
          'Does the model read a file by itself, or use random numbers or the clock? The saved work is untouched: ' +
          'undo the change to go on, or give the command again with --force to start afresh.',
      );
    }
  } finally {
    recorder.dispose();
  }
}
