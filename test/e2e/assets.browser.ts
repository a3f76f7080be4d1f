import { execFile, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer, request as httpRequest } from 'node:http';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { afterEach, describe, expect, test } from '@jest/globals';
import helmet from 'helmet';
import { onBothPlatforms, pause } from '../support/app.js';
import { IMMUTABLE, inMode, withAssets } from '../support/assets.js';
import { useChromium } from '../support/browser.js';
import { folder, writeFiles } from '../support/folder.js';

const chromium = useChromium();
const cleanUps = [];
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0)) await cleanUp();
});

const FONTS = 'node_modules/govuk-frontend/dist/govuk/assets/fonts';
const FONT = readFileSync(
  join(
    FONTS,
    readdirSync(FONTS).find((name) => name.endsWith('.woff2')),
  ),
);
const FONT_FACE = '@font-face { font-family: Shop; src: url("./fonts/a b.woff2") } body { font-family: Shop }';

/** A policy under which only tags with the nonce load, and what those tags go on to load. */
const useHelmet = (app, connectSrc = ["'self'"]) => {
  const nonce = (_, response) => `'nonce-${response.locals.cspNonce}'`;
  const directives = {
    scriptSrc: [nonce, "'strict-dynamic'"],
    styleSrc: [nonce, "'self'"],
    connectSrc,
    fontSrc: ['*'],
  };
  app.use((_, response, next) => {
    (response.locals ??= {}).cspNonce = randomBytes(16).toString('base64');
    next();
  });
  app.use(helmet({ contentSecurityPolicy: { directives } }));
};
const POLICIES = {
  "Nest's default CSP": (app) => app.useSecurityHeaders(),
  'helmet with a nonce': (app) => useHelmet(app),
};

/** A browser tab that records the console's errors, such as a refusal by the policy, and failed requests. */
async function newTab() {
  const page = await chromium().newPage();
  cleanUps.push(() => page.close());
  const problems = [];
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  page.on('pageerror', (error) => problems.push(error.message));
  const style = (property) => page.evaluate(`getComputedStyle(document.body).${property}`);
  const fonts = () => page.evaluate('document.fonts.ready.then((all) => [...all].map((font) => font.status))');
  return { page, problems, style, fonts };
}

/** The paths of the assets that reach the server from now on. */
function watchAssets({ app }) {
  const asked = [];
  app.getHttpServer().prependListener('request', ({ url }) => url.includes('/assets/') && asked.push(url));
  return asked;
}

const documentWith = (head) => `<!DOCTYPE html><link rel="icon" href="data:,">${head}<body>Text</body>`;

const SITE = {
  'page.njk': documentWith(`<link rel="stylesheet" href="{{ asset('shop.css') }}">
    <script type="module" src="{{ asset('js/main.js') }}" nonce="{{ cspNonce }}"></script>`),
  'public/shop.css': `@import "parts/colours.css"; ${FONT_FACE}`,
  'public/parts/colours.css': 'body { color: rgb(1, 2, 3) }',
  'public/fonts/a b.woff2': FONT,
  'public/js/main.js': `import { word } from './word.js'; document.title = word; // ${'long enough to compress '.repeat(50)}`,
  'public/js/word.js': 'export const word = "first";',
};

onBothPlatforms('assets in a browser', (start) => {
  inMode('production');

  test.each(Object.keys(POLICIES))('under %s they load, stay cached, and change with a deploy', async (policy) => {
    const deploy = (files, port) => start({ ...withAssets(files), before: POLICIES[policy], port });
    const first = await deploy(SITE);
    const asked = watchAssets(first);
    const { page, problems, style, fonts } = await newTab();
    const visit = async (query) => {
      await page.goto(`http://127.0.0.1:${first.port}/page?${query}`);
      return [await page.title(), await style('color'), await fonts()];
    };
    expect((await first.get('/page')).headers['content-security-policy']).toContain('script-src');
    expect(await visit('first')).toEqual(['first', 'rgb(1, 2, 3)', ['loaded']]);
    expect(asked.splice(0)).toHaveLength(5);
    expect(await visit('again')).toEqual(['first', 'rgb(1, 2, 3)', ['loaded']]);
    expect(asked).toEqual([]);

    await first.app.close();
    await deploy({ ...SITE, 'public/js/word.js': 'export const word = "second";' }, first.port);
    expect(await visit('deployed')).toEqual(['second', 'rgb(1, 2, 3)', ['loaded']]);
    expect(problems).toEqual([]);
  });

  test('modules and fonts load from a CDN', async () => {
    const cdn = createServer(({ url: path, headers }, response) => {
      const relay = (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers));
      httpRequest({ host: '127.0.0.1', port: site.port, path, headers }, relay).end();
    });
    await once(cdn.listen(0, '127.0.0.1'), 'listening');
    cleanUps.push(() => cdn.close().closeAllConnections());
    const origin = `http://127.0.0.1:${cdn.address().port}`;
    const directives = { scriptSrc: [origin], styleSrc: [origin], fontSrc: [origin] };
    const site = await start({
      ...withAssets(SITE, () => ({ origin })),
      before: (app) => app.useSecurityHeaders({ contentSecurityPolicy: { directives } }),
    });
    const { page, problems, style, fonts } = await newTab();
    await page.goto(`http://127.0.0.1:${site.port}/page`);
    expect([await page.title(), await style('color'), await fonts()]).toEqual(['first', 'rgb(1, 2, 3)', ['loaded']]);
    expect(problems).toEqual([]);
  });
});

const VITE = resolve('node_modules/vite/bin/vite.js');

function viteProject(config) {
  const build = { manifest: true, outDir: 'built', rollupOptions: { input: ['client/main.ts', 'client/admin.ts'] } };
  return folder({
    'vite.config.mjs': `export default ${JSON.stringify({ ...config, publicDir: false, build })}`,
    'page.njk': documentWith(`{{ vite('client/main.ts', nonce=cspNonce) }}`),
    'public/robots.txt': '',
    'client/main.ts': `import { greet } from './shared'; import './main.css';
      import('./lazy').then(({ name }) => (document.title = greet(name)));`,
    'client/admin.ts': `import { greet } from './shared'; document.title = greet('admin');`,
    'client/shared.ts': `import './shared.css'; export const greet = (name: string) => 'Hello ' + name + location.hash;`,
    'client/lazy.ts': `import './lazy.css'; export const name = 'lazy';`,
    'client/main.css': 'body { color: rgb(1, 2, 3) }',
    'client/shared.css': `body { color: red; margin-top: 7px } ${FONT_FACE}`,
    'client/lazy.css': 'body { margin-left: 9px }',
    'client/fonts/a b.woff2': FONT,
  });
}

const withVite = (root, vite = {}) => ({
  ...withAssets({}, () => ({ vite: { outDir: join(root, 'built'), ...vite } })),
  root,
});

async function expectViteSite({ page, style, fonts }, url) {
  await page.goto(url);
  expect(await waitFor(() => page.title(), 'Hello lazy')).toBe('Hello lazy');
  const styles = [await style('color'), await style('marginTop'), await style('marginLeft')];
  expect([...styles, ...new Set(await fonts())]).toEqual(['rgb(1, 2, 3)', '7px', '9px', 'loaded']);
}

onBothPlatforms('the real Vite', (start) => {
  describe('built', () => {
    inMode('production');

    test.each([
      ['./', '/shop', 'helmet with a nonce'],
      ['./', '', "Nest's default CSP"],
      ['/', '', "Nest's default CSP"],
    ])('with the base "%s" and the prefix "%s", under %s', async (base, prefix, policy) => {
      const root = viteProject({ base });
      await promisify(execFile)(process.execPath, [VITE, 'build'], { cwd: root, env: process.env });
      const site = await start({ ...withVite(root), before: (app) => POLICIES[policy](app.setGlobalPrefix(prefix)) });
      expect((await site.get(`${prefix}/page`)).text).toMatch(/rel="modulepreload" href="[^"]+\/shared-/);
      const asked = watchAssets(site);
      const tab = await newTab();
      await expectViteSite(tab, `http://127.0.0.1:${site.port}${prefix}/page`);
      for (const url of [...asked])
        expect([url, (await site.get(url)).headers['cache-control']]).toEqual([url, IMMUTABLE]);
      expect(tab.problems).toEqual([]);
    });
  });

  describe('its dev server', () => {
    inMode('development');

    test('replaces a style without a reload, under a nonce', async () => {
      const probe = createServer();
      await once(probe.listen(0, '127.0.0.1'), 'listening');
      const { port } = probe.address();
      await once(probe.close(), 'close');
      const devServer = `http://127.0.0.1:${port}`;
      const root = viteProject({
        base: './',
        server: { host: '127.0.0.1', port, strictPort: true, origin: devServer },
      });
      const vite = spawn(process.execPath, [VITE], { cwd: root, env: process.env });
      cleanUps.push(() => vite.kill());
      await new Promise((ready, fail) => {
        vite.stdout.on('data', (text) => String(text).includes('ready in') && ready(undefined));
        vite.once('exit', () => fail(new Error(`Vite has exited: ${vite.stderr.read()}`)));
      });
      const site = await start({
        ...withVite(root, { devServer }),
        before: (app) => useHelmet(app, [`ws://127.0.0.1:${port}`]),
      });
      const tab = await newTab();
      const connected = tab.page.waitForEvent('console', (message) => message.text().includes('[vite] connected'));
      await Promise.all([connected, expectViteSite(tab, `http://127.0.0.1:${site.port}/page`)]);
      await tab.page.evaluate('window.isSamePage = true');
      writeFiles(root, { 'client/main.css': 'body { color: rgb(4, 5, 6) }' });
      await expect(waitFor(() => tab.style('color'), 'rgb(4, 5, 6)')).resolves.toBe('rgb(4, 5, 6)');
      expect([await tab.page.evaluate('window.isSamePage'), tab.problems]).toEqual([true, []]);
    });
  });
});

/** Reads until the value is `wanted`, or gives up. Playwright's own polling needs `eval`, which these policies forbid. */
async function waitFor(read, wanted) {
  for (let tries = 0; tries < 200 && (await read()) !== wanted; tries++) await pause(50);
  return read();
}
