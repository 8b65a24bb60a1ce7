// The methods paragraph: what the run did, in words that can start a paper's own.
import { basename } from 'node:path';
import { counted } from '../../../models/wording.js';
import { groupRows, type Run } from '../run.js';
import {
  calibrationWords,
  fieldsOf,
  inWords,
  listOf,
  schemeWords,
  settingWords,
  walkWords,
} from './models.js';
import { type Cite, type Paper, REFERENCES } from './references.js';

type Sentence = string | false | undefined;
type Account = (run: Run, cite: Cite) => Sentence[];

const calibration = ({ record }: Run, cite: Cite): string =>
  calibrationWords(record, cite, 'model' in record.inputs);

function settings(of: string, options: unknown): Sentence {
  const words = settingWords(options);
  return words !== '' && `The settings${of} were ${words}.`;
}

/** Those options that were left to the fit, and what it made of them. */
function choices({ record: { summary, options } }: Run): Sentence[] {
  return Object.entries(summary).map(([variable, figures]) => {
    const chosen = Object.entries(figures).filter(([name]) => options[name] === 'auto');
    return (
      chosen.length > 0 &&
      `For ${variable}, the fit chose ${settingWords(Object.fromEntries(chosen), false)}.`
    );
  });
}

function trainingSet(run: Run): string {
  const scored = run.table('performance')?.rows.map((row) => row.number('sites'));
  const rows = run.table('training-sites')?.rows ?? [];
  const fitted = [...groupRows(rows, 'proxy').values()].flatMap((own) =>
    [...groupRows(own, 'variable').values()].map(({ length }) => length),
  );
  const sizes = [...new Set(scored ?? fitted)].map(String);
  return sizes.length > 0 ? `${inWords(sizes)} modern sites` : 'a modern training set';
}

const reconstruct: Account = (run, cite) => {
  const { record } = run;
  const proxies = listOf(record.proxies);
  const time = fieldsOf(record.time);
  const test = run.table('significance')?.rows[0];
  const cores = groupRows(run.table('reconstruction')?.rows ?? [], 'core').size;
  const method =
    proxies.length > 1
      ? inWords(proxies.map((proxy) => `${calibrationWords(proxy, cite)} for ${proxy.name}`))
      : calibration(run, cite);
  const dated = 'chronologies' in record.inputs ? 'an ensemble of chronologies' : 'fixed ages';
  return [
    `We reconstructed ${inWords(record.variables)}${cores > 1 ? ` in ${cores} cores` : ''} by ${method}, calibrated on ${trainingSet(run)}.`,
    ...(proxies.length > 1
      ? proxies.map((proxy) => settings(` for ${proxy.name}`, proxy.options))
      : [settings('', record.options), ...choices(run)]),
    'calibration' in record.inputs && 'The calibration was fitted beforehand, to the training set alone.',
    record.time !== undefined &&
      `The samples were linked through ${dated} by ${walkWords(time.model, cite)}.`,
    settings(' of the walk', time.options),
    'Estimates are means, and intervals run from the 2.5% to the 97.5% quantile.',
    record.cycles !== undefined &&
      `Each sample's own error was estimated from ${record.cycles} bootstrap cycles${cite('birks')}.`,
    run.table('analogue-quality') &&
      `A sample's closest modern analogue by squared chord distance${cite('overpeck')} was rated good within the 5th percentile of the distances among training sites, fair within the 10th, and otherwise poor.`,
    test &&
      `The share of the fossil assemblages' variance that the reconstruction explains was tested against reconstructions of ${test.text('replicates')} random variables.`,
  ];
};

const validate: Account = (run, cite) => [
  `We calibrated ${inWords(run.record.variables)} on ${trainingSet(run)} by ${calibration(run, cite)}, and assessed the predictions by ${schemeWords(run.record, cite)}.`,
  settings('', run.record.options),
  ...choices(run),
  'Bias is observed minus predicted, and coverage is the share of observed values inside their 95% intervals.',
  run.table('adequacy') && `Adequacy was tested on the cross-validation posteriors${cite('mukhopadhyay')}.`,
];

const compareModels: Account = (run, cite) => {
  const models = listOf(run.record.models);
  const methods = inWords([...new Set(models.map((model) => calibrationWords(model, cite)))]);
  return [
    `We compared ${methods} as calibrations of ${inWords(run.record.variables)} on ${trainingSet(run)}, by ${schemeWords(run.record, cite)} on the same folds.`,
    ...models.map(({ label, options }) => settings(` of ${label}`, options)),
    "Differences in score have jackknife standard errors, and their p values were adjusted by Holm's method.",
  ];
};

const compareSamplers: Account = ({ record }, cite) => {
  const { plans, seconds, chains } = fieldsOf(record.comparison);
  const names = listOf(plans).map(({ name }) => String(name));
  const tmcmc = /tmcmc/.test(JSON.stringify(plans))
    ? ` TMCMC is transformation-based MCMC${cite('dutta')}.`
    : '';
  return [
    `We compared the plans ${inWords(names)} on ${record.model}, each run having ${counted(Number(chains), 'chain')} and a budget of ${seconds} CPU seconds.${tmcmc}`,
    settings('', record.options),
    `Efficiency is the effective sample size${cite('vehtari')} per CPU second.`,
  ];
};

const copy = ({ record }: Run): string => ('model' in record.inputs ? 'a custom version of ' : '');

const history: Account = (run, cite) => [
  `We joined the layers' marginal posteriors of ${inWords(run.record.variables)} into a climate history, by ${copy(run)}the modular method of Bclim${cite('parnell')} with ${walkWords(run.record.options.walk, () => '')}, on ${'chronologies' in run.record.inputs ? 'an ensemble of chronologies' : 'fixed ages'}.`,
  settings('', run.record.options),
];

const volatility: Account = (run, cite) => [
  `We estimated the volatility of ${inWords(run.record.variables)} by ${copy(run)}${walkWords('nig', cite)}.`,
  settings('', run.record.options),
];

const sample: Account = ({ record }, cite) => {
  const steps = listOf(record.plan).map(
    ({ kernel, variables }) =>
      `${kernel}${/tmcmc/.test(String(kernel)) ? cite('dutta') : kernel === 'nuts' ? cite('hoffman') : ''} for ${[variables].flat().join(', ')}`,
  );
  return [
    `We drew from the posterior of the model in ${basename(record.model ?? '')}${steps.length > 0 ? `, with the kernel ${steps.join('; ')}` : ''}.`,
    settings('', record.options),
  ];
};

const simulate: Account = (run, cite) => {
  const { design, options, model, variables } = run.record;
  const source = (): string =>
    run.record.from === undefined || 'taxa' in run.record.inputs
      ? calibration(run, cite)
      : `the model in ${model}`;
  return [
    design === undefined
      ? `We simulated data for ${inWords(variables)} from ${source()}.`
      : `We simulated data by the design ${design}${cite(design === 'holden' ? 'holden' : 'terBraak')}.`,
    settings('', options),
  ];
};

const check: Account = (run, cite) => [
  `We checked the model${run.record.model ? ` ${basename(run.record.model)}` : ''} for faults${run.table('ranks') ? `, and its sampler by simulation-based calibration${cite('talts')}` : ''}.`,
];

const calibrate: Account = (run, cite) => [
  `We calibrated ${inWords(run.record.variables)} by ${calibration(run, cite)}, on ${trainingSet(run)}.`,
  settings('', run.record.options),
  ...choices(run),
];

const ACCOUNTS: Readonly<Record<string, Account>> = {
  ...{ reconstruct, calibrate, validate, history, volatility, sample, simulate, check },
  'compare models': compareModels,
  'compare samplers': compareSamplers,
};

const chains: Account = (run, cite) => {
  const { variables, sampler } = run.record;
  const tables = new Set([undefined, ...variables].map((variable) => run.table('summary', variable)));
  const rows = [...tables].flatMap((table) => table?.rows ?? []);
  if (rows.length === 0 || run.command === 'compare samplers') return [];
  const { chains, warmup, draws, thin } = sampler;
  const given = settingWords(JSON.parse(JSON.stringify({ chains, warmup, draws, thin })));
  const column = (name: string): number[] =>
    rows.map((row) => row.number(name)).filter((x) => !Number.isNaN(x));
  const rhat = column('rhat').reduce((a, b) => Math.max(a, b), 0);
  const ess = column('ess_bulk').reduce((a, b) => Math.min(a, b), Infinity);
  return [
    `MCMC ran with ${given === '' ? "the model's default number and length of chains" : given}.`,
    rhat > 0 &&
      ess < Infinity &&
      `The largest R-hat was ${rhat.toFixed(3)} and the smallest bulk effective sample size ${Math.floor(ess)}${cite('vehtari')}.`,
  ];
};

export function methods(run: Run): { paragraph: string; references: string[] } {
  const cited = new Set<Paper>();
  const cite: Cite = (...papers) => {
    for (const paper of papers) cited.add(paper);
    return papers.length > 0 ? ` (${papers.map((paper) => REFERENCES[paper].short).join('; ')})` : '';
  };
  const { version, backend, seed } = run.record;
  const sentences = [
    ...(Object.hasOwn(ACCOUNTS, run.command) ? ACCOUNTS[run.command](run, cite) : []),
    ...chains(run, cite),
    `The work was done in Varve ${version}, with its ${backend} back end and seed ${seed}.`,
  ];
  return {
    paragraph: sentences.filter(Boolean).join(' '),
    references: [...cited].sort().map((paper) => REFERENCES[paper].full),
  };
}
