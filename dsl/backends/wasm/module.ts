// Assembles functions into the binary format of a module that imports its memory and exports one function.
import { type Code, type Local, local, unsigned, type ValueType } from './instructions.js';

/** A function that is being written. */
export interface Routine {
  readonly index: number;
  readonly parameters: readonly Local[];
  readonly body: Code[];
  local(type: ValueType): Local;
  localCount(): number;
}

export interface ModuleWriter {
  routine(parameters: readonly ValueType[], results?: readonly ValueType[]): Routine;
  /** The index of a function that is written only the first time that its name is asked for. */
  shared(name: string, write: () => Routine): number;
  /** The module, which exports `entry` as `run` and imports `env.memory`. */
  finish(entry: Routine): Uint8Array<ArrayBuffer>;
}

function flatten(code: Code, into: number[] = []): number[] {
  if (typeof code === 'number') into.push(code);
  else for (let i = 0; i < code.length; i++) flatten(code[i], into);
  return into;
}

function sized(code: Code): Code {
  const bytes = flatten(code);
  return [unsigned(bytes.length), bytes];
}

const list = (items: readonly Code[]): Code => [unsigned(items.length), items];
const text = (ascii: string): Code => list(Array.from(ascii, (character) => character.charCodeAt(0)));
const section = (id: number, items: readonly Code[]): Code => [id, sized(list(items))];

export function moduleWriter(): ModuleWriter {
  const written: { type: Code; locals: ValueType[]; body: Code[] }[] = [];
  const named = new Map<string, number>();
  return {
    routine(parameters, results = []) {
      const [locals, body]: [ValueType[], Code[]] = [[], []];
      return {
        index: written.push({ type: [0x60, list(parameters), list(results)], locals, body }) - 1,
        parameters: parameters.map((_, i) => local(i)),
        body,
        local: (type) => local(parameters.length + locals.push(type) - 1),
        localCount: () => locals.length,
      };
    },
    shared(name, write) {
      if (!named.has(name)) named.set(name, write().index);
      return named.get(name)!;
    },
    finish: (entry) =>
      Uint8Array.from(
        flatten([
          [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
          section(
            1,
            written.map(({ type }) => type),
          ),
          section(2, [[text('env'), text('memory'), 2, 0, 0]]),
          section(
            3,
            written.map((_, i) => unsigned(i)),
          ),
          section(7, [[text('run'), 0, unsigned(entry.index)]]),
          section(
            10,
            written.map(({ locals, body }) => sized([list(locals.map((type) => [1, type])), body, 0x0b])),
          ),
        ]),
      ),
  };
}
