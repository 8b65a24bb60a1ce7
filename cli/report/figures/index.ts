// Every figure, in the order of the page.
import type { Figure } from '../figure.js';
import { adequacy } from './adequacy.js';
import { analogues } from './analogues.js';
import { calibration } from './calibration.js';
import { compareModels } from './compare-models.js';
import { compareSamplers } from './compare-samplers.js';
import { components } from './components.js';
import { coverage } from './coverage.js';
import { history } from './history.js';
import { irmcmc } from './irmcmc.js';
import { likelihoods } from './likelihoods.js';
import { map } from './map.js';
import { members } from './members.js';
import { predicted } from './predicted.js';
import { reconstruction } from './reconstruction.js';
import { responses } from './responses.js';
import { significance } from './significance.js';
import { simulated } from './simulated.js';
import { stratigraphy } from './stratigraphy.js';
import { surfaces } from './surfaces.js';
import { traces } from './traces.js';
import { volatility } from './volatility.js';

export const FIGURES: Readonly<Record<string, Figure>> = {
  reconstruction,
  history,
  volatility,
  analogues,
  significance,
  stratigraphy,
  map,
  predicted,
  coverage,
  adequacy,
  irmcmc,
  compareModels,
  compareSamplers,
  calibration,
  simulated,
  components,
  members,
  responses,
  surfaces,
  likelihoods,
  traces,
};
