// Metropolis-Hastings with the urn as its proposal, so that only the likelihood is in the ratio
// (Mukhopadhyay & Bhattacharya, S-1.4). A new atom is one of the unused ones, which are first drawn afresh.
import type { Distribution } from '../../../dsl/distributions/distribution.js';
import { drawAtom } from '../../../dsl/distributions/families/polya-urn.js';
import type { Expr } from '../../../dsl/expression.js';
import type { Axis } from '../../../dsl/graph/axis.js';
import { drawer, type Environment, reader } from '../../../dsl/model/draw.js';
import type { Random } from '../../../dsl/random/random.js';
import type { Block } from '../../conditional/block.js';
import type { Kernel, Runtime } from '../kernel.js';
import { judgeGroups, STATISTICS } from '../metropolis/judge.js';
import { countDraws, turnsOf, type Urns } from './layout.js';

export interface Holder {
  readonly name: string;
  readonly axes: readonly Axis[];
  readonly distribution: Distribution;
  /** Of each element. */
  readonly atoms: Int32Array;
}

export interface LabelsSpec {
  readonly urns: Urns;
  /** The labels' conditional without their prior. */
  readonly likelihood: Block;
  /** One for each urn. */
  readonly concentration: Expr;
  /** In order of declaration. */
  readonly holders: readonly Holder[];
}

/** Draws the atoms that no label uses from their prior, which is their conditional. */
export function unusedAtoms(
  { urns, holders }: Pick<LabelsSpec, 'urns' | 'holders'>,
  backend: Runtime['backend'],
): { redraw(values: Environment, random: Random): void; counts: Int32Array; dispose(): void } {
  const counts = new Int32Array(urns.count * urns.atoms);
  const sources = holders.map(({ distribution, axes }) => drawer(distribution, axes, backend));
  const drawn = holders.map(({ atoms }) => new Float64Array(atoms.length));
  return {
    counts,
    redraw(values, random) {
      countDraws(urns, values[urns.labels], counts);
      holders.forEach(({ name, atoms }, h) => {
        sources[h].draw(values, random, drawn[h]);
        for (let i = 0; i < atoms.length; i++) if (counts[atoms[i]] === 0) values[name][i] = drawn[h][i];
      });
    },
    dispose: () => sources.forEach((source) => source.dispose()),
  };
}

export function labelsKernel(spec: LabelsSpec, runtime: Runtime): Kernel<{ position: Float64Array }> {
  const { count, draws, atoms, places } = spec.urns;
  const unused = unusedAtoms(spec, runtime.backend);
  const weights = reader({ concentration: spec.concentration }, runtime.backend);
  const concentration = weights.output('concentration');
  const judge = judgeGroups(spec.likelihood, runtime, true);
  const { turnOf, turns } = turnsOf(
    Array.from({ length: count }, (_, urn) => judge.unitOf[places[urn * draws]]),
  );
  const [others, once] = [new Int32Array(atoms), new Float64Array(STATISTICS.length)];

  function propose(urn: number, draw: number, random: Random): void {
    others.fill(0);
    for (let j = 0; j < draws; j++) if (j !== draw) others[judge.proposal[places[urn * draws + j]]]++;
    judge.proposal[places[urn * draws + draw]] = drawAtom(random, others, draws - 1, concentration[urn]);
  }

  return {
    statistics: STATISTICS,
    init: () => ({ position: new Float64Array(places.length) }),
    step({ position }, { random }, report) {
      unused.redraw(runtime.values, random);
      weights.run(runtime.values);
      judge.refresh(position);
      report.fill(0);
      for (let pass = 0; pass < turns * draws; pass++) {
        judge.proposal.set(position);
        for (let urn = 0; urn < count; urn++)
          if (turnOf[urn] === pass % turns) propose(urn, Math.floor(pass / turns), random);
        judge.decide(position, random, once);
        report[0] += once[0] / (turns * draws);
        report[1] += once[1];
      }
    },
    evaluations: judge.evaluations,
    dispose: () => [unused, weights, judge].forEach((each) => each.dispose()),
  };
}
