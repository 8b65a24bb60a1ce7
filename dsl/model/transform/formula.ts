// Formulas in text. mathjs only parses them: the tree is turned into the graph here, and nothing is evaluated.
import type { ConstantNode, FunctionNode, MathNode, OperatorNode, ParenthesisNode, SymbolNode } from 'mathjs';
import { ModelError } from '../../errors.js';
import { type Expr, expr } from '../../expression.js';
import { logistic, logit, softplus } from '../../functions.js';
import { scalarValue } from '../../graph/node.js';
import type { Formula, Names } from './changes.js';

type Build = (names: Names) => Expr;
type Operation = (...operands: Expr[]) => Expr;

/** A square is a product, as in a model that is written out, and so gives the same numbers. */
const power: Operation = (a, b) => (scalarValue(b.node) === 2 ? a.square() : a.pow(b));

const OPERATORS = new Map<string, Operation>([
  ['add', (a, b) => a.add(b)],
  ['subtract', (a, b) => a.sub(b)],
  ['multiply', (a, b) => a.mul(b)],
  ['divide', (a, b) => a.div(b)],
  ['pow', power],
  ['unaryMinus', (a) => a.neg()],
  ['unaryPlus', (a) => a],
]);

const FUNCTIONS = new Map<string, Operation>([
  ['abs', (a) => a.abs()],
  ['exp', (a) => a.exp()],
  ['expm1', (a) => a.expm1()],
  ['lgamma', (a) => a.lgamma()],
  ['log', (a) => a.log()],
  ['log1p', (a) => a.log1p()],
  ['logistic', logistic],
  ['logit', logit],
  ['max', (a, b) => a.maximum(b)],
  ['min', (a, b) => a.minimum(b)],
  ['pow', power],
  ['softplus', softplus],
  ['sqrt', (a) => a.sqrt()],
  ['tanh', (a) => logistic(a.mul(2)).mul(2).sub(1)],
]);

const REFUSED: Readonly<Record<string, string>> = {
  AssignmentNode: 'an assignment',
  FunctionAssignmentNode: 'an assignment',
  AccessorNode: 'an accessor',
  ArrayNode: 'a list',
  BlockNode: 'several statements',
  ConditionalNode: 'a condition',
  ObjectNode: 'an object',
  RangeNode: 'a range',
  RelationalNode: 'a comparison',
};

/** Far more than any response needs, and little enough for the parser's recursion. */
const MOST_CHARACTERS = 2000;
const MOST_BRACKETS = 100;

const ALLOWED = `Use only numbers, the model's names, + - * / ^, brackets and the functions ${[...FUNCTIONS.keys()].join(', ')}.`;

function translate(node: MathNode, refuse: (what: string, cure?: string) => never): Build {
  function applied(operation: Operation, operands: readonly MathNode[]): Build {
    const parts = operands.map((each) => translate(each, refuse));
    return (names) => operation(...parts.map((part) => part(names)));
  }
  switch (node.type) {
    case 'ParenthesisNode':
      return translate((node as ParenthesisNode).content, refuse);
    case 'ConstantNode': {
      const value: unknown = (node as ConstantNode).value;
      if (typeof value === 'number' && Number.isFinite(value)) return () => expr(value);
      return refuse(
        typeof value === 'string' ? 'a string' : `${String(value)}, which is not a finite number`,
      );
    }
    case 'SymbolNode': {
      const { name } = node as SymbolNode;
      return (names) => (name === 'pi' && !(name in names) ? expr(Math.PI) : names[name]);
    }
    case 'OperatorNode': {
      const { fn, op, args, implicit } = node as OperatorNode;
      if (implicit) refuse('a product without its sign', 'Write * between the factors.');
      return applied(OPERATORS.get(fn) ?? refuse(`the operator ${op}`), args);
    }
    case 'FunctionNode': {
      const { fn, args } = node as FunctionNode;
      if (fn.type !== 'SymbolNode') refuse('an accessor');
      const operation =
        FUNCTIONS.get(fn.name) ?? refuse(`a call to '${fn.name}', which is not a known function`);
      if (args.length === operation.length) return applied(operation, args);
      return refuse(`${fn.name} with ${args.length} in its brackets`, `Give it ${operation.length}.`);
    }
    default:
      return refuse(REFUSED[node.type] ?? 'something other than arithmetic');
  }
}

/** A formula such as `peak / (1 + (x - optimum)^2)`, for `replace`. Its names are looked up when it is used. */
export async function parseFormula(text: string): Promise<Formula> {
  if (typeof text !== 'string' || text.trim() === '')
    throw new ModelError(`The formula is empty. ${ALLOWED}`);
  if (text.length > MOST_CHARACTERS || text.split('(').length > MOST_BRACKETS) {
    throw new ModelError('The formula is too long. Write it as a function in a model file.');
  }
  function refuse(what: string, cure = ALLOWED): never {
    throw new ModelError(`The formula '${text}' holds ${what}. ${cure}`);
  }
  // The parser would read these as a percentage and a comment, and leave no trace of them in the tree.
  const [sign] = /[%#]/.exec(text) ?? [];
  if (sign) refuse(`the sign ${sign}`);
  const { parse } = await import('mathjs/number');
  let tree: MathNode;
  try {
    tree = parse(text.replace(/\s/g, ' '));
  } catch (cause) {
    throw new ModelError(`Cannot read the formula '${text}': ${(cause as Error).message}. ${ALLOWED}`, {
      cause,
    });
  }
  return translate(tree, refuse);
}
