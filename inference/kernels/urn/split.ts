// Splits an atom in two, or merges two, keeping the mean of their draws (after Richardson & Green 1997). The gap
// between the parts is a share of an unused atom's distance from the prior's centre, and a merge puts that atom back.
// So the move is linear and one to one, and the joint density is all that it needs.
import type { Random } from '../../../dsl/random/random.js';
import type { Block } from '../../conditional/block.js';
import type { Kernel, Runtime } from '../kernel.js';
import { judgeGroups, STATISTICS } from '../metropolis/judge.js';
import type { Bulk } from './holders.js';
import { turnsOf, type Urns } from './layout.js';

export interface SplitSpec extends Bulk {
  readonly urns: Urns;
  /** Of the labels and the atoms. */
  readonly block: Block;
  /** Where the labels begin in a position. */
  readonly offset: number;
  /** For each atom, where its free coordinates are in a position. */
  readonly coordinates: readonly Int32Array[];
}

/** That share is even in log between these. */
const [NEAREST, FURTHEST] = [0.1, 0.9];
/** A pair is chosen for a merge with a weight that falls as the fourth power of its distance, in spreads, beyond this. */
const CLOSE = 0.5;

function logChoose(size: number, part: number): number {
  let sum = 0;
  for (let k = 1; k <= part; k++) sum += Math.log((size - part + k) / k);
  return sum;
}

export function splitKernel(
  { urns, block, offset, coordinates, centres, spreads }: SplitSpec,
  runtime: Runtime,
): Kernel<{ position: Float64Array }> {
  const { count, draws, atoms, places } = urns;
  const judge = judgeGroups(block, runtime, true);
  const { proposal, corrections } = judge;
  const groupOfUrn = Array.from({ length: count }, (_, urn) => judge.unitOf[offset + places[urn * draws]]);
  const { turnOf, turns } = turnsOf(groupOfUrn);
  const once = new Float64Array(STATISTICS.length);

  /** An urn as the proposal has it. An atom's `members` are the places of the labels that name it. */
  function survey(urn: number): { members: number[][]; where: readonly Int32Array[] } {
    const members = Array.from({ length: atoms }, (): number[] => []);
    for (let draw = 0; draw < draws; draw++) {
      const place = offset + places[urn * draws + draw];
      members[proposal[place]].push(place);
    }
    return { members, where: coordinates.slice(urn * atoms, (urn + 1) * atoms) };
  }
  type Survey = ReturnType<typeof survey>;
  const atomsWith = ({ members }: Survey, suits: (size: number) => boolean): number[] =>
    [...members.keys()].filter((atom) => suits(members[atom].length));

  /** The chance of each ordered pair of atoms to be chosen for a merge. */
  function pairsOf(state: Survey): { kept: number; other: number; chance: number }[] {
    const used = atomsWith(state, (size) => size > 0);
    const pairs = used.flatMap((kept) =>
      used.flatMap((other) => {
        const apart = (sum: number, i: number, d: number): number =>
          sum + ((proposal[i] - proposal[state.where[other][d]]) / spreads[i]) ** 2;
        return kept === other
          ? []
          : { kept, other, chance: state.where[kept].reduce(apart, CLOSE ** 2) ** -2 };
      }),
    );
    const total = pairs.reduce((sum, { chance }) => sum + chance, 0);
    for (const pair of pairs) pair.chance /= total;
    return pairs;
  }

  /** The log Hastings ratio of a split, with its Jacobian. A merge has the opposite. */
  function ofSplit(whole: Survey, size: number, moved: number, reach: number, mergeChance: number): number {
    const choices =
      atomsWith(whole, (n) => n > 1).length * atomsWith(whole, (n) => n === 0).length * (size - 1);
    return Math.log(mergeChance * choices) + logChoose(size, moved) + whole.where[0].length * Math.log(reach);
  }

  function split(urn: number, reach: number, random: Random): number {
    const whole = survey(urn);
    const [shared, unused] = [atomsWith(whole, (n) => n > 1), atomsWith(whole, (n) => n === 0)];
    if (shared.length === 0 || unused.length === 0) return -Infinity;
    const [kept, born] = [shared[random.integer(shared.length)], unused[random.integer(unused.length)]];
    const staying = whole.members[kept].slice();
    const size = staying.length;
    const moved = 1 + random.integer(size - 1);
    for (let k = 0; k < moved; k++) proposal[staying.splice(random.integer(staying.length), 1)[0]] = born;
    whole.where[born].forEach((there, d) => {
      const [here, gap] = [whole.where[kept][d], (proposal[there] - centres[there]) * reach];
      proposal[here] -= (gap * moved) / size;
      proposal[there] = proposal[here] + gap;
    });
    const back = pairsOf(survey(urn)).find((pair) => pair.kept === kept && pair.other === born)!;
    return ofSplit(whole, size, moved, reach, back.chance);
  }

  function merge(urn: number, reach: number, random: Random): number {
    const parted = survey(urn);
    let rest = random.uniform();
    const chosen = pairsOf(parted).find(({ chance }) => (rest -= chance) < 0);
    if (!chosen) return -Infinity;
    const { kept, other, chance } = chosen;
    const moved = parted.members[other].length;
    const size = moved + parted.members[kept].length;
    for (const place of parted.members[other]) proposal[place] = kept;
    parted.where[other].forEach((there, d) => {
      const here = parted.where[kept][d];
      const gap = proposal[there] - proposal[here];
      proposal[here] += (gap * moved) / size;
      proposal[there] = centres[there] + gap / reach;
    });
    return -ofSplit(survey(urn), size, moved, reach, chance);
  }

  return {
    statistics: STATISTICS,
    init: () => ({ position: new Float64Array(proposal.length) }),
    step({ position }, { random }, report) {
      report.fill(0);
      judge.refresh(position);
      for (let turn = 0; turn < turns; turn++) {
        proposal.set(position);
        corrections.fill(0);
        for (let urn = 0; urn < count; urn++) {
          if (turnOf[urn] !== turn) continue;
          const reach = NEAREST * (FURTHEST / NEAREST) ** random.uniform();
          corrections[groupOfUrn[urn]] = (random.uniform() < 0.5 ? split : merge)(urn, reach, random);
        }
        judge.decide(position, random, once);
        report[0] += once[0] / turns;
        report[1] += once[1];
      }
    },
    evaluations: judge.evaluations,
    dispose: judge.dispose,
  };
}
