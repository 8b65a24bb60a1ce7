import { getBackend } from '@tensorflow/tfjs-core';
import type { Backend, BackendOptions } from '../backend.js';
import { checked } from './check.js';
import { buildExecutable } from './executable.js';
import { startTensorFlow } from './start.js';

const tfjs: Backend = {
  name: 'tfjs',
  get engine() {
    return getBackend();
  },
  build: buildExecutable,
};

export async function loadTfjs({ warn }: BackendOptions): Promise<Backend> {
  await startTensorFlow();
  return warn ? checked(tfjs, warn) : tfjs;
}
