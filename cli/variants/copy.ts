// A built-in model as one file that imports only from the package, made from the built-in's own source.
import { ts } from 'ts-morph';
import { MODEL_COMMANDS } from '../model-file/command-model.js';
import { type Binding, declaresModel, gather, type Gathered, registered } from './gather.js';
import { builtInLibrary, declaredBy, descendants, type Library } from './modules.js';
import { chooseNames } from './names.js';
import { orderSections } from './order.js';

export interface Copy {
  readonly text: string;
  /** The statements that declare the model and its priors, and then the calibration. Lines count from 1. */
  readonly landmarks: readonly { readonly name: string; readonly line: number }[];
}

type Names = ReadonlyMap<Binding, string>;
type Edit = readonly [start: number, end: number, text: string];

const WIDTH = 110;

/** The comment with which a module opens. */
const headingOf = ({ text }: ts.SourceFile): string => /^(\/\/.*\n)*/.exec(text)![0];

/** After the comment that ends a statement's last line. */
const endOf = (statement: ts.Statement): number =>
  ts.getTrailingCommentRanges(statement.getSourceFile().text, statement.end)?.at(-1)?.end ?? statement.end;

function renaming(identifier: ts.Identifier, name: string): Edit {
  const { parent, text } = identifier;
  const isShort =
    ts.isShorthandPropertyAssignment(parent) ||
    (ts.isBindingElement(parent) &&
      ts.isObjectBindingPattern(parent.parent) &&
      parent.name === identifier &&
      !parent.propertyName &&
      !parent.dotDotDotToken);
  return [identifier.getStart(), identifier.end, isShort && name !== text ? `${text}: ${name}` : name];
}

/** A statement with the comments and blank lines before it, under the copy's names and without `export`. */
function textOf(statement: ts.Statement, gathered: Gathered, names: Names, more: Edit[] = []): string {
  const source = statement.getSourceFile();
  const before = source.statements[source.statements.indexOf(statement) - 1];
  const edits = gathered.namesIn
    .get(statement)!
    .map((identifier) => renaming(identifier, names.get(gathered.bindingOf.get(identifier)!)!));
  const start = statement.getStart();
  if (source.text.startsWith('export ', start)) edits.push([start, start + 'export '.length, '']);
  let [text, at] = ['', before ? endOf(before) : headingOf(source).length];
  for (const [from, to, replacement] of [...edits, ...more].sort(([a], [b]) => a - b)) {
    text += source.text.slice(at, from) + replacement;
    at = to;
  }
  return text + source.text.slice(at, endOf(statement));
}

function isType(use: ts.Identifier): boolean {
  const { parent } = use;
  if (ts.isTypeReferenceNode(parent) || ts.isQualifiedName(parent) || ts.isTypeQueryNode(parent)) return true;
  return ts.isHeritageClause(parent.parent) && ts.isInterfaceDeclaration(parent.parent.parent);
}

function importOf({ bindings }: Gathered, names: Names): string {
  const items = bindings
    .filter(({ statements }) => statements.length === 0)
    .sort((a, b) => a.name.localeCompare(b.name, 'en'))
    .map((binding) => {
      const alias = names.get(binding) === binding.name ? '' : ` as ${names.get(binding)}`;
      return `${binding.uses.every(isType) ? 'type ' : ''}${binding.name}${alias},`;
    });
  return `import {\n${wrapped(items, '  ')}\n} from 'varve';`;
}

function wrapped(words: readonly string[], indent: string): string {
  const lines: string[] = [];
  for (const word of words) {
    if (lines.length > 0 && lines.at(-1)!.length + word.length < WIDTH) lines[lines.length - 1] += ` ${word}`;
    else lines.push(indent + word);
  }
  return lines.join('\n');
}

const rule = (title: string): string => `// --- ${title} `.padEnd(WIDTH, '-');

function calibrationOf(gathered: Gathered, names: Names, from: string, name: string): string {
  const [statement] = gathered.root.statements;
  const label = descendants(statement)
    .filter(ts.isPropertyAssignment)
    .find(
      (each) => each.name.getText() === 'name' && each.initializer.getText() === `'${from}'`,
    )?.initializer;
  const text = textOf(statement, gathered, names, label && [[label.getStart(), label.end, `'${name}'`]]);
  const own = names.get(gathered.root);
  return `${text.trim()}\n\nexport default ${label ? own : `{ ...${own}, name: '${name}' }`};`;
}

/** A command's function is named after it, and takes its options from the same name with `Options` after it. */
function commandOf(gathered: Gathered, names: Names, from: string, name: string): string {
  const options = names.get(gathered.bindings.find((each) => each.name === `${from}Options`)!);
  const fields = `...${options}, name: '${name}', command: '${from}', run: ${names.get(gathered.root)}`;
  return `${textOf(gathered.root.statements[0], gathered, names).trim()}\n\nexport default { ${fields} };`;
}

/** `name` must need no escape inside quotes. */
export function copyOf(from: string, name: string, library: Library = builtInLibrary()): Copy {
  const isCommand = MODEL_COMMANDS.some((command) => command === from);
  const start = isCommand ? { module: `/models/${from}/${from}.ts`, name: from } : registered(library, from);
  const gathered = gather(library, start);
  const names = chooseNames(gathered);
  const sections = orderSections(gathered);
  const nameOf = (statement: ts.Statement): string =>
    names.get(gathered.bindingOf.get(declaredBy(statement)[0])!)!;
  const [root] = gathered.root.statements;
  const declarations = [...new Set(sections.flat().filter(declaresModel).map(nameOf))];
  const where =
    declarations.length > 0 ? `The model and its priors are declared in ${declarations.join(', ')}. ` : '';
  const last = isCommand ? 'The function that runs it' : 'The calibration, with its options and its fit,';
  const guide = `${where}${last} is ${nameOf(root)} at the end.`;

  const parts = sections.map((statements) => {
    const source = statements[0].getSourceFile();
    const body = statements.map((statement) => textOf(statement, gathered, names)).join('');
    return `${rule(source.fileName.replace('/models/', ''))}\n${headingOf(source)}\n${body.trim()}`;
  });
  const isAlone = !sections.some(([first]) => first.getSourceFile() === root.getSourceFile());
  const text = `${[
    `// ${name}: a copy of Varve's model ${from}, to edit.\n${wrapped(guide.split(' '), '// ')}\n${importOf(gathered, names)}`,
    ...parts,
    `${rule(isCommand ? 'the command' : 'the calibration')}\n${isAlone ? headingOf(root.getSourceFile()) : ''}\n${(isCommand ? commandOf : calibrationOf)(gathered, names, from, name)}`,
  ].join('\n\n')}\n`;

  const lines = text.split('\n');
  const landmarks = [...declarations, nameOf(root)].map((each) => {
    const declaring = new RegExp(`^(const|(async )?function) ${each}\\b`);
    return { name: each, line: lines.findIndex((line) => declaring.test(line)) + 1 };
  });
  return { text, landmarks };
}
