// The checks of one model with its plan.
import { InputError, type Model } from '../../dsl/index.js';
import { isContinuous } from '../../dsl/model/model.js';
import type { Environment } from '../../dsl/model/draw.js';
import { checkGradient } from '../../inference/checks/gradients.js';
import { type Spread, summarisePrior } from '../../inference/checks/prior.js';
import { type Plan, printPlan, type SampleOptions } from '../../inference/index.js';
import { checkPoints } from '../../inference/kernels/gibbs/check/points.js';
import { imposedBy } from '../../inference/plan/imposed.js';
import { checkPlan, stepLabel } from '../../inference/plan/step.js';
import { findStarts } from '../../inference/sample.js';
import { counted, listNames } from '../../models/wording.js';
import type { Report } from './report.js';

export interface Subject extends Pick<SampleOptions, 'init' | 'anneal' | 'warmup' | 'thin'> {
  readonly model: Model;
  /** None for a model that is not sampled. */
  readonly plan?: Plan;
  /** Its number among a calibration's models, from 1. */
  readonly stage: number;
}

const STARTS = 2;
const PRIOR_DRAWS = 200;
/** The steps that may follow a gradient. */
const WITH_GRADIENT = ['nuts', 'urnAtoms', 'interweave'];

function inspectGradients(
  { model, stage }: Subject,
  plan: Plan,
  starts: Environment[],
  report: Report,
): void {
  const names = model.variables.filter(isContinuous).map(({ name }) => name);
  const moved = names.filter((name) => !imposedBy(plan).includes(name));
  if (moved.length === 0) return report.section('Gradients: no continuous unknown is sampled.');
  const checks = moved.map((name) => checkGradient(model, name, checkPoints(model, starts)));
  const rows = checks.map(({ name, compared, error, fault }) =>
    compared === 0 && !fault ? [name, 0, NaN, 'untested'] : [name, compared, error, fault ? 'no' : 'yes'],
  );
  report.section('Gradients, against finite differences', ...report.addRows('gradients', stage, rows)());
  for (const { name, compared, fault } of checks) {
    const isUsed = plan.some(
      ({ kernel, variables }) => WITH_GRADIENT.includes(kernel) && variables.includes(name),
    );
    if (fault && isUsed) report.faults.push(`The gradient of '${name}' ${fault}.`);
    else if (fault)
      report.tell('warning', `The gradient of '${name}', which this plan does not use, ${fault}.`);
    else if (compared === 0) {
      report.tell(
        'warning',
        `The gradient of '${name}' was not tested, because the log density is extreme at every point tried. Give a start nearer the data as 'init'.`,
      );
    }
  }
}

/** Preparing a step checks that it suits its variables, and each of its conditionals against the joint density. */
function inspectSteps(model: Model, plan: Plan, starts: Environment[], report: Report): void {
  const lines = plan.flatMap((step) => {
    try {
      return step.prepare(model, starts).flatMap((move) => {
        if (move.kernel === 'gibbs-enumeration')
          return `${stepLabel(step)} weighs each value by that density itself`;
        return move.kernel === 'gibbs' ? `${stepLabel(move)} agrees` : [];
      });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      report.faults.push(error.message);
      return `${stepLabel(step)} is refused`;
    }
  });
  if (lines.length === 0) report.section('Conditionals: the plan has no Gibbs step.');
  else report.section('Conditionals, against the joint density', ...new Set(lines));
}

function inspectPrior({ model, stage }: Subject, seed: number, report: Report): void {
  const { draws, variables, leftOut, failures } = summarisePrior(model, seed, PRIOR_DRAWS);
  const cells = ({ mean, sd, q05, q50, q95 }: Spread): number[] => [mean, sd, q05, q50, q95];
  const rows = variables.flatMap(({ name, kind, simulated, observed }) => [
    [name, observed ? 'simulated' : kind, ...cells(simulated)],
    ...(observed ? [[name, 'observed', ...cells(observed)]] : []),
  ]);
  const lacking = `Left out, as factors or for want of a generator: ${listNames(leftOut, 10)}.`;
  report.section(
    `Prior, from ${counted(draws - failures.length, 'simulation')}, over all elements of each variable`,
    ...(rows.length > 0 ? report.addRows('prior', stage, rows)() : []),
    ...(leftOut.length > 0 ? [lacking] : []),
  );
  if (failures.length > 0)
    report.tell(
      'warning',
      `${failures.length} of ${draws} simulations from the prior failed. ${failures[0]}`,
    );
}

export function inspect(subject: Subject, seed: number, report: Report): void {
  const { model, plan, init, stage } = subject;
  report.section(stage > 1 ? `Model of stage ${stage}` : 'Model', model.toString());
  if (plan) {
    checkPlan(model, plan);
    report.section('Plan', printPlan(plan));
    const starts = findStarts(model, plan, STARTS, seed, init);
    inspectGradients(subject, plan, starts, report);
    inspectSteps(model, plan, starts, report);
  } else
    report.section('Plan: the calibration runs no chains, so it has no gradient or conditional to check.');
  inspectPrior(subject, seed, report);
}
