// A conditional is right if and only if, whatever the other variables are, its log density differs from the
// joint one by a constant. That is tried before a run, on a stream of its own.
import { describeSupport } from '../../../../dsl/distributions/support.js';
import { ModelError } from '../../../../dsl/errors.js';
import { sizeOf } from '../../../../dsl/graph/axis.js';
import { drawer, type Environment } from '../../../../dsl/model/draw.js';
import type { Model } from '../../../../dsl/model/model.js';
import { createRandom } from '../../../../dsl/random/random.js';
import { unknowns } from '../../../conditional/block.js';
import type { FullConditional } from '../conditional.js';
import { comparison, type Reading } from './compare.js';
import { checkPoints } from './points.js';
import { isDiscrete, normalised, prober } from './probes.js';

/** A discrepancy below this always passes. */
const ABSOLUTE = 1e-10;
/** Falls in log density beyond which a density may round to 0: as an exponential, and as 1 less a probability. */
const UNDERFLOW = 700;
const CANCELLATION = 30;

/** Vague priors give values that overflow in a density. Where there are any, only finite results count. */
const isExtreme = (values: Float64Array): boolean =>
  values.some((value) => Math.abs(value) > 1e15 || (value !== 0 && Math.abs(value) < 1e-15));

const isFinite = ({ joint, conditional, offered }: Reading): boolean =>
  offered && Number.isFinite(joint) && Number.isFinite(conditional);

/** Where one of the densities is 0: whether the conditional's support is too wide or too narrow. */
function supportFault(probe: Reading, base: Reading, extreme: boolean): string | undefined {
  const [wide, narrow] = ['gives values that the model rules out', 'leaves out values that the model allows'];
  if (!probe.offered) return Number.isFinite(probe.joint) ? narrow : undefined;
  if (!probe.declared) return probe.conditional > -Infinity ? wide : undefined;
  if (extreme) return undefined;
  if (!(probe.joint > -Infinity) && probe.conditional > base.conditional - UNDERFLOW) return wide;
  return probe.conditional === -Infinity && probe.joint > base.joint - CANCELLATION ? narrow : undefined;
}

function densityFault(probe: Reading, base: Reading): string | undefined {
  const discrepancy = Math.abs(probe.joint - base.joint - (probe.conditional - base.conditional));
  const floor = ABSOLUTE + probe.plainError + base.plainError;
  if (discrepancy <= floor || discrepancy <= base.roundingError()) return undefined;
  const tolerance = floor + probe.roundingError() + base.roundingError();
  if (!(discrepancy > tolerance)) return undefined;
  return `disagrees with the joint density: between two values its log density is off by ${discrepancy.toPrecision(3)}, where rounding explains ${tolerance.toPrecision(1)}`;
}

/** Throws a ModelError unless the conditional agrees with the joint density. */
export function checkConditional(
  model: Model,
  conditional: FullConditional,
  starts: readonly Environment[],
  author: 'user' | 'rule',
): void {
  const { distribution, axes, targets } = conditional;
  const names = targets.map(({ name }) => name);
  const variables = unknowns(model, names);
  const { support } = variables[0].distribution;
  const refusal = (fault: string): ModelError => {
    const cure =
      author === 'user'
        ? "Derive it again from the model's declarations, or leave 'conditional' out to have it derived."
        : 'Look for a flat prior on which the data say too little, or use another kernel, such as nuts.';
    return new ModelError(`The conditional of '${names.join("', '")}' ${fault.replace(/\.$/, '')}. ${cure}`);
  };
  const wrongSupport = (fault: string): ModelError =>
    refusal(
      `has the wrong support: its ${distribution.name} ${fault} ('${names[0]}' is declared as ${describeSupport(support)})`,
    );
  if (isDiscrete(support) ? !isDiscrete(distribution.support) : support.kind !== distribution.support.kind)
    throw wrongSupport(`gives ${describeSupport(distribution.support)}`);

  const random = createRandom(0, 'gibbs check');
  const source = drawer(distribution, axes);
  const densities = comparison(model, variables, conditional, random);
  const { probes, dispose } = prober(conditional, support);
  let [compared, invalid] = [0, ''];

  function checkAt(point: Environment): void {
    const [first, second, held] = Array.from({ length: 3 }, () => new Float64Array(sizeOf(axes)));
    source.draw(point, random, first);
    source.draw(point, random, second);
    const extreme = Object.values(point).some(isExtreme);
    const fault = source.fault();
    if (fault !== undefined) {
      invalid = `cannot be drawn from: ${fault}`;
      if (author === 'user' && !extreme) throw refusal(invalid);
      return;
    }
    for (const { name, places } of targets) places.forEach((place, i) => (held[place] = point[name][i]));
    const others = [held, ...probes(point, first, second, random)].map((each) =>
      normalised(each, axes, support),
    );
    const drawn = densities.read(point, first);
    const base = isFinite(drawn) ? drawn : densities.read(point, others[0]);
    for (const value of [first, ...others]) {
      const probe = densities.read(point, value);
      if (isFinite(probe) && isFinite(base)) {
        compared++;
        const wrong = densityFault(probe, base);
        if (wrong) throw refusal(wrong);
      } else {
        const wrong = supportFault(probe, base, extreme || isExtreme(value) || isExtreme(first));
        if (wrong) throw wrongSupport(wrong);
      }
    }
  }

  try {
    checkPoints(model, starts).forEach(checkAt);
  } finally {
    [source.dispose, densities.dispose, dispose].forEach((each) => each());
  }
  if (compared === 0) throw refusal(invalid || 'has no finite density at any of the points tried');
}
