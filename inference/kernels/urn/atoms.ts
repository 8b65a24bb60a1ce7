// Additive TMCMC on the atoms that are in use (Mukhopadhyay & Bhattacharya, section 8.1). The labels stay as they
// are, so the choice of atoms is the same for a move and for its reverse.
import { createScales, tuneScales, type WalkScales } from '../../adaptation/walk-scales.js';
import type { Block } from '../../conditional/block.js';
import type { Kernel, Runtime } from '../kernel.js';
import { judgeGroups, STATISTICS } from '../metropolis/judge.js';
import { countDraws, turnsOf, type Urns } from './layout.js';

export interface AtomsSpec {
  readonly urns: Urns;
  readonly block: Block;
  /** For each free coordinate: its atom, and its spread under the prior. */
  readonly atoms: Int32Array;
  readonly spreads: Float64Array;
  readonly move: 'one' | 'all' | 'shift';
}

export interface AtomsState {
  readonly position: Float64Array;
  /** One for each urn. */
  readonly tuned: WalkScales;
}

const TUNING = { target: 0.439, averaged: 0.5 };
/** Atoms come and go, and one with many draws is far better known than one with few. So step sizes vary by this sd in log. */
const SCATTER = 0.7;

export function atomsKernel(
  { urns, block, atoms, spreads, move }: AtomsSpec,
  runtime: Runtime,
): Kernel<AtomsState> {
  const judge = judgeGroups(block, runtime, true);
  const urnOf = atoms.map((atom) => atom / urns.atoms);
  const groupOfUrn = new Int32Array(urns.count);
  urnOf.forEach((urn, i) => (groupOfUrn[urn] = judge.unitOf[i]));
  const { turnOf, turns } = turnsOf(groupOfUrn);
  const counts = new Int32Array(urns.count * urns.atoms);
  const [steps, once, rates] = [
    new Float64Array(counts.length),
    new Float64Array(STATISTICS.length),
    new Float64Array(urns.count),
  ];

  return {
    statistics: STATISTICS,
    init: () => ({ position: new Float64Array(atoms.length), tuned: createScales(urns.count, 0.3) }),
    step({ position, tuned }, moment, report) {
      const { random } = moment;
      judge.refresh(position);
      countDraws(urns, runtime.values[urns.labels], counts);
      report.fill(0);
      for (let turn = 0; turn < turns; turn++) {
        steps.fill(0);
        for (let urn = 0; urn < urns.count; urn++) {
          if (turnOf[urn] !== turn) continue;
          const own = counts.subarray(urn * urns.atoms, (urn + 1) * urns.atoms);
          const eta = random.normal() * tuned.scales[urn] * Math.exp(SCATTER * random.normal());
          let skipped =
            move === 'one' ? random.integer(own.reduce((used, count) => used + Math.sign(count), 0)) : 0;
          for (let atom = 0; atom < own.length; atom++) {
            if (own[atom] > 0 && (move !== 'one' || skipped-- === 0)) steps[urn * urns.atoms + atom] = eta;
          }
        }
        for (let i = 0; i < atoms.length; i++) {
          const step = steps[atoms[i]] * spreads[i];
          judge.proposal[i] =
            position[i] + (step === 0 || move === 'shift' || random.uniform() < 0.5 ? step : -step);
        }
        judge.decide(position, random, once);
        for (let urn = 0; urn < urns.count; urn++)
          if (turnOf[urn] === turn) rates[urn] = judge.probabilities[groupOfUrn[urn]];
        report[0] += once[0] / turns;
        report[1] += once[1];
      }
      tuneScales(tuned, rates, TUNING, moment);
    },
    evaluations: judge.evaluations,
    dispose: judge.dispose,
  };
}
