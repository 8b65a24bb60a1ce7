import { InputError } from '../errors.js';
import type { Backend, BackendName, BackendOptions } from './backend.js';
import { reference } from './reference/index.js';
import { wasm } from './wasm/index.js';

export const defaultBackend: Backend = wasm;

const LOADERS: Record<BackendName, (options: BackendOptions) => Promise<Backend>> = {
  wasm: async () => wasm,
  tfjs: async (options) => (await import('./tfjs/backend.js')).loadTfjs(options),
  reference: async () => reference,
};

/** A back end by name. TensorFlow.js is imported only when it is asked for. */
export async function loadBackend(name: string, options: BackendOptions = {}): Promise<Backend> {
  if (!Object.hasOwn(LOADERS, name)) {
    throw new InputError(
      `There is no back end '${name}'. Choose one of: ${Object.keys(LOADERS).join(', ')}.`,
    );
  }
  return LOADERS[name as BackendName](options);
}
