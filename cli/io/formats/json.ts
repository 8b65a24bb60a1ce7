// JSON, within the limits.
import { InputError } from '../../../dsl/index.js';
import { MAX_JSON_VALUES } from '../limits.js';
import { checkNesting, grouped } from './size.js';

/** Refuses too deep or too many values, before any is built. */
function checkJson(file: string, text: string): void {
  let [depth, values] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') {
      for (at++; at < text.length && text[at] !== '"'; at++) if (text[at] === '\\') at++;
    } else if (character === ']' || character === '}') depth--;
    else if (character === '[' || character === '{' || character === ',') {
      if (character !== ',') checkNesting(file, ++depth);
      if (++values > MAX_JSON_VALUES) {
        throw new InputError(
          `${file}: it holds more than the limit of ${grouped(MAX_JSON_VALUES)} values. Split it.`,
        );
      }
    }
  }
}

export function parseJson(file: string, text: string): unknown {
  checkJson(file, text);
  try {
    return JSON.parse(text);
  } catch (error) {
    const problem = (error as Error).message.replace(/\s+/g, ' ');
    throw new InputError(`${file}: its JSON is damaged or cut short (${problem}). Download it again.`);
  }
}
