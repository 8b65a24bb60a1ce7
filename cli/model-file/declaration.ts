// The model that a file exports, applied to the data.
import { Expr } from '../../dsl/expression.js';
import { InputError, type Model } from '../../dsl/index.js';
import { isDeclaration } from '../../dsl/model/declare.js';
import type { Data } from '../io/data-file.js';
import { quoted } from '../io/text-table.js';
import type { ModelFile } from './load.js';

const FORM = 'export default model((m, data) => { ... })';

/** How a message reads when a missing field has caused it. */
const LOOKS_MISSING = /\b(undefined|NaN|null)\b|has no values|is not iterable|needs a list/;

const isModel = (value: unknown): value is Model => Array.isArray((value as Model | undefined)?.variables);

function exportedModel({ path, exports }: ModelFile): unknown {
  if (typeof exports.default === 'function' || isModel(exports.default)) return exports.default;
  const names = Object.keys(exports).filter((name) => isDeclaration(exports[name]) || isModel(exports[name]));
  if (names.length === 1) return exports[names[0]];
  throw new InputError(
    names.length === 0
      ? `${path} exports no model. Write: ${FORM}`
      : `${path} exports several models: ${names.join(', ')}. Choose one, as in: export default ${names[0]}`,
  );
}

function describeMissing(data: Data): string {
  const fields = data.missing().map(quoted).join(', ');
  if (data.file === undefined) return `The model reads ${fields} from its data, but there is no --data file.`;
  const present = data.names.map(quoted).join(', ') || 'no fields';
  return `The model reads ${fields}, which ${data.file} does not have. It has: ${present}.`;
}

/** Declares the model. Gives it with warnings, since a field that is missing or unused may be meant so. */
export async function declareModel(
  file: ModelFile,
  data: Data,
): Promise<{ model: Model; warnings: string[] }> {
  const exported = exportedModel(file);
  const model: unknown = await file
    .call(() => (typeof exported === 'function' ? exported(data.fields) : exported))
    .catch((error: InputError) => {
      const { message } = error.cause instanceof Error ? error.cause : error;
      if (data.missing().length === 0 || !LOOKS_MISSING.test(message)) throw error;
      const cure = 'Add what is missing, or correct the spelling.';
      throw new InputError(`${describeMissing(data)} ${cure}\n  ${error.message}`);
    });
  if (!isModel(model))
    throw new InputError(`${file.path}: its default export is not a model. Write: ${FORM}`);
  if (!model.variables.every(({ value }) => value instanceof Expr)) {
    throw new InputError(
      `${file.path} loads a second copy of Varve. Import from 'varve', and not by a path.`,
    );
  }
  const [idle] = data.idleSettings();
  if (idle !== undefined) {
    const read = data.read().map(quoted).join(', ') || 'nothing';
    throw new InputError(`--set ${idle}: the model does not read this field. It reads: ${read}.`);
  }
  const undefinedFields = `${describeMissing(data)} Unless the model has a default for that, add it.`;
  return { model, warnings: data.missing().length > 0 ? [undefinedFields] : [] };
}
