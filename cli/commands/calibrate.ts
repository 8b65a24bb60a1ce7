// `varve calibrate`: fits a model, and stores the fit in one file.
import { join } from 'node:path';
import { inTurn } from '../../inference/index.js';
import { groupsOf } from '../../models/joint-run.js';
import { storableOptions, storeFit, toFile } from '../../models/stored/calibrate.js';
import type { Stored } from '../../models/stored/format.js';
import type { CalibrationFlags } from '../flags.js';
import { toPlaces } from '../io/places.js';
import { modelFiles, namesFile } from '../model-file/calibration.js';
import { shellWord } from '../shell.js';
import type { Terminal } from '../terminal.js';
import { packageVersion } from '../version.js';
import { CALIBRATION_FILE } from './calibrate-flags.js';
import { runJob } from './job/job.js';
import { placeTables, sitesOf } from './job/place-table.js';
import { summaryLines } from './job/results.js';

export const calibrateCommand = (
  flags: CalibrationFlags,
  args: readonly string[],
  terminal: Terminal,
): Promise<void> =>
  runJob({ flags, args, terminal, files: [CALIBRATION_FILE], jointly: true }, async (job) => {
    const { calibration, trainingSets } = job;
    const settings = job.settingsFor();
    storableOptions(calibration, settings);
    // A model that needs the places refuses bad ones before its long work. For any other they cost only the map.
    if (calibration.usesAges) toPlaces(job.env, sitesOf(job));
    const tables = placeTables(job);
    const places = tables.flatMap(({ rows }) =>
      Array.from(rows, ([, site, lat, lon]) => ({ site, lat, lon }) as Stored['places'][number]),
    );

    const fits = await inTurn(groupsOf(calibration, trainingSets), (sets) =>
      storeFit(calibration, sets, job.settingsFor(calibration.fitJointly ? undefined : sets[0].variable)),
    );
    const model = {
      name: calibration.name,
      builtIn: !namesFile(flags.model),
      files: modelFiles(calibration),
    };
    const origin = { version: packageVersion(), model, places };

    const members = flags.set?.findLast(([key]) => key === 'members' && model.files.length > 0);
    const onward = [
      ...['--calibration', join(flags.out, CALIBRATION_FILE)],
      ...(model.builtIn ? [] : ['--model', flags.model]),
      ...(members ? ['--set', members.join('=')] : []),
    ];
    const described = fits.map(({ variables, summary }) => ({ variable: variables.join(', '), summary }));
    return {
      results: fits.flatMap(({ variables, summary }) => variables.map((variable) => ({ variable, summary }))),
      tables,
      files: { [CALIBRATION_FILE]: await toFile(calibration, trainingSets, settings, fits, origin) },
      lines: [
        ...summaryLines(calibration.name, described),
        `To apply it: varve reconstruct ${onward.map(shellWord).join(' ')} --core FILE --out FOLDER`,
      ],
    };
  });
