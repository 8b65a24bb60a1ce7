// The distributions. dsl/index.ts makes public all but the tests of supports and domains.
export { defineDistribution, type DistributionDefinition } from './define.js';
export type { Distribution, Domain, Support } from './distribution.js';
export { describeDomain, inDomain } from './domain.js';
export { describeSupport, inSupport } from './support.js';
export * from './families/index.js';
