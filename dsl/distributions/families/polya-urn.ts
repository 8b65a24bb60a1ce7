import { ModelError } from '../../errors.js';
import { expr, type Operand, positions, select } from '../../expression.js';
import type { Axis } from '../../graph/axis.js';
import { lgamma } from '../../graph/special.js';
import type { Random } from '../../random/random.js';
import type { Distribution } from '../distribution.js';
import { createDistribution, type Family } from '../family.js';
import { checkAxisOptions } from '../parameters.js';

export interface PolyaUrnOptions {
  /** The draws from the urn. */
  over: Axis;
  /** The axis of the variables that hold the atoms. It must be at least as long as `over`. */
  atoms: Axis;
}

/** The next draw from an urn, given how many of the other draws each atom has. */
export function drawAtom(random: Random, counts: Int32Array, others: number, concentration: number): number {
  let rest = random.uniform() * (concentration + others);
  let unused = 0;
  for (let atom = 0; atom < counts.length; atom++) {
    if (counts[atom] === 0) unused++;
    else if ((rest -= counts[atom]) < 0) return atom;
  }
  let skipped = random.integer(unused);
  return counts.findIndex((count) => count === 0 && skipped-- === 0);
}

/**
 * Which atom each draw from a Dirichlet process takes (Blackwell & MacQueen 1973). A new atom is any unused one,
 * so with atoms that are independent draws from a base distribution, `atom.at(atoms, label)` follows the urn.
 */
export function PolyaUrn(concentration: Operand, options: PolyaUrnOptions): Distribution {
  checkAxisOptions('PolyaUrn', options, ['over', 'atoms']);
  const { over, atoms } = options;
  if (atoms.name === over.name || atoms.size < over.size) {
    throw new ModelError(
      `PolyaUrn: every draw along '${over.name}' may be new, so 'atoms' must be another axis of length ${over.size} or more.`,
    );
  }
  const family: Family<'concentration'> = {
    name: 'PolyaUrn',
    recipe: ['PolyaUrn', concentration, { over, atoms }],
    parameters: { concentration: 'positive' },
    eventAxes: [over],
    support: { kind: 'integer', lower: 0, upper: atoms.size - 1 },
    logDensity(x, { concentration: alpha }) {
      const counts = x.eq(positions(atoms)).sum(over);
      const distinct = counts.gt(0).sum(atoms);
      const partition = select(counts.gt(0), counts.lgamma(), 0).sum(atoms).add(distinct.mul(alpha.log()));
      const labelling = expr(atoms.size + 1)
        .sub(distinct)
        .lgamma()
        .sub(lgamma(atoms.size + 1));
      return partition.add(labelling).sub(alpha.add(positions(over)).log().sum(over));
    },
    prepareDraw({ concentration: alpha }) {
      const counts = new Int32Array(atoms.size);
      return (random, out) => {
        counts.fill(0);
        for (let j = 0; j < out.length; j++) counts[(out[j] = drawAtom(random, counts, j, alpha[0]))]++;
      };
    },
  };
  return createDistribution(family, { concentration });
}
