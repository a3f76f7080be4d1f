import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import ejs3 from 'ejs3';
import hbs from 'hbs';
import { expressEngine, ModelAndView, TemplateViewResolver } from 'nest-view-resolution';
import pug from 'pug';
import { onBothPlatforms } from '../support/app.js';
import { ENGINES } from '../support/express-engines.js';
import { folder } from '../support/folder.js';

const PUG = 'basedir cache compileDebug debug doctype filename filters globals plugins pretty self';
const WRAPPER = '_locals cache layout partials settings';
const HANDLEBARS = '_locals cache encoding helpers layout partials runtimeOptions settings';
const EJS = 'async client compileDebug context debug delimiter filename scope strict';
const words = (...texts) => [...new Set(texts.join(' ').split(' ').filter(Boolean))].sort();
const KEYS = words(PUG, WRAPPER, HANDLEBARS, EJS, 'data root views title');

const wrapped = (render) => (file, data, done) => render(file, data, done);
const wrappedEjs = { ...ENGINES['EJS 3'], create: () => wrapped(ejs3.renderFile) };

/** Each engine, and the keys that it must lose. */
const CASES = [
  ['EJS 3', ENGINES['EJS 3'], ''],
  ['EJS 7', ENGINES['EJS 7'], ''],
  ['pug.__express', ENGINES.Pug, PUG],
  ['pug.renderFile', { ...ENGINES.Pug, extension: 'html', create: () => pug.renderFile }, PUG],
  ['hbs', ENGINES.hbs, '_locals cache layout settings'],
  ['express-handlebars', ENGINES['express-handlebars'], HANDLEBARS],
  ['LiquidJS', ENGINES.LiquidJS, ''],
  ['Eta', ENGINES.Eta, WRAPPER],
  ['a function around EJS 3', wrappedEjs, `${WRAPPER} ${EJS}`],
  ['an unknown engine', { ...wrappedEjs, extension: 'tpl' }, `${WRAPPER} ${EJS} ${PUG} ${HANDLEBARS}`],
];

/** Values that would choose a file, or break or run in the compiled template, if an engine took them for options. */
const HOSTILE = {
  layout: 'secret',
  _layoutFile: 'secret',
  settings: { views: '/', 'view options': { layout: 'secret', outputFunctionName: 'x;throw 1;s', client: true } },
  delimiter: '?',
  self: true,
  client: true,
  async: true,
  strict: true,
  encoding: 'hex',
  pretty: '");throw 1;//',
  plugins: 1,
  partials: { part: 'SECRET' },
  helpers: { shout: 1 },
};

onBothPlatforms("an engine's options", (start) => {
  const open = ({ extension, create }, files, routes, { options = {}, module = {}, ...rest } = {} as never) =>
    start({
      files: { 'partials/none': '', 'layouts/main.handlebars': '{{{body}}}', ...files },
      routes,
      options: (root) => ({
        ...module,
        resolvers: [
          new TemplateViewResolver({ root, suffix: `.${extension}`, engine: expressEngine(create(root), options) }),
        ],
      }),
      ...rest,
    });

  test.each(CASES)('%s loses only the keys that it reads, with one warning each', async (_, engine, lost) => {
    const { extension, print } = engine;
    // A name that a template cannot find at all is an error in EJS.
    const readable = (key) => (print('x').startsWith('<%= x') ? `locals.${key}` : key);
    const site = await open(
      engine,
      {
        [`keys.${extension}`]: KEYS.map((key) => print(readable(key))).join('\n'),
        [`model.${extension}`]: KEYS.map((key) => print(`model.${key}`)).join('\n'),
        [`page.${extension}`]: print('title'),
        [`secret.${extension}`]: 'SECRET',
        [`layouts/secret.${extension}`]: 'SECRET',
      },
      {
        '/text/:view': ({ params }) =>
          new ModelAndView(params.view, Object.fromEntries(KEYS.map((key) => [key, `(${key})`]))),
        '/hostile': () => new ModelAndView('page', { ...HOSTILE, title: '<' }),
        '/path/:layout/:delimiter': () => new ModelAndView('page', { title: '<' }),
      },
    );
    const shown = async (view) =>
      [...(await site.get(`/text/${view}`)).text.matchAll(/\((\w+)\)/g)].map(([, key]) => key);
    expect(await shown('keys')).toEqual(KEYS.filter((key) => !words(lost).includes(key)));
    expect(await shown('model')).toEqual(KEYS);
    expect(site.warnings.map((text) => /^The value "(\w+)" is held back from .*keys\./.exec(text)[1]).sort()).toEqual(
      words(lost),
    );
    for (const path of ['/hostile', '/path/secret/x']) expect((await site.get(path)).text).toBe('&lt;');
  });

  test.each(['EJS 3', 'EJS 7'])('%s obeys delimiter, root and async', async (name) => {
    const parts = folder({ 'part.ejs': '<?= await Promise.resolve(title) ?>' });
    const site = await open(
      ENGINES[name],
      { 'page.ejs': '<% <?- await include("/part") ?>', 'bad.ejs': '<?= await Promise.reject(new Error("late")) ?>' },
      { '/:view': ({ params }) => new ModelAndView(params.view, { title: '<' }) },
      { options: { delimiter: '?', root: parts, async: true } },
    );
    expect((await site.get('/page')).text).toBe('<% &lt;');
    expect((await site.get('/bad')).status).toBe(500);
    expect(site.errors).toMatchObject([{ code: 'TEMPLATE_ERROR', file: join(site.root, 'bad.ejs') }]);
  });

  test("no model or request attribute becomes Handlebars' partial block, which would be run", async () => {
    const block = { 'partial-block': '{{secret}}' };
    const page = '{{#> @partial-block}}none{{/@partial-block}} {{@site}}';
    const asData = () => {
      const instance = hbs.create();
      instance.localsAsTemplateData({});
      return instance.__express;
    };
    const routes = {
      '/': () => new ModelAndView('page', { data: block, secret: 'SECRET' }),
      '/forward': () => new ModelAndView('forward:/', { ...block, site: 'site' }),
    };
    const first = await open(ENGINES['express-handlebars'], { 'page.handlebars': page }, routes);
    expect((await first.get('/')).text).toBe('none');
    const second = await open({ extension: 'hbs', create: asData }, { 'page.hbs': page }, routes);
    expect((await second.get('/forward')).text).toBe('none site');
  });

  test('an engine is called on a view like that of Express', async () => {
    function render(file, { settings, cache }, done) {
      const { name, ext, root, path } = this;
      const found = [this.lookup('part.tpl'), this.lookup('../part.tpl')];
      done(null, JSON.stringify({ name, ext, root, path, file, found, settings, cache }));
    }
    const files = { 'a/page.tpl': '', 'part.tpl': '' };
    const site = await open({ extension: 'tpl', create: () => render }, files, { '/': () => 'a/page' });
    const [root, file, cache] = [site.root, join(site.root, 'a/page.tpl'), process.env.NODE_ENV === 'production'];
    expect((await site.get('/')).json()).toMatchObject({
      ...{ name: 'a/page', ext: '.tpl', root, path: file, file, cache },
      found: [join(root, 'part.tpl'), null],
      settings: { views: root, 'view cache': cache, 'view engine': 'tpl' },
    });
  });

  test.each(['Pug', 'hbs', 'LiquidJS', 'Eta'])('%s works out only the helpers that a page reads', async (name) => {
    const { extension, print } = ENGINES[name];
    const site = await open(
      ENGINES[name],
      { [`with.${extension}`]: print('locale'), [`without.${extension}`]: print('view') },
      { '/:view': ({ params }) => params.view, '/own/locale': () => new ModelAndView('with', { locale: 'own' }) },
      { module: { helpers: true } },
    );
    const get = (path) => site.get(path, { 'accept-language': 'de' });
    expect(await get('/with')).toMatchObject({ text: 'de', headers: { vary: 'Accept-Language' } });
    const { text, headers } = await get('/without');
    expect([text, headers.vary]).toEqual(['without', undefined]);
    expect((await get('/own/locale')).text).toBe('own');
  });
});

test.each([
  ['no function', [undefined], 'takes a function'],
  ['options that are no object', [pug.renderFile, 'main'], 'options as an object'],
])('expressEngine refuses %s', (_, given, message) => {
  expect(() => expressEngine(...given)).toThrow(message);
});
