import { existsSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { cores, simulateLakes } from '../models/spatiotemporal/lakes.js';
import { workClock } from '../work-clock.js';
import { varve, workspace } from './harness.js';

const MODEL = `import { gibbs, model, Normal } from 'varve';
export default model((m, data: { y: number }) => {
  m.observe('y', Normal(m.sample('mu', Normal(0, 1)), 1), data.y);
});
export const plan = [gibbs('mu')];
`;

const LEVEL = `import { calibration, gibbs, metropolis, model, Normal, runChains, z } from 'varve';
export default calibration({
  name: 'level',
  description: 'One mean for all sites',
  options: { walk: z.boolean().default(false).describe('sample by a random walk') },
  runsChains: true,
  async fit({ environment }, { walk }, context) {
    const level = model((m) => {
      m.observe('x', Normal(m.sample('mu', Normal(0, 10)), 1), environment, [m.axis('site', environment.length)]);
    })();
    await runChains(level, context, [walk ? metropolis('mu') : gibbs('mu')]);
    return { reconstruct: ({ samples }) => ({ posteriors: samples.map(() => undefined) }) };
  },
});
`;

const csv = (...rows) => rows.map((row) => `${row}\n`).join('');
const counts = ({ samples, taxa, rows }) =>
  csv(['sample', ...taxa], ...rows.map((row, i) => [samples[i], ...row]));
const [lakes, core] = [simulateLakes(8), cores[1]];
const FILES = {
  taxa: counts(lakes),
  env: csv('sample,T', ...lakes.samples.map((sample, i) => [sample, lakes.environment[i]])),
  core: counts(core),
  ages: csv('sample,age', ...core.samples.map((sample, i) => [sample, core.ages[i]])),
};
const samplers = (...names) => names.flatMap((name) => ['--sampler', name]);

function bench() {
  workClock();
  const space = workspace(FILES);
  const { path, table } = space;
  writeFileSync(path('model.ts'), MODEL);
  writeFileSync(path('level.ts'), LEVEL);
  const files = (...names) => names.flatMap((name) => [`--${name}`, path(`${name}.csv`)]);
  const short = ['--out', path('out'), '--seconds', '1', '--seeds', '1', '--chains', '2'];
  const run = (...flags) => varve('compare', 'samplers', ...short, ...flags);
  return {
    ...space,
    run,
    files,
    onFile: (...flags) => run(path('model.ts'), '--set', 'y=2', ...flags),
    onModel: (name, ...flags) => run('--model', name, ...files('taxa', 'env'), '--variable', 'T', ...flags),
    /** Flags that make every plan too short to cost anything. */
    briefly(...names) {
      space.save({
        lengths: csv('plan,chains,warmup,draws,thin', ...names.map((name) => `${name},2,5,10,1`)),
      });
      return [...samplers(...names), ...files('lengths')];
    },
    distinct: (name, column) => [...new Set(table(name).map((row) => row[column].split('[')[0]))],
    steps: (plan) => table('steps').flatMap((row) => (row.plan === plan ? row.step : [])),
    record: () => JSON.parse(space.text('run.json')),
  };
}

async function succeeds(running) {
  const result = await running;
  expect(result.code, result.stderr).toBe(0);
  return result;
}

describe('a model file', () => {
  const [WALK, CRAWL] = ['metropolis(mu, scale=1.7)', 'metropolis(mu, scale=0.002)'];

  it('ranks the plans that converge, and repeats a comparison from its lengths', async () => {
    const { onFile, table, text, steps, record, path, save } = bench();
    const flags = [...samplers(CRAWL, WALK, 'default', 'nuts(nu)'), '--seeds', '2'];
    const { stdout } = await succeeds(onFile(...flags));
    expect(table('plans').map(({ plan, status, rank }) => [plan, status, rank])).toEqual([
      [CRAWL, 'not converged', ''],
      [WALK, 'converged', '2'],
      ['default', 'converged', '1'],
      ['nuts(nu)', 'not run', ''],
    ]);
    expect(stdout.split('\n')[2]).toMatch(/^1 +default/);
    expect(stdout).toContain(`${CRAWL} has not converged, so it has no rank`);
    expect(stdout).toContain(`${WALK} and default agree`);
    expect(table('agreement').map(({ agree }) => agree)).toEqual(['', '', 'yes']);
    expect(steps('default')).toEqual(['gibbs(mu)', 'gibbs(mu)']);
    for (const { cpu_seconds } of table('runs')) expect(Math.abs(cpu_seconds - 1)).toBeLessThan(0.2);
    for (const { mean, mcse_mean } of table('summary').filter(({ plan }) => plan !== CRAWL))
      expect(Math.abs(mean - 1)).toBeLessThan(4.5 * mcse_mean);
    expect(record()).toMatchObject({
      options: { y: 2 },
      comparison: { of: 'samplers', seconds: 1, chains: 2 },
    });

    const summary = text('summary.csv');
    save({ lengths: text('plans.csv') });
    await succeeds(onFile(...flags, '--seconds', '50', '--lengths', path('lengths.csv'), '--force'));
    expect(text('summary.csv')).toBe(summary);
  });

  it('has four plans by default', async () => {
    const { onFile, distinct } = bench();
    await succeeds(onFile('--seconds', '0.1'));
    expect(distinct('plans', 'plan')).toEqual(['default', 'nuts', 'metropolis', 'tmcmc']);
  });
});

describe('a calibration', () => {
  it("may be the user's, with an option that chooses its plan", async () => {
    const { onModel, path, steps, table, record } = bench();
    await succeeds(onModel(path('level.ts'), ...samplers('default', 'walk=true')));
    expect([steps('default'), steps('walk=true')]).toEqual([['gibbs(mu)'], ['metropolis(mu)']]);
    expect(table('agreement')).toMatchObject([{ agree: 'yes' }]);
    const exact = lakes.environment.reduce((sum, x) => sum + x) / 8.01;
    for (const { mean, mcse_mean } of table('summary'))
      expect(Math.abs(mean - exact)).toBeLessThan(4.5 * mcse_mean);
    expect(record().inputs.model.path).toBe(path('level.ts'));
  });

  it.runIf(process.env.VARVE_LONG)('holds the core only with feedback', async () => {
    const { onModel, briefly, files, distinct } = bench();
    await succeeds(onModel('bummer', '--set', 'feedback=joint', ...briefly('default'), ...files('core')));
    expect(distinct('summary', 'parameter')).toEqual(['alpha', 'beta', 'gamma', 'x']);
    await succeeds(onModel('bummer', '--set', 'feedback=joint', ...briefly('tmcmc'), '--force'));
    expect(distinct('summary', 'parameter')).toEqual(['alpha', 'beta', 'gamma']);
  });

  it('is compared on what it diagnoses, though its plans have different unknowns', async () => {
    const { onModel, briefly, distinct, steps } = bench();
    await succeeds(onModel('zim-dp', ...briefly('default', 'plan=paper')));
    expect(distinct('summary', 'parameter')).toEqual(['response', 'components']);
    expect(steps('default')).toContain('metropolis(effort)');
    expect(steps('plan=paper')).toContain('gibbs-enumeration(z)');
  });

  it.runIf(process.env.VARVE_LONG)('says when the plans differ only at a later stage', async () => {
    const { onModel, briefly, files } = bench();
    const { stderr } = await succeeds(
      onModel('spatiotemporal', ...files('core', 'ages'), ...briefly('default', 'plan=paper')),
    );
    expect(stderr).toContain('samples 2 models in turn');
    expect(stderr).toContain('have the same steps at stage 1');
  });

  it.runIf(process.env.VARVE_LONG)('keeps its cut under any sampler at a later stage', async () => {
    const { onModel, briefly, files, distinct, steps } = bench();
    const plans = ['default', 'plan=paper', 'metropolis'];
    await succeeds(onModel('spatiotemporal', ...files('core', 'ages'), ...briefly(...plans), '--stage', '2'));
    for (const plan of plans) expect(steps(plan)[0]).toBe('cut(alpha, beta, gamma)');
    expect(distinct('summary', 'parameter')).toEqual(['x', 'kappa']);
  });
});

it.each([
  ['no model', ({ run }) => run(), 'still needs --model, --taxa, --env, --variable'],
  ['two models', ({ onFile }) => onFile('--model', 'bummer'), 'not both'],
  ['no chains', ({ onModel }) => onModel('wa'), 'wa runs no chains'],
  ['no budget', ({ onFile }) => onFile('--seconds', '0'), 'Give a number above 0'],
  ['an unknown sampler', ({ onFile }) => onFile(...samplers('hmc')), 'may also be default'],
  ['a plan twice', ({ onFile }) => onFile(...samplers('nuts', 'nuts')), 'raise --seeds'],
  [
    'an option of a file',
    ({ onFile }) => onFile(...samplers('plan=paper')),
    'sets an option of a calibration',
  ],
  ['an unknown option', ({ onModel }) => onModel('bummer', ...samplers('plan=paper')), "'plan'"],
  ['no such stage', ({ onModel, path }) => onModel(path('level.ts'), '--stage', '2'), 'There is no stage 2'],
  ['no core', ({ onModel }) => onModel('spatiotemporal'), 'There is no core'],
  [
    'a missing length',
    ({ onFile, briefly }) => onFile(...briefly('nuts'), ...samplers('tmcmc')),
    'has no row',
  ],
  [
    'other chains',
    ({ onFile, briefly }) => onFile(...briefly('nuts'), '--chains', '3'),
    'are for --chains 2',
  ],
])('refuses %s, and writes nothing', async (_, command, message) => {
  const space = bench();
  const { code, stderr } = await command(space);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(existsSync(space.path('out/plans.csv'))).toBe(false);
});
