// Simulates the data of a model in a user's file.
import { availableParallelism } from 'node:os';
import {
  createRandom,
  InputError,
  loadBackend,
  type Model,
  ModelError,
  type Point,
} from '../../../dsl/index.js';
import type { Backend, Random } from '../../../dsl/index.js';
import { pointValues } from '../../../dsl/model/model.js';
import { simulator } from '../../../dsl/model/simulate.js';
import { ofKind } from '../../../dsl/model/variable.js';
import { oneDraw, sample } from '../../../inference/index.js';
import { counted } from '../../../models/wording.js';
import type { Data } from '../../io/data-file.js';
import { parameterTable } from '../../io/simulated.js';
import { declareModel } from '../../model-file/declaration.js';
import type { Fields } from '../../model-file/fields.js';
import { initOfFile, planOfFile } from '../../model-file/sampling.js';
import { simulateData } from '../../model-file/simulated-data.js';
import { readModel } from '../job/model-inputs.js';
import { type Invocation, withLedger } from '../ledger.js';
import type { SimulateFlags } from './flags.js';

const DATA_FILE = 'data.json';

/** Without the checks of `data.fields`, which are only for what the model reads. */
const everyField = ({ names, fields }: Data): Fields =>
  Object.fromEntries(names.map((name) => [name, Object.getOwnPropertyDescriptor(fields, name)!.value]));

function fromPrior({ variables }: Model, given: Point, random: Random, backend: Backend): Point {
  const held = pointValues(variables, given);
  const unknowns = ofKind(variables, 'sampled', 'factor');
  const bare = unknowns.find(
    (each) => each.kind === 'sampled' && !each.distribution.hasGenerator && !Object.hasOwn(held, each.name),
  );
  if (bare) {
    throw new ModelError(
      `The prior of '${bare.name}' cannot be drawn from. Hold it with --given ${bare.name}=VALUES, use --from fit, or give it a proper prior.`,
    );
  }
  const run = simulator(unknowns, { held: Object.keys(held), backend });
  try {
    return run.draw(random, held);
  } finally {
    run.dispose();
  }
}

/** A field to a line. */
function dataText(fields: Fields): string {
  const finite = (key: string, value: unknown): unknown => {
    if (typeof value !== 'number' || Number.isFinite(value)) return value;
    throw new InputError(
      `A simulated value is ${value}. Narrow the priors, hold parameters with --given, or use --from fit.`,
    );
  };
  const lines = Object.entries({ simulated: true, ...fields }).map(
    ([name, value]) => `  ${JSON.stringify(name)}: ${JSON.stringify(value, finite)}`,
  );
  return `{\n${lines.join(',\n')}\n}\n`;
}

export async function fromModelFile(
  path: string,
  invocation: Omit<Invocation<SimulateFlags>, 'files'>,
  given: Point,
): Promise<void> {
  const { flags } = invocation;
  const { from = 'prior', seed, chains, warmup, draws, workers = availableParallelism() } = flags;
  if (from === 'fit' && flags.given) {
    throw new InputError(
      '--given cannot be mixed with a draw from the fit. Use --from prior, or leave it out.',
    );
  }
  await withLedger({ ...invocation, files: [DATA_FILE, 'true-parameters.csv'] }, async (ledger) => {
    const warn = (message: string): void => ledger.tell('warning', message);
    const backend = await loadBackend(flags.backend, { warn });
    const { file, data, model } = await readModel(ledger, path, flags);
    const observed = ofKind(model.variables, 'observed');
    if (observed.length === 0) {
      throw new ModelError(
        `${path} observes nothing, so it has no data to simulate. Write its likelihood with m.observe, not m.factor.`,
      );
    }
    for (const { name } of ofKind(model.variables, 'factor')) {
      warn(
        `The factor '${name}' has no generator, so any data that it reads stay as they were. Write it with m.observe to simulate them.`,
      );
    }
    if (from === 'prior' && [chains, warmup, draws].some((each) => each !== undefined)) {
      ledger.tell(
        'note',
        'A draw from the prior runs no chains, so it ignores --chains, --warmup and --draws.',
      );
    }

    const random = createRandom(seed, 'simulate');
    async function fromFit(): Promise<Point> {
      const record = ofKind(model.variables, 'sampled').map(({ name }) => name);
      const own = {
        plan: await planOfFile(file, model),
        init: initOfFile(file),
        journal: ledger.journal(),
        progress: ledger.startProgress(),
      };
      return oneDraw(
        await sample(model, { ...own, seed, chains, warmup, draws, workers, record, backend, warn }),
        record,
        random,
      );
    }
    async function simulate(): ReturnType<typeof simulateData> {
      const truth = from === 'fit' ? await fromFit() : fromPrior(model, given, random, backend);
      const declare = async (fields: Fields): Promise<Model> =>
        (await declareModel(file, { ...data, fields })).model;
      return simulateData(
        { model, fields: everyField(data), declare, backend, tell: ledger.tell },
        truth,
        random,
      );
    }
    const { fields, parameters } = await simulate().catch((error: unknown) =>
      Promise.reject(file.locate(error)),
    );

    ledger.writeText(DATA_FILE, [dataText(fields)]);
    ledger.write(parameterTable(parameters));
    const variables = observed.map(({ name }) => name);
    const sizes = observed.map(({ name, values }) => `${counted(values.length, 'value')} of ${name}`);
    ledger.finish(
      {
        simulated: true,
        model: path,
        variables,
        from,
        given,
        options: data.settings,
        sampler: { chains, warmup, draws },
      },
      [`Simulated from the ${from} of ${path}: ${sizes.join('; ')}`],
    );
  });
}
