// Values of all unknowns at which to check a conditional. A start alone can hide a fault: a 0 hides its factor.
import { sizeOf } from '../../../../dsl/graph/axis.js';
import { drawer, type Environment, reader } from '../../../../dsl/model/draw.js';
import { isContinuous, type Model } from '../../../../dsl/model/model.js';
import { ofKind } from '../../../../dsl/model/variable.js';
import { createRandom } from '../../../../dsl/random/random.js';
import { blockOf } from '../../../conditional/block.js';

/** Free coordinates become `kept` times those of a start, plus up to `spread` either way. */
const DEPARTURES = [
  { kept: 0, spread: 2 },
  { kept: 0, spread: 1 },
  { kept: 1, spread: 1 },
  { kept: 1, spread: 0.01 },
];
const TRIES = 4;

function furtherPoints(model: Model, starts: readonly Environment[]): Environment[] {
  const random = createRandom(0, 'gibbs points');
  const sampled = ofKind(model.variables, 'sampled');
  const movers = sampled.map((variable) => {
    const { name, axes, distribution } = variable;
    if (!isContinuous(variable))
      return { name, prior: distribution.hasGenerator ? drawer(distribution, axes) : undefined };
    const [{ free, value, released }] = blockOf(model, [name]).members;
    return { name, size: sizeOf(free.axes), release: reader({ released }), constrain: reader({ value }) };
  });
  const density = reader({ joint: model.joint });

  /** Discrete variables are drawn from their priors if `afresh`; the data may rule that out. */
  function depart(start: Environment, kept: number, spread: number, afresh: boolean): Environment {
    const point = structuredClone(start);
    for (const { name, prior, size, release, constrain } of movers) {
      if (afresh) prior?.draw(point, random, point[name]);
      if (!release) continue;
      release.run(start);
      const old = release.output('released');
      const free = new Float64Array(size).map((_, i) => kept * old[i] + spread * (2 * random.uniform() - 1));
      constrain.run({ ...point, [`#free ${name}`]: free });
      point[name].set(constrain.output('value'));
    }
    return point;
  }

  try {
    return DEPARTURES.flatMap(({ kept, spread }, d) => {
      for (let tried = 0; tried < TRIES; tried++) {
        const point = depart(starts[d % starts.length], kept, spread, tried < TRIES / 2);
        density.run(point);
        if (Number.isFinite(density.output('joint')[0])) return [point];
      }
      return [];
    });
  } finally {
    for (const { prior, release, constrain } of movers)
      [prior, release, constrain].forEach((each) => each?.dispose());
    density.dispose();
  }
}

/** All the steps of a plan are given the same starts. */
const found = new WeakMap<readonly Environment[], { model: Model; points: Environment[] }>();

/** Points of positive density: some of moderate size, some near the starts, and the starts. */
export function checkPoints(model: Model, starts: readonly Environment[]): Environment[] {
  if (found.get(starts)?.model !== model)
    found.set(starts, { model, points: [...furtherPoints(model, starts), ...starts] });
  return found.get(starts)!.points;
}
