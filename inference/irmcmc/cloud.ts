// A proposal fitted to points: a Student t with their mean and covariance, mixed with normal bumps on some of them.
import { HALF_LOG_TWO_PI } from '../../dsl/graph/special.js';
import type { Random } from '../../dsl/random/random.js';
import { sumOfBumps } from './bumps.js';
import type { Points } from './evaluate.js';

export interface Cloud {
  /** The log of the geometric mean of its principal sds. */
  readonly logSpread: number;
  /** Draws the point in place `k`, and gives its log density. */
  draw(random: Random, points: Points, k: number): number;
  logDensity(points: Points, k: number): number;
  /** Adds a normal step to the point in place `k`, with `scale` times the cloud's spread. */
  nudge(random: Random, points: Points, k: number, scale: number): void;
}

/** The t has 4 degrees of freedom. Its heavy tails keep importance ratios bounded. */
const FREEDOM = 4;
const SHARE_OF_T = 0.4;
const BANDWIDTH = 0.5;

/** The means, and the lower Cholesky factor of the covariance by rows. A coordinate that never varies gets a width. */
function moments(points: Points): { means: number[]; factor: Float64Array[] } {
  const count = points[0].length;
  const means = points.map((row) => row.reduce((sum, x) => sum + x, 0) / count);
  const factor = points.map(() => new Float64Array(points.length));
  points.forEach((row, a) => {
    for (let b = 0; b <= a; b++) {
      let covariance = 0;
      for (let k = 0; k < count; k++) covariance += ((row[k] - means[a]) * (points[b][k] - means[b])) / count;
      let rest = covariance;
      for (let c = 0; c < b; c++) rest -= factor[a][c] * factor[b][c];
      const floor = Math.max(1e-8 * covariance, (1e-8 * means[a]) ** 2) || 1;
      factor[a][b] = b < a ? rest / factor[b][b] : Math.sqrt(Math.max(rest, floor));
    }
  });
  return { means, factor };
}

/** log Γ((ν + d) / 2) − log Γ(ν / 2) − (d / 2) log(ν π), for ν = 4. */
function logConstantOfT(dimension: number): number {
  let log = dimension % 2 === 0 ? 0 : Math.log(0.75 * Math.sqrt(Math.PI));
  for (let x = (FREEDOM + dimension) / 2 - 1; x >= 2; x--) log += Math.log(x);
  return log - (dimension / 2) * Math.log(FREEDOM * Math.PI);
}

export function fitCloud(fitted: Points, mostBumps = 0): Cloud {
  const [dimension, count] = [fitted.length, fitted[0].length];
  const { means, factor } = moments(fitted);
  const logVolume = factor.reduce((sum, row, a) => sum + Math.log(row[a]), 0);
  const white = new Float64Array(dimension);

  function whiten(points: Points, k: number): void {
    for (let a = 0; a < dimension; a++) {
      let rest = points[a][k] - means[a];
      for (let b = 0; b < a; b++) rest -= factor[a][b] * white[b];
      white[a] = rest / factor[a][a];
    }
  }
  function addWhite(points: Points, k: number): void {
    for (let a = 0; a < dimension; a++) for (let b = 0; b <= a; b++) points[a][k] += factor[a][b] * white[b];
  }

  const bumps = Math.min(mostBumps, count);
  const centres = new Float64Array(bumps * dimension);
  for (let bump = 0; bump < bumps; bump++) {
    whiten(fitted, Math.floor((bump * count) / bumps));
    centres.set(white, bump * dimension);
  }
  const share = bumps > 0 ? SHARE_OF_T : 1;
  const heightOfT = share * Math.exp(logConstantOfT(dimension));
  const height =
    ((1 - share) / (bumps || 1)) * Math.exp(-dimension * (HALF_LOG_TWO_PI + Math.log(BANDWIDTH)));

  function logDensityOfWhite(): number {
    let squares = 0;
    for (let a = 0; a < dimension; a++) squares += white[a] * white[a];
    const root = 1 / Math.sqrt(1 + squares / FREEDOM);
    let ofT = heightOfT;
    for (let power = 0; power < FREEDOM + dimension; power++) ofT *= root;
    return Math.log(ofT + height * sumOfBumps(white, centres, BANDWIDTH)) - logVolume;
  }

  return {
    logSpread: logVolume / dimension,
    draw(random, points, k) {
      const pick = random.uniform();
      if (pick < share) {
        const scale = Math.sqrt(-2 / Math.log(random.uniform() * random.uniform()));
        for (let a = 0; a < dimension; a++) white[a] = scale * random.normal();
      } else {
        const at = Math.min(bumps - 1, Math.floor((bumps * (pick - share)) / (1 - share))) * dimension;
        for (let a = 0; a < dimension; a++) white[a] = centres[at + a] + BANDWIDTH * random.normal();
      }
      for (let a = 0; a < dimension; a++) points[a][k] = means[a];
      addWhite(points, k);
      return logDensityOfWhite();
    },
    logDensity(points, k) {
      whiten(points, k);
      return logDensityOfWhite();
    },
    nudge(random, points, k, scale) {
      for (let a = 0; a < dimension; a++) white[a] = scale * random.normal();
      addWhite(points, k);
    },
  };
}
