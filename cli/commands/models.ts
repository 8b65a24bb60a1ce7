import { type Calibration, calibrationNames } from '../../models/index.js';
import { historyOptions } from '../../models/history/options.js';
import { describeOption } from '../../models/options.js';
import { DESIGNS } from '../../models/simulation/designs.js';
import { volatilityOptions } from '../../models/volatility/volatility.js';
import { chooseCalibration } from '../model-file/calibration.js';
import { print, type Terminal } from '../terminal.js';
import { TIME_MODELS } from './time/flags.js';
import { timeOptionsOf } from './time/options.js';

/** Models that are commands of their own, and so are listed only when asked for. */
const COMMANDS = [historyOptions, volatilityOptions, ...DESIGNS];

function describeModel({ name, description, options, presets = {} }: Omit<Calibration, 'fit'>): string[] {
  const optionLines = Object.entries(options).flatMap(([key, schema]) => {
    const option = describeOption(schema);
    const fallback = option.default === undefined ? '' : ` (default: ${option.default})`;
    const meaning = option.description === '' ? [] : [`      ${option.description}`];
    return [`  --set ${key}=...  ${option.accepts}${fallback}`, ...meaning];
  });
  const presetLines = Object.entries(presets).map(([preset, values]) => {
    const settings = Object.entries(values).map(([key, value]) => `${key}=${value}`);
    return `  --preset ${preset}  ${settings.join(' ') || 'the defaults'}`;
  });
  return [`${name}: ${description}`, ...optionLines, ...presetLines];
}

export async function modelsCommand(only: string | undefined, { stdout }: Terminal): Promise<void> {
  if (only === 'time') return print(stdout, ...TIME_MODELS.map(timeOptionsOf).flatMap(describeModel));
  const command = COMMANDS.find(({ name }) => name === only);
  if (command) return print(stdout, ...describeModel(command));
  const calibrations = await Promise.all(
    (only === undefined ? calibrationNames : [only]).map(chooseCalibration),
  );
  print(stdout, ...calibrations.flatMap((calibration) => ['', ...describeModel(calibration)]).slice(1));
}
