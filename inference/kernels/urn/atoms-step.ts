import { ModelError } from '../../../dsl/errors.js';
import { readArguments, type Step, type StepOptions } from '../../plan/step.js';
import { continuousBlock } from '../metropolis/block-walk.js';
import type { AtomsSpec } from './atoms.js';
import type { HamiltonianSpec } from './hamiltonian.js';
import { atomsIn, bulkOf, byUrn, coordinatesOf } from './holders.js';
import { type Layout, layoutOf } from './layout.js';

export interface UrnAtomsOptions extends StepOptions {
  /**
   * In each urn: `one` atom in use, chosen at random (the default); `all` of them; or all of them the same way, a `shift`.
   * `nuts` moves the atoms of all urns along their gradient.
   */
  readonly move?: AtomsSpec['move'] | 'nuts';
  /** For `nuts`: other continuous variables, which move together with the atoms. */
  readonly with?: readonly string[];
}

const MOVES = ['one', 'all', 'shift', 'nuts'];

/** The same coordinate of all an urn's atoms shares one mass. Any other has its own. */
function poolsOf(atoms: Int32Array, layout: Layout): Int32Array {
  const pools = Int32Array.from(atoms.keys());
  const coordinates = coordinatesOf(atoms);
  coordinates.forEach((own, atom) =>
    own.forEach((i, d) => (pools[i] = coordinates[atom - (atom % layout.urns.atoms)][d])),
  );
  return pools;
}

/** Moves the distinct atoms of a Pólya urn. The first name is that of its labels, which stay as they are. */
export function urnAtoms(...given: [...string[], UrnAtomsOptions] | string[]): Step {
  const { variables: names, options } = readArguments<UrnAtomsOptions>('urnAtoms', given, ['move', 'with']);
  const { move = 'one', with: others = [], repeat, reason } = options;
  if (!MOVES.includes(move))
    throw new ModelError(`urnAtoms: 'move' is '${move}', but must be one of: ${MOVES.join(', ')}.`);
  if (!Array.isArray(others) || (others.length > 0 && move !== 'nuts'))
    throw new ModelError("urnAtoms: 'with' is a list of variables, and needs move: 'nuts'.");
  const variables = [...names.slice(1), ...others];
  return {
    kernel: 'urnAtoms',
    variables,
    reason,
    auxiliary: move !== 'nuts',
    prepare(model, [start]) {
      const layout = layoutOf('urnAtoms', model, names);
      const block = continuousBlock('urnAtoms', model, variables);
      const { spreads } = bulkOf('urnAtoms', block, layout, start);
      const shared = { urns: layout.urns, atoms: atomsIn(block, layout), spreads };
      if (move === 'nuts') {
        const spec: HamiltonianSpec = { ...shared, block, pools: poolsOf(shared.atoms, layout) };
        return [{ kernel: 'urn-nuts', variables, spec, repeat }];
      }
      const spec: AtomsSpec = { ...shared, block: byUrn(block, layout), move };
      return [{ kernel: 'urn-atoms', variables, spec, repeat }];
    },
  };
}
