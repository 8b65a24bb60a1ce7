// Chooses what TensorFlow.js computes on: the native library, else its WebAssembly kernels, else JavaScript.
import * as tf from '@tensorflow/tfjs-core';

/** In a variable, so that neither the type checker nor a bundler looks for this optional package. */
const NATIVE = '@tensorflow/tfjs-node';

async function startNative(): Promise<boolean> {
  if (!globalThis.process?.versions?.node) return false;
  process.env.TF_CPP_MIN_LOG_LEVEL ??= '2';
  await import(/* @vite-ignore */ /* webpackIgnore: true */ NATIVE);
  return tf.setBackend('tensorflow');
}

/** Its runtime adds handlers to the process that change the exit code of any later crash; they are removed. */
async function startWasm(): Promise<boolean> {
  await import('@tensorflow/tfjs-backend-wasm');
  const emitter: NodeJS.EventEmitter | undefined = globalThis.process;
  const events = ['uncaughtException', 'unhandledRejection'];
  const handlers = (event: string): (() => void)[] => (emitter?.listeners?.(event) ?? []) as (() => void)[];
  const before = events.flatMap(handlers);
  const started = await tf.setBackend('wasm');
  for (const event of events) {
    for (const handler of handlers(event)) {
      if (!before.includes(handler) && /^function.*throw /s.test(String(handler)))
        emitter.off(event, handler);
    }
  }
  return started;
}

async function startPlain(): Promise<boolean> {
  await import('@tensorflow/tfjs-backend-cpu');
  // Otherwise it prints a banner that advertises the native package.
  tf.env().set('PROD', true);
  return tf.setBackend('cpu');
}

async function start(): Promise<void> {
  if (tf.getBackend()) return tf.ready();
  for (const attempt of [startNative, startWasm]) {
    if (await attempt().catch(() => false)) return;
  }
  await startPlain();
}

let started: Promise<void> | undefined;

/** Makes TensorFlow.js ready for use. A choice that the application has already made is kept. */
export const startTensorFlow = (): Promise<void> => (started ??= start());
