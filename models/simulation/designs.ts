import { createRandom, InputError } from '../../dsl/index.js';
import { resolveOptions } from '../options.js';
import { createContext, recorder, type RunSettings } from '../run.js';
import { drawSets, type Simulation } from './community.js';
import type { Design } from './design.js';
import { holden } from './holden.js';
import { checkLayout, type Layout } from './layout.js';
import { seriesOne, seriesThree, seriesTwo } from './ter-braak.js';

export const DESIGNS: readonly Design[] = [holden, seriesOne, seriesTwo, seriesThree];

export interface DesignSettings
  extends Layout, Pick<RunSettings, 'preset' | 'options' | 'seed' | 'backend' | 'warn'> {
  /** What the gradient is called. Default: x. */
  readonly variable?: string;
}

export function findDesign(name: string): Design {
  const found = DESIGNS.find((each) => each.name === name);
  if (found) return found;
  const names = DESIGNS.map((each) => each.name).join(', ');
  throw new InputError(`There is no design '${name}'. Choose one of: ${names}.`);
}

/** Artificial data by a published recipe. The taxa depend on the seed and the options, and not on the layout. */
export async function simulateDesign(name: string, settings: DesignSettings = {}): Promise<Simulation> {
  const design = findDesign(name);
  const options = resolveOptions(design, settings);
  const { variable = 'x', sites = design.sites, test = design.test, core } = settings;
  checkLayout({ sites, test, core }, [variable]);
  const warnings: string[] = [];
  const context = await createContext({
    ...settings,
    warn: recorder(warnings, settings.warn ?? console.warn),
  });
  const community = design.community(
    options,
    createRandom(context.seed, 'simulate', 'taxa'),
    context.backend,
  );
  const [sets] = drawSets(
    community,
    { [variable]: design.gradient },
    [variable],
    { sites, test, core },
    context,
  );
  return { ...sets, options, warnings, notes: [] };
}
