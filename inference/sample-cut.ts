// Draws from a cut model: the upstream part alone, and then the rest given each of its draws.
import { InputError, ModelError } from '../dsl/errors.js';
import type { Cut } from '../dsl/model/transform/cut.js';
import type { Samples } from './chains/samples.js';
import { cut } from './kernels/cut/step.js';
import { completePlan } from './plan/complete.js';
import { sample, type SampleOptions } from './sample.js';

/** Iterations in which a chain settles on each upstream draw, unless one exact draw updates all the rest. */
const SETTLING = 20;

export interface CutSamples {
  /** Judge the shared unknowns by these. */
  readonly upstream: Samples;
  /** Of every unknown, with the shared ones as they were drawn upstream. */
  readonly downstream: Samples;
}

/** `plan`, `init`, `anneal`, `record` and `thin` are for the downstream run, and the other options for both. */
export async function sampleCut(parts: Cut, options: SampleOptions = {}): Promise<CutSamples> {
  if (!Array.isArray(parts?.shared)) {
    throw new InputError(
      "sampleCut needs a cut, as in sampleCut(cutFeedback(myModel(data), { from: ['y'] })).",
    );
  }
  if (parts.shared.length === 0) {
    throw new ModelError(
      "The cut shields no unknown, because no other data rest on one. Name those that are to keep their priors in 'to'.",
    );
  }
  const { plan: given = [], init, anneal, record, thin, ...both } = options;
  const upstream = await sample(parts.upstream, both);
  const reason = 'drawn upstream, without the cut data';
  const plan = completePlan(parts.downstream, [cut(...parts.shared, { from: upstream, reason }), ...given]);
  const [, only, ...more] = plan;
  const isExact = given.length === 0 && more.length === 0 && only?.reason?.startsWith('conjugate');
  const settings = { ...both, plan, init, anneal, record, thin: thin ?? (isExact ? 1 : SETTLING) };
  return { upstream, downstream: await sample(parts.downstream, settings) };
}
