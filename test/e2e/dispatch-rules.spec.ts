import { expect, test } from '@jest/globals';
import { Controller, Get, HttpCode, Res } from '@nestjs/common';
import { InternalResourceView, ModelAndView, nunjucksEngine } from 'nest-view-resolution';
import { onBothPlatforms, pause } from '../support/app.js';

const including = (url, options = {}) => new InternalResourceView(url, { alwaysInclude: true, ...options });
const echo = ({ method, url }) => [method, url];
const asking = (path, to) => `${path}?to=${encodeURIComponent(to)}`;

onBothPlatforms('the target of a forward or an include', (start, platform) => {
  const anywhere = platform === 'express' ? '/{*all}' : '/*';

  test('is a path within the application, without dot segments', async () => {
    const site = await start({
      routes: { '/a/b/go': ({ headers }) => `forward:${headers.to}`, [anywhere]: echo },
    });
    const reached = async (to) => (await site.get('/a/b/go', { to })).json()[1] ?? site.codes().at(-1);
    expect(await reached('../c')).toBe('/a/c');
    expect(await reached('./c/%2e/d')).toBe('/a/b/c/d');
    expect(await reached('/c//d/')).toBe('/c/d/');
    expect(await reached('../../')).toBe('/');
    expect(await reached('/proxy/https://example.org')).toBe('/proxy/https:/example.org');
    expect(await reached('../../../c')).toBe('INVALID_DISPATCH');
  });

  test('is refused past 16 KiB, and with any scheme', async () => {
    const site = await start({ routes: { '/go': ({ body }) => `forward:${body.to}`, [anywhere]: echo } });
    for (const to of [`/${'x'.repeat(16_384)}`, 's3://bucket/key']) {
      expect((await site.post('/go', { to })).status).toBe(500);
    }
    expect(site.codes()).toEqual(['INVALID_DISPATCH', 'INVALID_DISPATCH']);
  });

  test('is the global prefix itself for "/", and keeps the method in an include', async () => {
    const site = await start({
      routes: { '/': echo, '/part': echo, '/home': () => 'forward:/', '/whole': () => including('/part') },
      before: (app) => app.setGlobalPrefix('shop'),
    });
    expect((await site.get('/shop/home')).json()).toEqual(['GET', '/shop']);
    expect((await site.post('/shop/whole')).json()).toEqual(['POST', '/shop/part']);
  });

  test('is not the current path in any spelling, with preventDispatchLoop', async () => {
    const self = ({ query }) =>
      query.arrived ? ['arrived'] : new InternalResourceView(query.to, { preventDispatchLoop: !query.allow });
    const site = await start({ routes: { '/a-b': self, '/other': echo } });
    for (const to of ['/a-b?arrived=1', '/a-b/?arrived=1', 'a%2Db?arrived=1']) await site.get(asking('/a-b', to));
    expect(site.codes()).toEqual(['DISPATCH_LOOP', 'DISPATCH_LOOP', 'DISPATCH_LOOP']);
    expect((await site.get(asking('/a-b', '/other'))).status).toBe(200);
    expect((await site.get(`${asking('/a-b', '/a-b?arrived=1')}&allow=1`)).json()).toEqual(['arrived']);
  });

  test("is Nest's 404 when it looks like a file and there is no webRoot", async () => {
    const site = await start({ routes: { '/': () => 'forward:/absent.txt' } });
    expect([(await site.get('/')).status, site.errors]).toEqual([404, []]);
  });

  test('is no route when it names a template, and only a text file is converted for an include', async () => {
    const site = await start({
      files: { 'note.txt': 'é', 'raw.bin': Buffer.from([0xff, 0x80]) },
      routes: {
        '/': ({ query }) => including(query.to, { contentType: 'text/html; charset=iso-8859-1' }),
        '/go': () => 'forward:/absent.njk',
        '/absent.njk': echo,
      },
      options: (webRoot) => ({ webRoot, engines: { njk: nunjucksEngine() } }),
    });
    expect((await site.get(asking('/', '/note.txt'))).bytes).toEqual(Buffer.from('é', 'latin1'));
    expect((await site.get(asking('/', '/raw.bin'))).bytes).toEqual(Buffer.from([0xff, 0x80]));
    expect([(await site.get(asking('/', '/absent.njk'))).status, site.codes()]).toEqual([500, ['INCLUDE_FAILED']]);
    expect((await site.get('/go')).status).toBe(404);
  });

  test('may answer an include with no body and no type, but not with 300 or half a body', async () => {
    @Controller()
    class Parts {
      @Get('empty') @HttpCode(204) empty() {}
      @Get('choices') @HttpCode(300) choices() {}
      @Get('half') async half(@Res() response) {
        const raw = response.raw ?? response;
        raw.write('half');
        await pause(5);
        raw.destroy(new Error('source is gone'));
      }
    }
    const site = await start({ routes: { '/': ({ query }) => including(query.to) }, controllers: [Parts] });
    expect(await site.get(asking('/', '/empty'))).toMatchObject({ status: 200, text: '' });
    for (const to of ['/choices', '/half']) expect((await site.get(asking('/', to))).status).toBe(500);
    expect(site.errors).toMatchObject([
      { code: 'INCLUDE_FAILED', message: expect.stringContaining('answered 300') },
      { code: 'INCLUDE_FAILED', message: expect.stringContaining('broke off'), cause: expect.anything() },
    ]);
  });

  test('loses an attribute that the model sets to null, and can be kept from knowing the sender', async () => {
    const site = await start({
      files: { 'page.njk': '{{ role is defined }} {{ forwardedFromPath }}' },
      routes: {
        '/page': () => 'page',
        '/grant': () => new ModelAndView('forward:/revoke', { role: 'admin' }),
        '/revoke': () => new ModelAndView('forward:/page', { role: null }),
        '/unseen': () => new InternalResourceView('/page', { exposeForwardAttributes: false }),
      },
    });
    expect([(await site.get('/grant')).text, (await site.get('/unseen')).text]).toEqual(['false /grant', 'false ']);
  });

  test('is a clear error when a subclass gives no dispatcher, or forwards after the headers have left', async () => {
    class Nowhere extends InternalResourceView {
      getRequestDispatcher() {
        return null;
      }
    }
    class Late extends InternalResourceView {
      useInclude({ response }) {
        (response.raw ?? response).write('head');
        return false;
      }
    }
    let reached = false;
    const site = await start({
      routes: { '/nowhere': () => new Nowhere('/a'), '/late': () => new Late('/a'), '/a': () => [(reached = true)] },
    });
    await site.get('/nowhere');
    await site.get('/late').catch(() => {});
    expect([site.codes(), reached]).toEqual([['INVALID_DISPATCH', 'ALREADY_SENT'], false]);
  });
});

test('InternalResourceView refuses an unknown option, which a subclass may have', () => {
  class Tiles extends InternalResourceView {}
  const options = { definition: 'home', alwaysInclude: false };
  expect(() => new InternalResourceView('/a', options)).toThrow('has no option "definition"');
  expect(new Tiles('/a', options).getUrl()).toBe('/a');
});

onBothPlatforms("an included part's nonces", (start) => {
  test("become those of the response's policy, directive by directive", async () => {
    const [A, B, OUTER, OTHER] = ['innerAAAA', 'inner+/BB', 'outerXXXX', 'outerYYYY'];
    const cases = {
      'each its own': {
        outer: `default-src 'self'; Script-Src 'nonce-${OUTER}'; style-src 'self' 'nonce-${OTHER}=='`,
        inner: `script-src 'nonce-${A}'; style-src 'nonce-${B}='`,
        text: `${OUTER} ${OTHER} ${OUTER}`,
      },
      'the general directive for a narrow one': {
        outer: `default-src 'nonce-${OTHER}'; script-src 'nonce-${OUTER}'`,
        inner: `script-src-elem 'nonce-${A}'; style-src 'nonce-${B}'`,
        text: `${OUTER} ${OTHER} ${OUTER}`,
      },
      'the first, where a nonce or a directive repeats': {
        outer: `script-src 'nonce-${OUTER}', script-src 'nonce-${OTHER}'; style-src 'nonce-${OTHER}'`,
        inner: `script-src 'nonce-${A}'; style-src 'nonce-${A}'`,
        text: `${OUTER} ${B} ${OUTER}`,
      },
      'a policy that only reports': {
        header: 'Content-Security-Policy-Report-Only',
        outer: `script-src 'nonce-${OUTER}'`,
        inner: `script-src 'nonce-${A}'`,
        text: `${OUTER} ${B} ${OUTER}`,
      },
      "never a script's nonce for a style's": {
        outer: `script-src 'nonce-${OUTER}'`,
        inner: `style-src 'nonce-${A}'`,
        text: `${A} ${B} ${A}`,
      },
      'none for text that is too short to be a nonce': {
        outer: `script-src 'nonce-${OUTER}'`,
        inner: "script-src 'nonce-inner'",
        text: `${A} ${B} ${A}`,
      },
    };
    const headersFor = (side, { query }) => {
      const { header = 'Content-Security-Policy', [side]: value } = cases[query.name];
      return { [header]: value };
    };
    const site = await start({
      files: { 'part.njk': `${A} ${B} ${A} é` },
      routes: {
        '/': (request) => new ModelAndView(including('/part'), {}, { headers: headersFor('outer', request) }),
        '/part': (request) => new ModelAndView('part', {}, { headers: headersFor('inner', request) }),
      },
    });
    for (const [name, { text }] of Object.entries(cases)) {
      expect([name, (await site.get(`/?name=${encodeURIComponent(name)}`)).text]).toEqual([name, `${text} é`]);
    }
  });
});
