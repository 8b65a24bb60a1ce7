// Real Chromium, and what must hold of any report in it.
import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect } from 'vitest';

const executablePath = (process.env.PATH ?? '')
  .split(delimiter)
  .map((folder) => join(folder, 'chromium'))
  .find(existsSync);

/** `describe` for tests that need the browser: skipped without it, and a failure in CI. */
export function describeInChromium(name, body) {
  if (!executablePath) {
    if (process.env.CI === 'true') throw new Error('chromium is not on the PATH');
    console.warn(`Skipping "${name}": chromium is not on the PATH`);
    return describe.skip(name, () => {});
  }
  return describe(name, () => {
    let browser, page;
    const [complaints, requests] = [[], []];
    beforeAll(async () => {
      browser = await (await import('playwright-core')).chromium.launch({ executablePath });
      page = await browser.newPage();
      page.on('console', (message) => complaints.push(message.text()));
      page.on('pageerror', (error) => complaints.push(error.message));
      page.on('request', (request) => requests.push(request.url()));
    });
    afterAll(() => browser?.close());

    async function visit(url) {
      complaints.length = requests.length = 0;
      await page.goto(url);
      return { page, complaints, requests };
    }
    async function openReport(folder) {
      const url = pathToFileURL(join(folder, 'report.html')).href;
      await visit(url);
      await checkLayouts(page);
      expect(complaints).toEqual([]);
      expect(requests).toEqual([url]);
      const linked = await page.$$eval('a', (links) =>
        links.map((link) => decodeURIComponent(link.href.split('/').pop())),
      );
      const files = readdirSync(folder).filter((file) => /\.(csv|json|svg)$/.test(file));
      expect(linked.sort()).toEqual(files.sort());
      return page;
    }
    body(openReport, visit);
  });
}

/** Runs in the page. */
function measure() {
  const shown = (element) => element.getBoundingClientRect().width > 0;
  const texts = [...document.querySelectorAll('.panels text')].filter(shown);
  const spills = (text) => {
    const [own, frame] = [text, text.closest('svg')].map((each) => each.getBoundingClientRect());
    return (
      Math.max(
        frame.left - own.left,
        own.right - frame.right,
        frame.top - own.top,
        own.bottom - frame.bottom,
      ) > 3
    );
  };
  const size = (text) =>
    parseFloat(getComputedStyle(text).fontSize) * Math.hypot(text.getScreenCTM().a, text.getScreenCTM().b);
  const scrolls = (element) => element.scrollWidth > element.clientWidth + 1;
  return {
    pageScrolls: scrolls(document.documentElement),
    scrolling: [...document.querySelectorAll('.scroll, pre, .panels > div')].filter(
      (each) => scrolls(each) && !(each.querySelector('.fixed') && innerWidth < 600),
    ).length,
    versions: [...document.querySelectorAll('.panels > div')].filter(
      (panel) => [...panel.children].filter(shown).length !== 1,
    ).length,
    cutOff: texts.filter(spills).map((text) => text.textContent),
    tiny: texts.filter((text) => size(text) < 9).map((text) => text.textContent),
  };
}

/** 680 pixels is what A4 leaves inside the margins. */
const LAYOUTS = [
  ['phone', 'screen', 360],
  ['paper', 'print', 680],
  ['desktop', 'screen', 1200],
];

async function checkLayouts(page) {
  for (const [name, media, width] of LAYOUTS) {
    await page.emulateMedia({ media });
    await page.setViewportSize({ width, height: 800 });
    expect(await page.evaluate(measure), name).toEqual({
      pageScrolls: false,
      scrolling: 0,
      versions: 0,
      cutOff: [],
      tiny: [],
    });
  }
}
