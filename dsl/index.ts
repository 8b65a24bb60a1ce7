// The public language. Whatever is exported here is kept for good.
export type { Backend, BackendName, BackendOptions } from './backends/backend.js';
export { loadBackend } from './backends/index.js';
export { gradient } from './compile/gradient.js';
export { compile, type CompileOptions, evaluate, type Program } from './compile/program.js';
export { defineDistribution, type DistributionDefinition } from './distributions/define.js';
export type { Distribution, Domain, Support } from './distributions/distribution.js';
export * from './distributions/families/index.js';
export { standardNormal } from './distributions/standard-normal.js';
export { InputError, ModelError } from './errors.js';
export {
  constant,
  type Expr,
  expr,
  input,
  type Operand,
  positions,
  scan,
  type ScanOptions,
  select,
  stack,
} from './expression.js';
export { logAddExp, logistic, logit, logMultiset, logSumExp, softmax, softplus } from './functions.js';
export { type Axis, axis } from './graph/axis.js';
export type { Tensor, Values } from './graph/tensor.js';
export {
  cholesky,
  diagonal,
  type MatrixAxes,
  solveTriangular,
  solveTridiagonal,
  type Tridiagonal,
} from './linear-algebra.js';
export { model, type ModelBuilder } from './model/declare.js';
export type { DefineOptions } from './model/definition.js';
export type { Model, Point, SimulateOptions } from './model/model.js';
export type {
  Changes,
  Formula,
  KnownValues,
  Names,
  NewDistribution,
  NewUnknown,
  Surroundings,
} from './model/transform/changes.js';
export { type Cut, cutFeedback, type FeedbackOptions } from './model/transform/cut.js';
export { parseFormula } from './model/transform/formula.js';
export { logDensityOf } from './model/transform/term.js';
export {
  addUnknowns,
  condition,
  fix,
  replaceLikelihood,
  replacePrior,
  replaceValue,
  transform,
} from './model/transform/transform.js';
export type { Variable } from './model/variable.js';
export { createRandom, type Random, type RandomState, restoreRandom } from './random/random.js';
