// Refuses a problem that has no proper posterior, or whose parts do not fit together.
import { InputError } from '../../dsl/index.js';
import { counted } from '../wording.js';
import { type HistoryProblem, isLearnt, type LayerMixture, settingsOf } from './problem.js';

const WALKS = ['nig', 'brownian', 'smooth'];

const isPositive = (value: number): boolean => value > 0 && value < Infinity;

export function checkChoice(what: string, given: string | undefined, valid: readonly string[]): void {
  if (given === undefined || valid.includes(given)) return;
  throw new InputError(`There is no ${what} '${given}'. Choose one of: ${valid.join(', ')}.`);
}

function checkChronologies({ layers, chronologies }: HistoryProblem): void {
  if (chronologies.length === 0) throw new InputError('There is no chronology. Give an age for each layer.');
  chronologies.forEach((ages, c) => {
    const source = chronologies.length > 1 ? `Chronology ${c + 1}` : 'The chronology';
    if (ages.length !== layers.length) {
      throw new InputError(
        `${source} has ${counted(ages.length, 'age')} for ${counted(layers.length, 'layer')}. Give one per layer.`,
      );
    }
    layers.forEach((layer, i) => {
      if (!Number.isFinite(ages[i]))
        throw new InputError(`${source} gives layer '${layer}' the age ${ages[i]}. Give a number.`);
      if (!(ages[i] < ages[i - 1])) return;
      throw new InputError(
        `${source} makes layer '${layer}' (${ages[i]} ka) younger than '${layers[i - 1]}' (${ages[i - 1]} ka) before it. Put the layers in order, youngest first.`,
      );
    });
  });
}

function checkMixture({ layer, weights, means, precisions }: LayerMixture, problem: HistoryProblem): void {
  const { layers, variables } = problem;
  if (!Number.isInteger(layer) || layer < 0 || layer >= layers.length)
    throw new InputError(`A mixture is for layer ${layer}. Give an index from 0 to ${layers.length - 1}.`);
  const refuse = (fault: string): never => {
    throw new InputError(`The mixture of layer '${layers[layer]}' ${fault}`);
  };
  const shares = Array.from(weights);
  if (!shares.some(isPositive) || !shares.every((share) => share === 0 || isPositive(share)))
    refuse(`has the weights [${shares.join(', ')}]. Give numbers of 0 or more, not all 0.`);
  const fits = (rows: typeof means): boolean =>
    rows.length === shares.length && rows.every((row) => row.length === variables.length);
  if (!fits(means) || !fits(precisions))
    refuse(`needs a mean and a precision for each of its components and each of ${variables.join(', ')}.`);
  variables.forEach((variable, j) => {
    if (precisions.every((row) => row[j] === 0)) return;
    const bad = shares.findIndex((_, g) => !isPositive(precisions[g][j]) || !Number.isFinite(means[g][j]));
    if (bad < 0) return;
    refuse(
      `has mean ${means[bad][j]} and precision ${precisions[bad][j]} for ${variable} in component ${bad + 1}. Give a number and a precision above 0, or precision 0 in every component.`,
    );
  });
}

function checkWalk({ walk, variables }: HistoryProblem): void {
  checkChoice('walk', String(walk?.kind), WALKS);
  for (const [name, setting] of settingsOf(walk)) {
    if (isLearnt(setting)) {
      const { support } = setting;
      if (support.kind === 'real' && support.lower !== undefined) continue;
      throw new InputError(
        `The prior of the walk's ${name} is a ${setting.name}. Give one of positive real numbers, such as a Gamma.`,
      );
    }
    const values = Array.isArray(setting) ? (setting as number[]) : variables.map(() => setting as number);
    if (values.length === variables.length && values.every(isPositive)) continue;
    throw new InputError(
      `The walk's ${name} is ${String(setting)}. Give a number above 0, one for each of ${variables.join(', ')}, or a prior.`,
    );
  }
}

export function checkProblem(problem: HistoryProblem): void {
  const { layers, variables, mixtures, start } = problem;
  if (layers.length < 2)
    throw new InputError(`There is ${layers.length ? 'one' : 'no'} layer. A history needs at least 2.`);
  if (variables.length === 0 || mixtures.length === 0)
    throw new InputError('A history needs at least one climate variable and one mixture.');
  checkChronologies(problem);
  for (const mixture of mixtures) checkMixture(mixture, problem);
  checkWalk(problem);
  const fitsStart = (values: readonly number[], valid: (value: number) => boolean): boolean =>
    values?.length === variables.length && values.every(valid);
  if (start && !(fitsStart(start.mean, Number.isFinite) && fitsStart(start.variance, isPositive)))
    throw new InputError(`'start' needs a mean and a variance above 0 for each of ${variables.join(', ')}.`);
  const unseen = variables.find((_, j) => mixtures.every(({ precisions }) => precisions[0][j] === 0));
  if (unseen !== undefined && !start)
    throw new InputError(`No mixture says anything about ${unseen}. Leave that variable out.`);
}
