// What a transform can change, and the check that it names parts of the model.
import type { Distribution } from '../../distributions/distribution.js';
import { ModelError } from '../../errors.js';
import type { Expr, Operand } from '../../expression.js';
import type { Axis } from '../../graph/axis.js';
import type { Tensor, Values } from '../../graph/tensor.js';
import { checkName } from '../checks.js';
import type { Model } from '../model.js';
import { ofKind } from '../variable.js';

/** The model's values by name. Reading one that it lacks is an error that lists them. */
export type Names = Readonly<Record<string, Expr>>;

export interface Surroundings {
  axis(name: string): Axis;
}

export type Formula = (names: Names, surroundings: Surroundings) => Operand;

/** `old` is the distribution that is being replaced. */
export type NewDistribution =
  | Distribution
  | ((names: Names, surroundings: Surroundings & { readonly old: Distribution }) => Distribution);

export interface NewUnknown {
  readonly prior: Distribution | ((names: Names, surroundings: Surroundings) => Distribution);
  /** The names of its axes. Default: those of the prior. */
  readonly on?: readonly string[];
}

/** For a variable on one axis, also a number for each label. */
export type KnownValues = Values | Tensor | Readonly<Record<string, number>>;

type ByName<Change> = Readonly<Record<string, Change>>;

/** Changes that are made together, so each sees the others. */
export interface Changes {
  /** Unknowns for the other changes to use. */
  readonly add?: ByName<NewUnknown>;
  /** Unknowns that become data. Their priors go. */
  readonly fix?: ByName<KnownValues>;
  /** Unknowns that become observed. Their priors stay, as likelihoods. */
  readonly condition?: ByName<KnownValues>;
  readonly prior?: ByName<NewDistribution>;
  /** New expressions for defined or derived values, factors or unknowns. */
  readonly replace?: ByName<Operand | Formula>;
  readonly likelihood?: ByName<NewDistribution>;
}

const KINDS = ['add', 'fix', 'condition', 'prior', 'replace', 'likelihood'] as const;

const isRecord = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function checkForm(changes: Changes): void {
  if (!isRecord(changes)) {
    throw new ModelError(
      `Changes go in braces, as in { fix: { sd: 1 } }. The kinds are: ${KINDS.join(', ')}.`,
    );
  }
  for (const [kind, byName] of Object.entries(changes)) {
    if (!(KINDS as readonly string[]).includes(kind)) {
      throw new ModelError(`There is no change called '${kind}'. Choose from: ${KINDS.join(', ')}.`);
    }
    if (byName === undefined) continue;
    if (!isRecord(byName) || 'logDensityInside' in byName) {
      throw new ModelError(`'${kind}' takes its changes by name, as in { ${kind}: { NAME: … } }.`);
    }
    const [empty] =
      Object.entries(byName).find(([, change]) => change === undefined || change === null) ?? [];
    if (empty !== undefined)
      throw new ModelError(`${kind}: '${empty}' is given nothing. Check its spelling.`);
  }
}

const namesOf = (items: readonly { name: string }[]): string[] => [...new Set(items.map(({ name }) => name))];

/** For each kind of change: what it applies to, in words and by name. */
function targetsOf({ variables, definitions }: Model): Record<string, readonly [string, string[]]> {
  const unknowns = ['unknown', namesOf(ofKind(variables, 'sampled'))] as [string, string[]];
  const likelihoods = definitions.filter((each) => each.kind === 'likelihood');
  const own = ofKind(variables, 'observed').filter(
    ({ name }) => !likelihoods.some((each) => each.observed === name),
  );
  const values = definitions.filter((each) => each.kind === 'value');
  return {
    fix: unknowns,
    condition: unknowns,
    prior: unknowns,
    replace: [
      'replaceable value',
      namesOf([...values, ...ofKind(variables, 'derived', 'factor', 'sampled')]),
    ],
    likelihood: ['likelihood', namesOf([...likelihoods, ...own])],
  };
}

export function checkChanges(model: Model, changes: Changes): void {
  if (!Array.isArray(model?.variables)) {
    throw new ModelError(
      'A transform needs a model with its data, as in transform(myModel(data), changes). For a calibration, use variant.',
    );
  }
  checkForm(changes);
  for (const name of Object.keys(changes.add ?? {}))
    checkName(name, [...model.variables, ...model.definitions]);
  const changed = new Map<string, string>();
  for (const [kind, [noun, known]] of Object.entries(targetsOf(model))) {
    for (const name of Object.keys(changes[kind as keyof Changes] ?? {})) {
      if (!known.includes(name)) {
        throw new ModelError(
          `${kind}: the model has no ${noun} '${name}'. It has: ${known.join(', ') || 'none'}.`,
        );
      }
      const rival = changed.get(name);
      if (rival && !(rival === 'condition' && kind === 'prior')) {
        throw new ModelError(
          `'${name}' is under both ${rival} and ${kind}, and one would undo the other. Keep one.`,
        );
      }
      changed.set(name, kind);
    }
  }
}
