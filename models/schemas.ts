// The part of zod in which options are written, which the package exports as `z`. The whole of it would bring
// every locale and format, and so slow the start of each command.
export type * from 'zod';
export {
  any,
  array,
  boolean,
  custom,
  enum,
  int,
  literal,
  number,
  object,
  optional,
  preprocess,
  record,
  strictObject,
  string,
  tuple,
  union,
  unknown,
} from 'zod';
