// Importance weights. Case i's term is f(x, u) at a draw of the other unknowns; let m = ∫ f(xᵢ, u) du and
// M = ∬ prior(x) f(x, u) dx du. From the posterior without case * to that without i, the weight is (Mᵢ/mᵢ) / (M*/m*).
// Each integral is a mean over a few points from a proposal. In a divisor one of them is the chain's own draw,
// which makes the reciprocal unbiased. So the weights are valid for any number of points, and any shape of f.
import type { Backend } from '../../dsl/backends/backend.js';
import type { Random } from '../../dsl/random/random.js';
import { type Cloud, fitCloud } from './cloud.js';
import { copyDraw, type Source } from './draws.js';
import { createEvaluator, type Evaluator, nameOf, type Points } from './evaluate.js';
import { BUMPS } from './inner.js';
import type { CaseTerm } from './term.js';

export interface Weighing {
  readonly term: CaseTerm;
  readonly sources: ReadonlyMap<string, Source>;
  /** The number of stored draws. */
  readonly count: number;
  /** Each case's known value. */
  readonly values: readonly Float64Array[];
  /** The paper's weights (supplement, equations 8 to 10) integrate nothing: they give case i the value drawn for *. */
  readonly weights: 'integrated' | 'paper';
}

export interface Weigher {
  /**
   * At each draw, the log density with the case left out over that with none left out. `cloud` resembles the
   * posterior of its free numbers. There is none for the case that the chains left out.
   */
  logRatios(index: number, random: Random, cloud?: Cloud): Float64Array;
  dispose(): void;
}

const OWN_POINTS = 8;
/** The noise of the chains' own case is in every weight, so it gets more points. */
const CENTRAL_PASSES = 8;

/** Every stored draw of the value that the chains left out, and of this case's own free unknowns. */
export function drawnPoints({ term, sources, count }: Weighing, index: number): Points {
  return term.free.flatMap((each) => {
    const source = sources.get(nameOf(each))!;
    const flat = new Float64Array(source.offsets.length * count);
    for (let draw = 0; draw < count; draw++) copyDraw(source, draw, index, flat, draw, count);
    return Array.from(source.offsets, (_, k) => flat.subarray(k * count, (k + 1) * count));
  });
}

/** The log of an integral over `rows` of the evaluator's points. Without a cloud it is the density at the draw. */
function integrator(evaluator: Evaluator, rows: Points, drawn: Points, random: Random, cloud?: Cloud) {
  const { logDensities } = evaluator;
  const proposals = new Float64Array(logDensities.length);
  return (draw: number, passes: number, withDraw: boolean): number => {
    let largest = -Infinity;
    let sum = 0;
    for (let pass = 0; pass < passes; pass++) {
      const kept = !cloud || (withDraw && pass === 0) ? 1 : 0;
      if (kept) {
        for (let a = 0; a < rows.length; a++) rows[a][0] = drawn[a][draw];
        proposals[0] = cloud?.logDensity(rows, 0) ?? 0;
      }
      for (let k = kept; cloud && k < proposals.length; k++) proposals[k] = cloud.draw(random, rows, k);
      evaluator.run();
      for (let k = 0; k < proposals.length; k++) {
        const log = logDensities[k] - proposals[k];
        if (!Number.isFinite(log)) continue;
        sum = log > largest ? sum * Math.exp(largest - log) + 1 : sum + Math.exp(log - largest);
        largest = Math.max(largest, log);
      }
    }
    return largest + Math.log(sum / (passes * proposals.length));
  };
}

export function createWeigher(weighing: Weighing, backend: Backend): Weigher {
  const { term, sources, count, values, weights } = weighing;
  const variables = values[0].length;
  const dimension = term.free.reduce((sum, each) => sum + sources.get(nameOf(each))!.offsets.length, 0);
  const integrates = weights === 'integrated';
  const integratesOwn = integrates && dimension > variables;
  const unknown = createEvaluator(
    term,
    sources,
    { points: integrates ? (dimension > 2 ? 32 : 16) : 1 },
    backend,
  );
  const known = createEvaluator(
    term,
    sources,
    { points: integratesOwn ? OWN_POINTS : 1, known: true },
    backend,
  );
  return {
    logRatios(index, random, cloud) {
      const drawn = drawnPoints(weighing, index);
      const own = drawn.slice(variables);
      const isCentral = !cloud;
      const [whole, ofOwn] = [
        integrates ? (cloud ?? fitCloud(drawn, BUMPS)) : undefined,
        integratesOwn ? fitCloud(own) : undefined,
      ];
      const without = integrator(unknown, unknown.points, drawn, random, whole);
      const within = integrator(known, known.points.slice(variables), own, random, ofOwn);
      values[index].forEach((value, v) => known.points[v].fill(value));
      const passes = (proposal?: Cloud): number => (isCentral && proposal ? CENTRAL_PASSES : 1);
      const chosen = [0];
      return new Float64Array(count).map((_, draw) => {
        chosen[0] = draw;
        unknown.choose(index, chosen);
        known.choose(index, chosen);
        const logRatio = without(draw, passes(whole), isCentral) - within(draw, passes(ofOwn), !isCentral);
        return logRatio + known.logOthers[0];
      });
    },
    dispose: () => [unknown, known].forEach((each) => each.dispose()),
  };
}
