export * from './dsl/index.js';
export * from './inference/index.js';
export * from './models/index.js';
