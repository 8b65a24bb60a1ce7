export * from './dsl/index.js';
export * from './inference/public.js';
export * from './models/index.js';
export * as z from './models/schemas.js';
