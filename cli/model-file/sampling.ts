// What a model's file may export beside the model: its plan and its starting values.
import { InputError, type Model } from '../../dsl/index.js';
import { defaultPlan, type Plan, type SampleOptions } from '../../inference/index.js';
import type { ModelFile } from './load.js';

export async function planOfFile(file: ModelFile, model: Model): Promise<Plan> {
  const { plan } = file.exports;
  if (plan === undefined) return defaultPlan(model);
  return typeof plan === 'function' ? file.call(() => plan(model) as Plan) : (plan as Plan);
}

export function initOfFile({ path, exports: { init } }: ModelFile): SampleOptions['init'] {
  const isPoint = typeof init === 'object' && init !== null && !Array.isArray(init);
  if (init === undefined || typeof init === 'function' || isPoint) return init as SampleOptions['init'];
  throw new InputError(
    `${path}: 'init' must be starting values such as { mu: 0 }, or a function from a chain's number to them.`,
  );
}
