// One turn of a loop is mostly a chain of instructions, each waiting for the last, and too long for the processor
// to look past. So several turns are written side by side, a statement of each at a time.
import { type Code, I32, int, type Local, type ValueType } from './instructions.js';
import type { Routine } from './module.js';

export interface Body {
  readonly statements: Code[];
  /** The locals that live for one turn. Any other, such as a running sum, is updated in the order of the turns. */
  readonly own: [Local, ValueType][];
}

const replaced = (code: Code, by: ReadonlyMap<Code, Code>): Code =>
  typeof code === 'number' ? code : (by.get(code) ?? code.map((part) => replaced(part, by)));

/** The body for the counter's value, and for the next `turns` − 1 at a distance of `step`. */
export function interleave(
  { statements, own }: Body,
  counter: Local,
  step: number,
  turns: number,
  routine: Routine,
): Code {
  if (turns === 1) return statements;
  const start: Code[] = [];
  const later = Array.from({ length: turns - 1 }, (_, i) => {
    const ahead = routine.local(I32);
    start.push(ahead.set(int.add(counter.get, int.of((i + 1) * step))));
    const names = new Map([[counter.get, ahead.get]]);
    for (const [local, type] of own) {
      const twin = routine.local(type);
      names.set(local.get, twin.get).set(local.assign, twin.assign);
    }
    return names;
  });
  return [
    start,
    statements.map((statement) => [statement, later.map((names) => replaced(statement, names))]),
  ];
}
