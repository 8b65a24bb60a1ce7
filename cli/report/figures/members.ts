// The members of an ensemble.
import type { Figure } from '../figure.js';
import { scorePanel } from './compare-models.js';

export const members: Figure = (run) =>
  run.record.variables.flatMap((variable) => {
    const table = run.table('members', variable);
    if (!table?.columns.includes('weight')) return [];
    return {
      name: `members-${variable}`,
      title: `Members of the ensemble for ${variable}`,
      caption: "Each member's weight in the fit to all sites, and its own cross-validated error.",
      columns: 2,
      panels: [
        { heading: 'Weight', ...scorePanel(table.rows, 'member', 'weight', 'Share of the ensemble') },
        { heading: 'Error', ...scorePanel(table.rows, 'member', 'rmsep', 'RMSEP') },
      ],
    };
  });
