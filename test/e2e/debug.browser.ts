import { afterEach, expect, test } from '@jest/globals';
import fastifyHelmet from '@fastify/helmet';
import helmet from 'helmet';
import { ModelAndView } from 'nest-view-resolution';
import { onBothPlatforms, pause } from '../support/app.js';
import { useChromium } from '../support/browser.js';
import { inDevelopment } from '../support/debug.js';
import { writeFiles } from '../support/folder.js';

inDevelopment();

const browser = useChromium();
let context;
afterEach(() => context?.close());

const files = {
  'page.njk': '<!doctype html><h1>{% include "part.njk" %}{% include "new.njk" ignore missing %}{{ run }}</h1>',
  'part.njk': 'one',
  'form.njk':
    '<!doctype html><form method="post"><button formaction="/saved">Save</button><button formaction="/refused">Refuse</button></form>',
};

onBothPlatforms('debug in Chromium', (start, platform) => {
  const useSecurityHeaders = (app) => app.useSecurityHeaders();
  const useHelmet = (app) => (platform === 'express' ? app.use(helmet()) : app.register(fastifyHelmet));

  async function visit(path, setup = {}) {
    const site = await start({ files, routes: { '/': () => 'page' }, options: { debug: true }, ...setup });
    context = await browser().newContext({ baseURL: `http://127.0.0.1:${site.port}` });
    const page = await context.newPage();
    const refusals = [];
    page.on('console', (message) => /Content Security Policy/i.test(message.text()) && refusals.push(message.text()));
    await page.goto(path);
    return { ...site, page, refusals };
  }

  const shows = (page, text) => page.getByRole('heading', { level: 1, name: text }).waitFor({ timeout: 15_000 });

  test.each([
    ["Nest's", useSecurityHeaders],
    ["helmet's", useHelmet],
  ])('under %s CSP, a page follows an edit, a new file, a fault and its mending', async (_, before) => {
    const { page, root, refusals } = await visit('/', { before });
    writeFiles(root, { 'part.njk': 'two' });
    await shows(page, 'two');
    writeFiles(root, { 'new.njk': ' and new' });
    await shows(page, 'two and new');

    writeFiles(root, { 'part.njk': '<script>document.title = "ran"</script>{{ 1 | uper }}' });
    await shows(page, 'filter not found');
    expect(await page.title()).toContain('filter not found');
    const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor');
    expect(await background()).toBe('rgb(250, 249, 247)');
    await page.emulateMedia({ colorScheme: 'dark' });
    expect(await background()).toBe('rgb(20, 20, 23)');

    writeFiles(root, { 'part.njk': 'mended' });
    await shows(page, 'mended');
    expect(refusals).toEqual([]);
  });

  test('ten tabs starve nothing, do not hold up closing, and reload after a restart', async () => {
    const { app, port, root, page } = await visit('/', { nest: { forceCloseConnections: false } });
    const tabs = [page];
    while (tabs.length < 10) {
      tabs.push(await context.newPage());
      await tabs.at(-1).goto('/');
    }
    await tabs.at(-1).waitForResponse(/page=/);
    await app.close();
    await page.waitForEvent('requestfailed');

    const routes = { '/': () => new ModelAndView('page', { run: ' again' }) };
    await start({ root, port, routes, options: { debug: true } });
    for (const tab of tabs) await shows(tab, 'one again');
  }, 60_000);

  test('a refused form is sent again, and an accepted one never', async () => {
    let saved = 0;
    const routes = {
      '/': () => 'form',
      '/saved': () => new ModelAndView('page', { run: ++saved }),
      '/refused': () => new ModelAndView('page', {}, { status: 422 }),
    };
    const { page, root } = await visit('/', { routes });
    const refused = await context.newPage();
    await refused.goto('/');
    await page.getByText('Save').click();
    await refused.getByText('Refuse').click();
    await Promise.all([shows(page, 'one1'), shows(refused, 'one')]);

    writeFiles(root, { 'part.njk': 'two' });
    await shows(refused, 'two');
    await pause(1000);
    expect(saved).toBe(1);
  });

  test('the error page replaces the page that htmx 4 asked from, and gives way once mended', async () => {
    const host = '<!doctype html><script src="/htmx.js"></script><h1>Home</h1><button hx-get="/part">More</button>';
    const routes = { '/': () => 'host', '/part': () => 'part' };
    const setup = { files: { 'host.njk': host, 'part.njk': '{% if %}' }, routes, options: { debug: true, htmx: true } };
    const { page, root } = await visit('/', setup);
    await page.route('/htmx.js', (route) => route.fulfill({ path: 'node_modules/htmx.org/dist/htmx.min.js' }));
    await page.reload();
    await page.getByRole('button').click();
    await shows(page, 'unexpected token');
    expect(await page.evaluate('getComputedStyle(document.body).backgroundColor')).toBe('rgb(250, 249, 247)');
    writeFiles(root, { 'part.njk': 'mended' });
    await shows(page, 'Home');
  });

  test('a stale page from a cache does not reload for ever', async () => {
    const { page, root, get } = await visit('/');
    const { text } = await get('/');
    let loads = 0;
    await page.route('/', (route) => route.fulfill({ contentType: 'text/html', body: `${text}<!-- ${++loads} -->` }));
    writeFiles(root, { 'part.njk': 'two' });
    await page.waitForEvent('load');
    await page.waitForResponse(/page=/);
    await pause(1000);
    expect(loads).toBe(1);
  });
});
