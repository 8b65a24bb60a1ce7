// Imports run one way: cli -> models -> inference -> dsl.
import { JOINED } from './scripts/joined.js';

const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

export default {
  forbidden: [
    forbid('no-cycles', {}, { circular: true }),
    forbid('dsl-is-lowest', { path: '^dsl/' }, { path: '^(inference/|models/|cli/|index\\.ts)' }),
    forbid('engines-know-no-model', { path: '^inference/' }, { path: '^(models/|cli/|index\\.ts)' }),
    forbid('library-knows-no-command', { path: '^(models/|index\\.ts)' }, { path: '^(cli/|index\\.ts)' }),
    forbid(
      'models-use-the-public-api',
      { path: '^models/' },
      { path: '^(dsl|inference)/', pathNot: '^(dsl|inference)/index\\.ts$' },
    ),
    forbid(
      'library-bundles-for-a-browser',
      { path: '^((dsl|inference|models)/|index\\.ts)', pathNot: '^inference/workers/' },
      { dependencyTypes: ['core'] },
    ),
    forbid(
      'package-stands-alone',
      { path: '^((dsl|inference|models|cli)/|index\\.ts)' },
      { path: '^(bench|examples|scripts|test)/' },
    ),
    forbid(
      'package-needs-no-development-tool',
      { path: '^((dsl|inference|models|cli)/|index\\.ts)' },
      {
        dependencyTypes: ['npm-dev', 'npm-no-pkg'],
        dependencyTypesNot: ['type-only', 'npm-peer'],
        pathNot: JOINED.map((name) => `node_modules/${name}/`),
      },
    ),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'node', 'default'] },
  },
};
