/** A cell without surrounding space. Names that look alike must match, so accents and spaces are unified. */
export const clean = (text: string): string =>
  /[\u0080-\uFFFF]/.test(text) ? text.normalize().replaceAll('\u00A0', ' ').trim() : text.trim();

/** A spreadsheet program puts quotation marks around cells with commas when it saves a download again. */
export const unquoted = (text: string): string => text.replace(/^"(.*)"$/, '$1');

/** For formats that never group thousands, where a comma in a number can only be a decimal mark. */
export const withPoint = (text: string): string =>
  text.includes(',') && /^[+-]?\d*,\d+(e[+-]?\d+)?$/i.test(text) ? text.replace(',', '.') : text;
