import { type Calibration, calibrationNames, loadCalibration } from '../../models/index.js';
import { describeOption } from '../../models/options.js';
import { print, type Terminal } from '../terminal.js';

function describeModel({ name, description, options, presets = {} }: Calibration): string[] {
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
  const calibrations = await Promise.all(
    (only === undefined ? calibrationNames : [only]).map(loadCalibration),
  );
  print(stdout, ...calibrations.flatMap((calibration) => ['', ...describeModel(calibration)]).slice(1));
}
