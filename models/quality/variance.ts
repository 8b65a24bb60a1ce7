// How much of a core's variance one variable explains: a redundancy analysis with a single constraint.
import { axis, compile, constant, createRandom, input, select } from '../../dsl/index.js';

export interface CoreVariance {
  /** The share, from 0 to 1, that a regression of every taxon on these values explains. */
  explainedBy(values: readonly number[]): number;
  /** That of the first principal component, which no variable can pass. */
  readonly maximum: number;
  dispose(): void;
}

/** A spread below this share of the values' size is rounding error. */
const NEGLIGIBLE = 1e-12;
const MOST_ITERATIONS = 10_000;

/** Of the square roots of the percentages. Undefined if the samples do not differ. */
export function coreVariance(rows: readonly ArrayLike<number>[]): CoreVariance | undefined {
  const [sample, taxon] = [axis('sample', rows.length), axis('taxon', rows[0].length)];
  const roots = constant([sample, taxon], rows).sqrt();
  const centred = roots.sub(roots.mean(sample));
  const total = centred.square().sum();
  const values = input('values', [sample]);
  const deviations = values.sub(values.mean(sample));
  const squares = deviations.square().sum();
  const loadings = centred.mul(deviations).sum(sample).div(squares.sqrt());
  const varies = squares.gt(
    values
      .square()
      .sum()
      .mul(NEGLIGIBLE ** 2),
  );
  const program = compile({
    differ: total.gt(
      roots
        .square()
        .sum()
        .mul(NEGLIGIBLE ** 2),
    ),
    share: select(varies, loadings.square().sum().div(total), 0),
    scores: centred.mul(loadings).sum(taxon),
  });
  const explainedBy = (given: ArrayLike<number>): number => {
    program.input('values').set(given);
    program.run();
    return program.output('share')[0];
  };

  // Power iteration: the samples' scores on a variable's loadings explain more than the variable does.
  const random = createRandom(0, 'principal component');
  let maximum = explainedBy(rows.map(() => random.normal()));
  if (!program.output('differ')[0]) return void program.dispose();
  for (let step = 0, before = 0; step < MOST_ITERATIONS && maximum - before > 1e-14 * maximum; step++) {
    [before, maximum] = [maximum, explainedBy(program.output('scores'))];
  }
  return { explainedBy, maximum, dispose: () => program.dispose() };
}
