// NUTS on an urn's atoms and on variables tied to them. Atoms come and go, so no one mass would suit a place in the
// list: the mass follows from how many draws an atom has. The labels stay as they are, so it is fixed during a step.
import { diagonalMass } from '../../adaptation/inverse-mass.js';
import { average, type DualAveraging, startAveraging } from '../../adaptation/dual-averaging.js';
import type { Block } from '../../conditional/block.js';
import { differentiable } from '../../conditional/differentiable.js';
import type { Kernel, Runtime } from '../kernel.js';
import { createPlace, type Hamiltonian } from '../nuts/integrator.js';
import { createMetric } from '../nuts/metric.js';
import { createTrajectory } from '../nuts/trajectory.js';
import { countDraws, type Urns } from './layout.js';

export interface HamiltonianSpec {
  readonly urns: Urns;
  readonly block: Block;
  /** For each free coordinate: its atom, or −1; its spread under the prior, if it is an atom's; and whose mass it shares. */
  readonly atoms: Int32Array;
  readonly spreads: Float64Array;
  readonly pools: Int32Array;
}

export interface HamiltonianState {
  readonly position: Float64Array;
  /** For each pool, the mean square of the gradient, for an atom with one draw. */
  readonly masses: Float64Array;
  stepSize: number;
  averaging: DualAveraging;
}

const STATISTICS = ['accept_stat', 'stepsize', 'n_leapfrog', 'divergent'];
const [TARGET, SHRINKAGE, FIRST_STEP] = [0.8, 0.15, 0.1];
/** The step size is tuned afresh after these shares of the warm-up. After the last, the masses stay as they are. */
const [ROUGH, SETTLED] = [0.25, 0.75];
const MAX_DEPTH = 4;
/** Curvature grows as the number of draws for an atom that stands alone, and as its square among others. */
const GROWTH = 1.5;
/** How much one gradient changes a mass, at first and at last, and the most that it counts as a multiple of the mass. */
const [QUICK, SLOW, MOST_RATIO] = [0.15, 0.03, 9];

export function hamiltonianKernel(
  { urns, block, atoms, spreads, pools }: HamiltonianSpec,
  runtime: Runtime,
): Kernel<HamiltonianState> {
  const target = differentiable(block, runtime);
  const current = createPlace(target.dimension);
  const scale = new Float64Array(target.dimension);
  const system: Hamiltonian = { target, metric: createMetric(diagonalMass(scale)) };
  const trajectory = createTrajectory(system, target.dimension);
  const counts = new Int32Array(urns.count * urns.atoms);
  const size = pools.reduce((most, pool) => Math.max(most, pool), 0) + 1;
  const [squares, seen] = [new Float64Array(size), new Float64Array(size)];
  const weightOf = (i: number): number => (atoms[i] < 0 ? 1 : counts[atoms[i]] ** GROWTH);

  function evaluate(position: Float64Array): void {
    target.refresh(position);
    countDraws(urns, runtime.values[urns.labels], counts);
    current.position.set(position);
    current.logDensity = target.logDensity(position, current.gradient);
  }

  /** Fills `squares` with what the current gradient says of each mass. */
  function measure(): void {
    squares.fill(0);
    seen.fill(0);
    pools.forEach((pool, i) => {
      const square = current.gradient[i] ** 2 / weightOf(i);
      if (Number.isFinite(square)) squares[pool] += (square - squares[pool]) / ++seen[pool];
    });
  }

  return {
    statistics: STATISTICS,
    init() {
      const position = new Float64Array(target.dimension);
      evaluate(position);
      measure();
      // Far from the posterior, a gradient's size says more of the curvature than its square does.
      const masses = squares.map((square) => Math.max(Math.sqrt(square), 1));
      return { position, masses, stepSize: FIRST_STEP, averaging: startAveraging(FIRST_STEP, SHRINKAGE) };
    },
    step(state, { random, iteration, warmup }, report) {
      const { position, masses, stepSize } = state;
      evaluate(position);
      pools.forEach(
        (pool, i) => (scale[i] = weightOf(i) > 0 ? (masses[pool] * weightOf(i)) ** -0.5 : spreads[i]),
      );
      system.metric.multiply(current.gradient, current.acceleration);
      const pace = { stepSize, minDepth: 0, maxDepth: MAX_DEPTH };
      const transition = trajectory(current, pace, random);
      position.set(current.position);
      target.commit(position);
      report.set([transition.acceptance, stepSize, transition.steps, Number(transition.divergent)]);

      if (iteration >= warmup) return;
      state.stepSize = average(state.averaging, TARGET - transition.acceptance);
      if (iteration === warmup - 1) state.stepSize = Math.exp(state.averaging.average);
      else if ([ROUGH, SETTLED].some((share) => iteration === Math.floor(share * warmup)))
        state.averaging = startAveraging(state.stepSize, SHRINKAGE);
      if (iteration >= SETTLED * warmup) return;
      measure();
      const rate = QUICK * (SLOW / QUICK) ** (iteration / warmup);
      masses.forEach(
        (mass, pool) => (masses[pool] += rate * (Math.min(squares[pool], MOST_RATIO * mass) - mass)),
      );
    },
    evaluations: target.evaluations,
    dispose: target.dispose,
  };
}
