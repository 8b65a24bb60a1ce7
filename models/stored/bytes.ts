// A stored calibration as bytes: a line that names the format, a line of JSON, and then the arrays of numbers.
// Unlike a checkpoint's, this encoding is documented and never changes.
import { InputError } from '../../dsl/index.js';
import { FORMAT_VERSION, type Stored, storedSchema } from './format.js';

const MAGIC = 'varve-calibration';
const NEWLINE = 0x0a;
const WIDTH = Float64Array.BYTES_PER_ELEMENT;
/** The only key of an object that stands for what JSON lacks. */
const TAG = '$';

const mapValues = (object: object, change: (value: unknown) => unknown): object =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));

function joined(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

async function sha256(bytes: Uint8Array): Promise<string> {
  const digest = await crypto.subtle.digest('SHA-256', bytes as Uint8Array<ArrayBuffer>);
  return Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, '0')).join('');
}

/** The value as JSON holds it. `place` says where an array of numbers goes. */
export function toPlain(
  root: unknown,
  what: string,
  place: (array: Float64Array) => number = () => 0,
): unknown {
  function plain(value: unknown): unknown {
    if (value === undefined || (typeof value === 'number' && !Number.isFinite(value)))
      return { [TAG]: String(value) };
    if (Object.is(value, -0)) return { [TAG]: '-0' };
    if (value === null || ['number', 'string', 'boolean'].includes(typeof value)) return value;
    if (Array.isArray(value)) return Array.from(value, plain);
    if (value instanceof Float64Array) return { [TAG]: [place(value), value.length] };
    if (Object.getPrototypeOf(value) === Object.prototype && !Object.hasOwn(value, TAG)) {
      return mapValues(
        Object.fromEntries(Object.entries(value).filter(([, each]) => each !== undefined)),
        plain,
      );
    }
    throw new InputError(
      `${what} cannot be stored. Use only numbers, text, true and false, Float64Arrays, and lists and plain objects of those with no key '${TAG}'.`,
    );
  }
  return plain(root);
}

function fromPlain(root: unknown, numbers: DataView): unknown {
  function revive(value: unknown): unknown {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map(revive);
    if (!(TAG in value)) return mapValues(value, revive);
    const tagged = value[TAG];
    if (!Array.isArray(tagged)) return tagged === 'undefined' ? undefined : Number(tagged);
    const [start, length] = tagged as number[];
    if (!(WIDTH * (start + length) <= numbers.byteLength)) throw new RangeError('An array is cut short.');
    return new Float64Array(length).map((_, i) => numbers.getFloat64(WIDTH * (start + i), true));
  }
  return revive(root);
}

export async function toBytes(stored: Stored): Promise<Uint8Array> {
  const arrays: Float64Array[] = [];
  let count = 0;
  const plain = toPlain(stored, 'The calibration', (array) => {
    arrays.push(array);
    return (count += array.length) - array.length;
  });
  const numbers = new DataView(new ArrayBuffer(WIDTH * count));
  let at = 0;
  for (const array of arrays) for (const value of array) numbers.setFloat64(WIDTH * at++, value, true);
  const encoder = new TextEncoder();
  const body = joined([encoder.encode(`${JSON.stringify(plain)}\n`), new Uint8Array(numbers.buffer)]);
  return joined([encoder.encode(`${MAGIC} ${FORMAT_VERSION} ${await sha256(body)}\n`), body]);
}

function firstLine(bytes: Uint8Array): [line: string, rest: Uint8Array] {
  const end = bytes.includes(NEWLINE) ? bytes.indexOf(NEWLINE) : bytes.length;
  return [new TextDecoder().decode(bytes.subarray(0, end)), bytes.subarray(end + 1)];
}

/** `source` is what messages call the file. */
export async function fromBytes(bytes: Uint8Array, source: string): Promise<Stored> {
  const damaged = (problem: string): InputError =>
    new InputError(`${source} is damaged: ${problem}. Copy it again, as a binary file, or calibrate again.`);
  if (new TextDecoder().decode(bytes.subarray(0, MAGIC.length)) !== MAGIC) {
    throw new InputError(
      `${source} is not a stored calibration. Give the file calibration.varve that 'varve calibrate' writes.`,
    );
  }
  const [heading, body] = firstLine(bytes);
  const [, version, digest] = heading.split(' ');
  if (Number(version) > FORMAT_VERSION) {
    throw new InputError(
      `${source} is a calibration of format ${version}, and this version of Varve reads up to format ${FORMAT_VERSION}. Upgrade Varve.`,
    );
  }
  if (!(Number(version) >= 1) || digest !== (await sha256(body)))
    throw damaged('its contents do not match its checksum, as when a file is cut short or edited');

  const [json, numbers] = firstLine(body);
  let value: unknown;
  try {
    value = fromPlain(JSON.parse(json), new DataView(numbers.buffer, numbers.byteOffset, numbers.length));
  } catch {
    throw damaged('its description cannot be read');
  }
  const { data, error } = storedSchema.safeParse(value);
  if (error) throw damaged(`its field '${error.issues[0].path.join('.')}' is missing or wrong`);
  return data;
}
