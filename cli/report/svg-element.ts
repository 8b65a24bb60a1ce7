// As much of the DOM as Plot needs to draw an SVG. A whole DOM library takes longer to load than a report to draw.

const SVG = 'http://www.w3.org/2000/svg';

export class SvgElement {
  readonly attributes = new Map<string, string>();
  readonly children: SvgElement[] = [];
  parentNode: SvgElement | null = null;
  textContent = '';

  constructor(readonly tagName: string) {}

  get namespaceURI(): string {
    return SVG;
  }

  get ownerDocument(): SvgDocument {
    return SVG_DOCUMENT;
  }

  getAttribute(name: string): string | null {
    return this.attributes.get(name) ?? null;
  }

  hasAttribute(name: string): boolean {
    return this.attributes.has(name);
  }

  setAttribute(name: string, value: unknown): void {
    this.attributes.set(name, String(value));
  }

  removeAttribute(name: string): void {
    this.attributes.delete(name);
  }

  appendChild(child: SvgElement): SvgElement {
    return this.insertBefore(child, null);
  }

  insertBefore(child: SvgElement, next: SvgElement | null): SvgElement {
    child.parentNode?.removeChild(child);
    child.parentNode = this;
    if (next) this.children.splice(this.children.indexOf(next), 0, child);
    else this.children.push(child);
    return child;
  }

  removeChild(child: SvgElement): void {
    this.children.splice(this.children.indexOf(child), 1);
    child.parentNode = null;
  }

  /** Styles are not kept, since editors of SVG ignore them. */
  get style(): Pick<CSSStyleDeclaration, 'setProperty' | 'removeProperty'> {
    return { setProperty() {}, removeProperty: () => '' };
  }
}

export interface SvgDocument {
  readonly documentElement: SvgElement;
  createElement(name: string): SvgElement;
  createElementNS(namespace: string, name: string): SvgElement;
}

export const SVG_DOCUMENT: SvgDocument = {
  documentElement: new SvgElement('svg'),
  createElement: (name) => new SvgElement(name),
  createElementNS: (_, name) => new SvgElement(name),
};
