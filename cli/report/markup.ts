// HTML and SVG text, in which everything that is put in is escaped unless it is markup already.

export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** Besides those: what XML cannot hold, or would turn the direction of the text that follows. */
const SPECIAL = /[&<>"\p{Cs}\u202a-\u202e\u2066-\u2069\ufffe\uffff]|[^\P{Cc}\t\n]/gu;

export const escaped = (text: string): string =>
  text.replace(SPECIAL, (found) => ENTITIES[found] ?? '\ufffd');

function textOf(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === false || content === undefined) return '';
  return typeof content === 'object' ? content.map(textOf).join('') : escaped(String(content));
}

/** A template tag. Attributes must stand in double quotes. */
export const markup = (parts: TemplateStringsArray, ...contents: readonly Content[]): Markup =>
  new Markup(parts.map((part, k) => part + textOf(contents[k])).join(''));
