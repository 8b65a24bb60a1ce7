// Plain data as bytes, with every bit of every number: JSON, and after it the contents of the typed arrays.

const ARRAYS = {
  Float64Array,
  Float32Array,
  Int32Array,
  Uint32Array,
  Int16Array,
  Uint16Array,
  Int8Array,
  Uint8Array,
};
type ArrayName = keyof typeof ARRAYS;

/** What JSON lacks is written as an object whose key is this. */
const TAG = '$';

type Tagged =
  | readonly ['undefined']
  | readonly ['number', string]
  | readonly ['map' | 'set' | 'record', unknown[]]
  | readonly [ArrayName, offset: number, length: number];

/** The pieces to write one after another. They share memory with the value's arrays. */
export function encode(root: unknown): Uint8Array[] {
  const arrays: Uint8Array[] = [];
  let offset = 0;
  const tag = (...tagged: Tagged): object => ({ [TAG]: tagged });

  function plain(value: unknown): unknown {
    if (value === undefined || typeof value === 'function') return tag('undefined');
    if (typeof value === 'number' && Object.is(value, -0)) return tag('number', '-0');
    if (typeof value === 'number' && !Number.isFinite(value)) return tag('number', String(value));
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return Array.from(value, plain);
    if (value instanceof Map) return tag('map', [...value].map(plain));
    if (value instanceof Set) return tag('set', [...value].map(plain));
    if (ArrayBuffer.isView(value)) {
      const { length, [Symbol.toStringTag]: name } = value as Float64Array;
      if (!Object.hasOwn(ARRAYS, name)) throw new TypeError(`A ${name} cannot be stored.`);
      arrays.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
      offset += value.byteLength;
      return tag(name, offset - value.byteLength, length);
    }
    const entries = Object.entries(value).map(([key, each]) => [key, plain(each)]);
    return Object.hasOwn(value, TAG) ? tag('record', entries) : Object.fromEntries(entries);
  }

  return [Buffer.from(`${JSON.stringify(plain(root))}\n`), ...arrays];
}

export function decode(bytes: Buffer): unknown {
  const start = bytes.indexOf('\n') + 1;

  function untag(tagged: Tagged): unknown {
    switch (tagged[0]) {
      case 'undefined':
        return undefined;
      case 'number':
        return Number(tagged[1]);
      case 'map':
        return new Map(tagged[1].map(revive) as [unknown, unknown][]);
      case 'set':
        return new Set(tagged[1].map(revive));
      case 'record':
        return Object.fromEntries(tagged[1].map(revive) as [string, unknown][]);
      default: {
        const [name, offset, length] = tagged;
        const array = new ARRAYS[name](length);
        bytes.copy(new Uint8Array(array.buffer), 0, start + offset, start + offset + array.byteLength);
        return array;
      }
    }
  }

  function revive(value: unknown): unknown {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map(revive);
    if (TAG in value) return untag(value[TAG] as Tagged);
    return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, revive(each)]));
  }

  return revive(JSON.parse(bytes.toString('utf8', 0, start)));
}
