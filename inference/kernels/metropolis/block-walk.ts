// A random walk of a whole block, or of each of its independent groups. Metropolis and TMCMC differ in its noise.
import { ModelError } from '../../../dsl/errors.js';
import { sizeOf } from '../../../dsl/graph/axis.js';
import { isContinuous, type Model } from '../../../dsl/model/model.js';
import type { Random } from '../../../dsl/random/random.js';
import { createScales, loosenScales, tuneScales, type WalkScales } from '../../adaptation/walk-scales.js';
import {
  applyShape,
  closeWindow,
  createShape,
  recordDraw,
  SETTLING,
  shapeWindows,
  type WalkShape,
} from '../../adaptation/walk-shape.js';
import { type Block, blockOf, unknowns } from '../../conditional/block.js';
import type { Kernel, Runtime } from '../kernel.js';
import { SINGLE_RATE } from './element-walk.js';
import { judgeGroups, STATISTICS } from './judge.js';

export interface BlockWalk {
  readonly block: Block;
  readonly separately: boolean;
  /** What warm-up learns besides the overall scale. */
  readonly learns: 'nothing' | 'scales' | 'covariance';
  /** Fixed, if it is given. */
  readonly scale?: number;
}

export interface Noise {
  /** The acceptance rate to tune towards. */
  readonly rate: number;
  /** Symmetric about 0, with variance 1 in each coordinate. */
  fill(random: Random, out: Float64Array): void;
}

export interface BlockState {
  readonly position: Float64Array;
  readonly tuned: WalkScales;
  /** One for each group, if the walk learns them. */
  readonly shapes: readonly WalkShape[];
  /** The steps after which the shapes change, and how many of them have passed. */
  readonly windows: readonly number[];
  closed: number;
}

/** On d standard normals the best scale is about this over √d, for Metropolis (2.38) and TMCMC (2.43) alike. */
const BEST_SCALE = 2.4;
/** The most coordinates for which a covariance is learnt unasked, and at all. Steps and warm-up grow as their square. */
export const USUAL_COVARIANCE = 50;
const LARGEST_COVARIANCE = 1000;

export function continuousBlock(label: string, model: Model, names: readonly string[]): Block {
  const discrete = unknowns(model, names).find((variable) => !isContinuous(variable));
  if (!discrete) return blockOf(model, names);
  throw new ModelError(
    `${label} moves continuous variables only, but '${discrete.name}' is ${discrete.distribution.name}. Give it a step of its own, such as metropolis('${discrete.name}').`,
  );
}

/** The number of coordinates that are accepted together. */
export const groupSize = ({ members, independent }: Block, separately: boolean): number =>
  members.reduce((sum, { free }) => sum + sizeOf(free.axes), 0) / (separately ? sizeOf(independent) : 1);

/** Without a word from the user, a covariance is learnt for up to `usual` coordinates. */
export function blockWalk(
  label: string,
  block: Block,
  { separately = false, scale, covariance }: { separately?: boolean; scale?: number; covariance?: boolean },
  usual: number,
): BlockWalk {
  const size = groupSize(block, separately);
  if (covariance && size > LARGEST_COVARIANCE) {
    throw new ModelError(
      `${label} cannot learn the covariance of ${size} coordinates; the most is ${LARGEST_COVARIANCE}. Leave out 'covariance', or split the block.`,
    );
  }
  if (scale !== undefined || size === 1) return { block, separately, learns: 'nothing', scale };
  return { block, separately, learns: (covariance ?? size <= usual) ? 'covariance' : 'scales' };
}

export function blockKernel(
  { block, separately, learns, scale }: BlockWalk,
  runtime: Runtime,
  noise: Noise,
): Kernel<BlockState> {
  const judge = judgeGroups(block, runtime, separately);
  const { unitOf, proposal, probabilities } = judge;
  const [groups, size] = [probabilities.length, groupSize(block, separately)];
  const byGroup = Int32Array.from(unitOf.keys()).sort((i, j) => unitOf[i] - unitOf[j] || i - j);
  const vector = new Float64Array(size);
  const best = BEST_SCALE / Math.sqrt(size);
  const tuning = {
    target: size === 1 ? SINGLE_RATE : noise.rate,
    averaged: learns === 'nothing' ? 0.5 : 0.8 * SETTLING,
  };
  // Draws that are closer than this tell little more.
  const spacing = Math.ceil(size / 4);

  function learnShapes(state: BlockState, done: number): void {
    const { position, tuned, shapes, windows, closed } = state;
    if (done % spacing === 0) {
      for (let g = 0; g < groups; g++) {
        for (let i = 0; i < size; i++) vector[i] = position[byGroup[g * size + i]];
        recordDraw(shapes[g], vector);
      }
    }
    if (done < windows[closed]) return;
    const steps = done - (closed > 0 ? windows[closed - 1] : 0);
    for (let g = 0; g < groups; g++) closeWindow(shapes[g], steps, (tuned.scales[g] / best) ** 2);
    loosenScales(tuned);
    state.closed++;
  }

  return {
    statistics: STATISTICS,
    init: ({ warmup }) => ({
      position: new Float64Array(proposal.length),
      tuned: createScales(groups, scale ?? best / 2),
      shapes: Array.from({ length: learns === 'nothing' ? 0 : groups }, () =>
        createShape(size, learns === 'covariance'),
      ),
      windows: learns === 'nothing' ? [] : shapeWindows(size, warmup),
      closed: 0,
    }),
    step(state, moment, report) {
      const { position, tuned, shapes } = state;
      judge.refresh(position);
      for (let g = 0; g < groups; g++) {
        noise.fill(moment.random, vector);
        if (shapes.length > 0) applyShape(shapes[g], vector);
        for (let i = 0; i < size; i++) {
          const at = byGroup[g * size + i];
          proposal[at] = position[at] + tuned.scales[g] * vector[i];
        }
      }
      judge.decide(position, moment.random, report);
      if (scale === undefined) tuneScales(tuned, probabilities, tuning, moment);
      if (state.closed < state.windows.length) learnShapes(state, moment.iteration + 1);
    },
    evaluations: judge.evaluations,
    dispose: judge.dispose,
  };
}

const NORMAL: Noise = {
  rate: 0.234,
  fill(random, out) {
    for (let i = 0; i < out.length; i++) out[i] = random.normal();
  },
};

export const normalKernel = (walk: BlockWalk, runtime: Runtime): Kernel<BlockState> =>
  blockKernel(walk, runtime, NORMAL);
