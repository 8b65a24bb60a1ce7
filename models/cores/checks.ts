// What a calibration may take for granted about cores and places.
import { InputError } from '../../dsl/index.js';
import type { DatedCore, Place, TrainingSet } from '../calibration.js';
import { checkAssemblages } from '../checks.js';
import { coordinateProblem } from '../places.js';
import { counted } from '../wording.js';

/** A core among others. Only a calibration that `usesAges` needs them. */
export type NamedCore = Omit<DatedCore, 'ages'> & Partial<Pick<DatedCore, 'ages'>>;

function checkPlace(place: Place | undefined, owner: string): void {
  const problem = place && (coordinateProblem('lat', place.lat) ?? coordinateProblem('lon', place.lon));
  if (problem) throw new InputError(`${owner}: ${problem}`);
}

export function checkTrainingPlaces({ samples, places, source = 'The training set' }: TrainingSet): void {
  if (places && places.length !== samples.length) {
    throw new InputError(
      `${source}: ${counted(places.length, 'place')} for ${counted(samples.length, 'site')}. Give one per site.`,
    );
  }
  places?.forEach((place, site) => checkPlace(place, `${source}, site '${samples[site]}'`));
}

export function checkCores(cores: readonly NamedCore[]): void {
  if (!(cores?.length > 0)) throw new InputError('There is no core. Give a list of one or more.');
  cores.forEach((core, index) => {
    const { name, place, modern } = core;
    if (!name || cores.findIndex((other) => other.name === name) < index) {
      throw new InputError(`Core ${index + 1} has no name of its own. Give each core a different one.`);
    }
    checkAssemblages({ ...core, source: core.source ?? `Core '${name}'` });
    checkPlace(place, `Core '${name}'`);
    if (modern !== undefined && !Number.isFinite(modern)) {
      throw new InputError(`Core '${name}': the modern value is ${modern}. Give a number, or leave it out.`);
    }
  });
}

export function requireAges(core: NamedCore, model: string): DatedCore {
  const { name, samples, ages = [] } = core;
  if (ages.length !== samples.length) {
    throw new InputError(
      `Core '${name}': ${counted(ages.length, 'age')} for ${counted(samples.length, 'sample')}. ` +
        `The model ${model} needs one for each, in years before 1950.`,
    );
  }
  const missing = ages.findIndex((age) => !Number.isFinite(age));
  if (missing >= 0) {
    throw new InputError(
      `Core '${name}', sample '${samples[missing]}': the age is ${ages[missing]}. Give a number, or remove the sample.`,
    );
  }
  return { ...core, ages };
}
