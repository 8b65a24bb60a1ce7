// The entry point `varve/tfjs`. Importing it starts TensorFlow.js. Whatever is exported here is kept for good.
import { startTensorFlow } from './start.js';

export { type TensorFunction, tensorFunction } from './tensor-function.js';

await startTensorFlow();
