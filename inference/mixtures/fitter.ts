// Expectation-maximisation for one Gaussian mixture with diagonal covariances, from weighted points.
import { axis, type Backend, compile, type Expr, input, type Random } from '../../dsl/index.js';

/** Points about their own mean, which keeps the sums of squares from cancelling. */
export interface Cloud {
  /** For each variable, its value at every point. */
  readonly columns: readonly Float64Array[];
  /** They sum to 1. */
  readonly weights: Float64Array;
  /** For each variable, the variance of the cell that a point stands for. */
  readonly blur: readonly number[];
  /** For each variable, the variance of the whole cloud, blur included. */
  readonly variances: readonly number[];
}

export interface MixtureEstimate {
  readonly weights: Float64Array;
  /** These two are on [variable, component]. */
  readonly means: Float64Array;
  readonly variances: Float64Array;
  /** Per unit of weight, before the last update. */
  logLikelihood: number;
}

export interface Fitter {
  fit(cloud: Cloud, components: number, random: Random): MixtureEstimate;
  dispose(): void;
}

export interface FitterShape {
  /** The most that any cloud has. */
  readonly points: number;
  readonly components: number;
  readonly variables: number;
  /** One variance for all components and variables, or else one for each. */
  readonly spherical: boolean;
}

const STARTS = 3;
const TRIAL_ITERATIONS = 5;
const MOST_ITERATIONS = 300;
/** The gain in log likelihood per point at which to stop. */
const TOLERANCE = 3e-5;
/** As a share of the cloud's variance. Without a floor a component can shrink onto one point. */
const LEAST_VARIANCE = { spherical: 1e-6, diagonal: 1e-3 };

/** The E step: each component's share of the weight, and of the first and second moments. */
function expectations({ points, components, variables }: FitterShape): [Record<string, Expr>, Expr[]] {
  const [point, component] = [axis('point', points), axis('component', components)];
  const weight = input('weight', [point]);
  const columns = Array.from({ length: variables }, (_, j) => input(`x${j}`, [point]));
  const logDensity = columns.reduce(
    (sum, x, j) =>
      sum.sub(
        input(`mean${j}`, [component])
          .sub(x)
          .square()
          .mul(input(`halfPrecision${j}`, [component])),
      ),
    input('logHeight', [component]),
  );
  const peak = logDensity.max(component);
  const relative = logDensity.sub(peak).exp();
  const total = relative.sum(component);
  const share = relative.mul(weight.div(total));
  const outputs: Record<string, Expr> = {
    logLikelihood: total.log().add(peak).mul(weight).sum(),
    mass: share.sum(point),
  };
  columns.forEach((x, j) => {
    outputs[`first${j}`] = share.mul(x).sum(point);
    outputs[`second${j}`] = share.mul(x.square()).sum(point);
  });
  return [outputs, [weight, ...columns]];
}

function pick(chances: Float64Array, random: Random): number {
  let left = random.uniform() * chances.reduce((sum, chance) => sum + chance, 0);
  let index = 0;
  while (index < chances.length - 1 && (left -= chances[index]) > 0) index++;
  return index;
}

/** Means at points drawn as in k-means++ (Arthur & Vassilvitskii 2007), which spreads them over every mode. */
function start(cloud: Cloud, used: number, shape: FitterShape, random: Random): MixtureEstimate {
  const { columns, weights } = cloud;
  const { components, variables, spherical } = shape;
  const units = cloud.variances.map((variance) => (spherical ? 1 : variance));
  const means = new Float64Array(variables * components);
  const nearest = new Float64Array(weights.length).fill(Infinity);
  const chances = weights.slice();
  for (let g = 0; g < used; g++) {
    const chosen = pick(chances, random);
    columns.forEach((column, j) => (means[j * components + g] = column[chosen]));
    for (let p = 0; p < weights.length; p++) {
      let distance = 0;
      for (let j = 0; j < variables; j++) distance += (columns[j][p] - columns[j][chosen]) ** 2 / units[j];
      nearest[p] = Math.min(nearest[p], distance);
      chances[p] = weights[p] * nearest[p];
    }
  }
  const left = chances.reduce((sum, chance) => sum + chance, 0) / variables;
  const variances = means.map((_, at) => {
    const j = Math.floor(at / components);
    return Math.max(left * units[j] + cloud.blur[j], LEAST_VARIANCE.diagonal * cloud.variances[j]);
  });
  const shares = new Float64Array(components).fill(1 / used, 0, used);
  return { weights: shares, means, variances, logLikelihood: -Infinity };
}

/** Compiles the E step once, for any number of clouds. */
export function mixtureFitter(shape: FitterShape, backend?: Backend): Fitter {
  const { components, variables, spherical } = shape;
  const [outputs, fixed] = expectations(shape);
  const program = compile(outputs, { backend, stages: [fixed] });
  const [logHeight, mass] = [program.input('logHeight'), program.output('mass')];
  const arrays = Array.from({ length: variables }, (_, j) => ({
    mean: program.input(`mean${j}`),
    halfPrecision: program.input(`halfPrecision${j}`),
    first: program.output(`first${j}`),
    second: program.output(`second${j}`),
  }));

  function expect({ blur }: Cloud, { weights, means, variances }: MixtureEstimate, stage: number): number {
    for (let g = 0; g < components; g++) {
      logHeight[g] = Math.log(weights[g]);
      for (let j = 0; j < variables; j++) {
        const variance = variances[j * components + g];
        arrays[j].mean[g] = means[j * components + g];
        arrays[j].halfPrecision[g] = 0.5 / variance;
        logHeight[g] -= 0.5 * (Math.log(2 * Math.PI * variance) + blur[j] / variance);
      }
    }
    program.run(stage);
    return program.output('logLikelihood')[0];
  }

  function maximise(cloud: Cloud, { weights, means, variances }: MixtureEstimate): void {
    let pooled = 0;
    for (let g = 0; g < components; g++) {
      weights[g] = mass[g] > 1e-12 ? mass[g] : 0;
      for (let j = 0; j < variables && weights[g] > 0; j++) {
        const mean = (means[j * components + g] = arrays[j].first[g] / mass[g]);
        const variance = arrays[j].second[g] / mass[g] - mean * mean + cloud.blur[j];
        variances[j * components + g] = Math.max(variance, LEAST_VARIANCE.diagonal * cloud.variances[j]);
        pooled += (mass[g] * variance) / variables;
      }
    }
    if (spherical) variances.fill(Math.max(pooled, LEAST_VARIANCE.spherical * Math.max(...cloud.variances)));
  }

  function fit(cloud: Cloud, used: number, random: Random): MixtureEstimate {
    program.input('weight').fill(0).set(cloud.weights);
    cloud.columns.forEach((column, j) => program.input(`x${j}`).fill(0).set(column));
    let stage = 0;
    function improve(estimate: MixtureEstimate, iterations: number): MixtureEstimate {
      for (let gain = Infinity; iterations-- > 0 && gain > TOLERANCE; stage = 1) {
        const logLikelihood = expect(cloud, estimate, stage);
        gain = logLikelihood - estimate.logLikelihood;
        estimate.logLikelihood = logLikelihood;
        maximise(cloud, estimate);
      }
      return estimate;
    }
    const trials = Array.from({ length: STARTS }, () =>
      improve(start(cloud, used, shape, random), TRIAL_ITERATIONS),
    );
    return improve(
      trials.reduce((best, trial) => (trial.logLikelihood > best.logLikelihood ? trial : best)),
      MOST_ITERATIONS,
    );
  }

  return { fit, dispose: () => program.dispose() };
}
