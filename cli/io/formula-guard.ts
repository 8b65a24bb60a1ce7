// A spreadsheet runs a cell that starts with =, +, - or @. An apostrophe in front keeps it text, and is taken off
// again on reading. Text that already has such apostrophes gets one more, so that every name comes back as it was.
import { parseDecimal } from '../../models/decimal.js';

/** With the full-width signs, which East Asian spreadsheets accept. */
const FORMULA = /^'*(\s*[=+\-@＝＋－＠]|[\t\r])/;

const needsGuard = (text: string): boolean => FORMULA.test(text) && Number.isNaN(parseDecimal(text));

export const guard = (text: string): string => (needsGuard(text) ? `'${text}` : text);

export const unguard = (text: string): string =>
  text[0] === "'" && needsGuard(text.slice(1)) ? text.slice(1) : text;
