// The example page, bundled with nothing left out. For a browser, esbuild refuses any import of a Node built-in.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { expect, it, onTestFinished } from 'vitest';
import { describeInChromium } from '../cli/browser.js';

const folder = join(import.meta.dirname, '../../examples/browser');

/** The posterior is Gamma(2 + Σ counts, 0.1 + n). At 1,000 effective draws, 0.15 sd is nearly five standard errors. */
function expectPosterior(text, total, slides) {
  const [mean, sd, rhat] = text.match(/\d+\.\d+/g).map(Number);
  const exact = { mean: (2 + total) / (0.1 + slides), sd: Math.sqrt(2 + total) / (0.1 + slides) };
  expect(Math.abs(mean - exact.mean)).toBeLessThan(0.15 * exact.sd);
  expect(Math.abs(sd - exact.sd)).toBeLessThan(0.15 * exact.sd);
  expect(rhat).toBeLessThan(1.02);
}

/** Serves the page and its bundle on a free port of this machine until the test ends. */
async function servePage() {
  const { outputFiles, warnings } = await build({
    entryPoints: [join(folder, 'main.ts')],
    outdir: join(folder, 'bundle'),
    bundle: true,
    splitting: true,
    format: 'esm',
    write: false,
  });
  expect(warnings).toEqual([]);
  const scripts = new Map(outputFiles.map(({ path, contents }) => [`/bundle/${basename(path)}`, contents]));
  const server = createServer(({ url }, response) => {
    response.setHeader('content-type', scripts.has(url) ? 'text/javascript' : 'text/html');
    response.end(scripts.get(url) ?? readFileSync(join(folder, 'index.html')));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/`;
}

describeInChromium('the example page', (_, visit) => {
  it('samples the exact posterior, and shows a mistake in its data', async () => {
    const { page, complaints, requests } = await visit(await servePage());
    const result = () => page.locator('#result:not(:empty)').textContent({ timeout: 120_000 });
    async function submit(counts) {
      await page.$eval('#result', (element) => element.replaceChildren());
      await page.fill('input', counts);
      await page.press('input', 'Enter');
      return result();
    }
    expectPosterior(await result(), 54, 5);
    expect(await page.textContent('#model')).toContain('Poisson');
    expectPosterior(await submit('100, 120'), 220, 2);
    expect(await submit('3 -1')).toMatch(/ModelError.*count.*-1/s);
    expect(complaints).toEqual([]);
    // TensorFlow.js and the parser of formulas are fetched only when they are used.
    expect(requests.filter((url) => /\/(backend|number)-/.test(url))).toEqual([]);
  });
});
