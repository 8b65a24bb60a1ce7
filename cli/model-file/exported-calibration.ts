// The calibration that a file exports, with its errors traced back to the file's lines.
import { InputError } from '../../dsl/index.js';
import type { Calibration } from '../../models/index.js';
import { isObject } from './fields.js';
import type { ModelFile } from './load.js';

const FORM = 'export default calibration({ name, description, options, fit })';

/** The methods whose results have methods of the user's in turn. */
const NESTING = ['fit', 'fitJointly', 'reconstruct', 'reconstructCores', 'leaveOneOut'];

const isCalibration = (value: unknown): value is Calibration =>
  isObject(value) && typeof value.fit === 'function';

/** Whether the file is for `--model`. A default export decides, where there is one. */
export const exportsCalibration = ({ exports }: ModelFile): boolean =>
  (exports.default === undefined ? Object.values(exports) : [exports.default]).some(isCalibration);

function exported({ path, exports }: ModelFile): Calibration {
  if (isCalibration(exports.default)) return exports.default;
  const names = Object.keys(exports).filter((name) => isCalibration(exports[name]));
  if (names.length === 1) return exports[names[0]] as Calibration;
  if (names.length > 1) {
    throw new InputError(
      `${path} exports several calibrations: ${names.join(', ')}. Choose one, as in: export default ${names[0]}`,
    );
  }
  const { command } = Object(exports.default) as { command?: unknown };
  if (typeof command === 'string')
    throw new InputError(`${path} is no calibration. Run it with: varve ${command} --model ${path}`);
  const hint = typeof exports.default === 'function' ? " A model of other data runs by 'varve sample'." : '';
  throw new InputError(`${path} exports no calibration. Write: ${FORM}.${hint}`);
}

export function checkFields(
  path: string,
  { name, description, options }: Pick<Calibration, 'name' | 'description' | 'options'>,
): void {
  const refuse = (problem: string): never => {
    throw new InputError(`${path}: ${problem}`);
  };
  if (typeof name !== 'string' || name === '') refuse(`the calibration has no name. Write: ${FORM}`);
  if (typeof description !== 'string') refuse("the calibration has no 'description'. Give it one line.");
  if (!isObject(options) || '_zod' in options) {
    refuse("'options' must hold a schema for each option, as in { width: z.number().default(1) }, or be {}.");
  }
  for (const [key, schema] of Object.entries(options)) {
    if (!isObject(schema) || !('_zod' in schema))
      refuse(
        `the option '${key}' is not a schema. Write it like z.number().default(1), with z from 'varve'.`,
      );
  }
}

/** With those of its classes. */
function keysOf(value: object | null): string[] {
  if (value === null || value === Object.prototype) return [];
  const own = Object.getOwnPropertyNames(value).filter((key) => key !== 'constructor');
  return [...own, ...keysOf(Object.getPrototypeOf(value))];
}

/** A copy whose methods throw at the user's line, also those of the fits and predictions that they give. */
function traced<Owner extends object>(owner: Owner, file: ModelFile): Owner {
  function fail(error: unknown): never {
    throw file.locate(error);
  }
  function checked(method: string, result: unknown): unknown {
    if (!NESTING.includes(method)) return result;
    if (Array.isArray(result) && method === 'reconstruct') return result.map((each) => checked(method, each));
    const fields = isObject(result) ? result : {};
    const isFit = method.startsWith('fit');
    const list = method === 'reconstructCores' ? 'cores' : 'posteriors';
    if (isFit ? typeof fields.reconstruct === 'function' : Array.isArray(fields[list]))
      return traced(fields, file);
    const wanted = isFit ? 'the method reconstruct' : `the list ${list}`;
    throw new InputError(`${file.path}: ${method} must return an object with ${wanted}.`);
  }
  const entries = keysOf(owner).map((key) => {
    const member: unknown = Reflect.get(owner, key);
    if (typeof member !== 'function') return [key, member];
    function method(...given: unknown[]): unknown {
      let result: unknown;
      try {
        result = Reflect.apply(member as () => unknown, owner, given);
      } catch (error) {
        fail(error);
      }
      return result instanceof Promise
        ? result.then((each) => checked(key, each), fail)
        : checked(key, result);
    }
    return [key, method];
  });
  return Object.fromEntries(entries) as Owner;
}

/** The default export, or else the only calibration among the others. */
export function calibrationOfFile(file: ModelFile): Calibration {
  const calibration = exported(file);
  checkFields(file.path, calibration);
  return traced(calibration, file);
}
