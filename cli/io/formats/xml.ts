// Scans XML piece by piece, and builds no tree. A document type is refused, so no entity is ever expanded or fetched.
import { decode, Parser } from 'saxen';
import { InputError } from '../../../dsl/index.js';
import { checkNesting, grouped } from './size.js';

/** `path` is the open elements without their prefixes, the current one last. */
export interface Visitor {
  open?(name: string, attribute: (name: string) => string | undefined, path: readonly string[]): void;
  /** `text` is what follows the element's last tag. */
  close?(name: string, text: string, path: readonly string[]): void;
}

export interface Scanner {
  write(piece: string): void;
  end(): void;
}

export const PIECE = 2 ** 18;

/** Characters from one tag to the next. A cell of Excel holds 32,767. */
const MAX_STRETCH = 2 ** 22;

const local = (name: string): string => name.slice(name.indexOf(':') + 1);

export function xmlScanner(file: string, visitor: Visitor): Scanner {
  const path: string[] = [];
  let text = '';
  let held = '';
  let stretch = 0;
  const refuse = (problem: string): never => {
    throw new InputError(`${file}: ${problem}. Save or download the file again.`);
  };
  const damaged = ({ message }: Error): never =>
    refuse(`its XML is damaged or cut short (${message.slice(0, 60)})`);
  const parser = new Parser()
    .on('error', damaged)
    .on('warn', damaged)
    .on('attention', () => refuse('its XML declares a document type or entities, which are never read'))
    .on('text', (piece) => (text += decode(piece)))
    .on('cdata', (piece) => (text += piece))
    .on('openTag', (name, attributes) => {
      checkNesting(file, path.push(local(name)));
      text = '';
      stretch = 0;
      const attribute = (wanted: string): string | undefined => {
        const all = attributes();
        for (const key in all) if (local(key) === wanted) return decode(all[key]);
        return undefined;
      };
      visitor.open?.(path[path.length - 1], attribute, path);
    })
    .on('closeTag', () => {
      visitor.close?.(path[path.length - 1], text, path);
      path.pop();
      text = '';
      stretch = 0;
    });
  return {
    write(piece) {
      stretch += piece.length;
      if (stretch > MAX_STRETCH)
        refuse(`its XML has a tag or a text past the limit of ${grouped(MAX_STRETCH)} characters`);
      // The parser would end a tag that is cut in two at any > inside a quoted value.
      const whole = held + piece;
      const cut = Math.max(0, whole.lastIndexOf('<'));
      held = whole.slice(cut);
      if (cut > 0) parser.write(whole.slice(0, cut));
    },
    end: () => parser.write(held).end(),
  };
}

export function scanXml(file: string, xml: string, visitor: Visitor): void {
  const scanner = xmlScanner(file, visitor);
  for (let at = 0; at < xml.length; at += PIECE) scanner.write(xml.slice(at, at + PIECE));
  scanner.end();
}
