// Files that people will try and that are not read, with what to do instead.
import { InputError } from '../../../dsl/index.js';
import type { Format } from './format.js';

const refused = (name: string, start: RegExp, cure: string): Format => ({
  name,
  recognises: (text) => start.test(text),
  read: ({ file }) =>
    Promise.reject(new InputError(`${file}: this is ${name}, which cannot be read. ${cure}`)),
});

export const UNSUPPORTED: readonly Format[] = [
  refused(
    'an old Excel workbook (.xls) or one with a password',
    /^\xD0\xCF.\xE0\xA1\xB1/,
    'Save it as .xlsx without a password, or as CSV.',
  ),
  refused(
    'a binary Tilia file (.til)',
    /^tilia [12]\.\d+[^]{0,8}\0/i,
    'Open it in Tilia, and save it as .tlx.',
  ),
  refused(
    'a web page, or XML other than a Tilia file',
    /^\s*<(\?xml|!doctype|html)\b/i,
    'Save the table as .xlsx or CSV. If it is a download, fetch the data file itself.',
  ),
];
