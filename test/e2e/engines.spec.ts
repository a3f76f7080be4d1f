import { expect, test } from '@jest/globals';
import ejs from 'ejs';
import hbs from 'hbs';
import { expressEngine, ModelAndView, NunjucksViewResolver, TemplateViewResolver } from 'nest-view-resolution';
import pug from 'pug';
import { onBothPlatforms } from '../support/app.js';
import { writeFiles } from '../support/folder.js';

const engines = () => ({
  ejs: expressEngine(ejs.renderFile),
  pug: expressEngine(pug.renderFile),
  hbs: expressEngine(hbs.create().__express),
});
const files = {
  'a.ejs': '\ufeff<%- include("part") %> <%= x %> <%= model.filename %>',
  'part.ejs': 'ejs',
  'b.pug': '| pug #{x} #{model.filename}',
  'c.hbs': 'hbs {{x}} {{model.filename}}',
  'd.njk': 'njk {{ x }} {{ filename }}',
  'secret.hbs': 'SECRET',
  'bad.ejs': '<%= nothing() %>',
};
const hostile = {
  ...{
    x: '<',
    filename: 'f',
    cache: false,
    layout: 'secret',
    delimiter: '?',
    self: true,
    client: true,
    pretty: '");throw 1;//',
  },
  settings: { views: '/', 'view options': { layout: 'secret', outputFunctionName: 'x;throw 1;s' } },
};
const routes = {
  '/:name': ({ params, query }) => new ModelAndView(query.view ?? params.name, hostile, { fragment: query.fragment }),
};
const expected = ['ejs &lt; f', 'pug &lt; f', 'hbs &lt; f', 'njk &lt; f'];

onBothPlatforms('other engines', (start) => {
  const open = (reload) =>
    start({
      files,
      routes,
      options: (root) => ({
        webRoot: root,
        engines: engines(),
        resolvers: [
          ...Object.entries(engines()).map(
            ([name, engine]) => new TemplateViewResolver({ root, engine, reload, suffix: `.${name}` }),
          ),
          new NunjucksViewResolver({ root, reload }),
        ],
      }),
    });
  const textsOf = (site, paths = ['/a', '/b', '/c', '/d']) =>
    Promise.all(paths.map(async (path) => (await site.get(path)).text));

  test.each([
    ['compile once without reload', false],
    ['show edits with reload', true],
  ])('share a chain, take no option from the model, and %s', async (_, reload) => {
    const site = await open(reload);
    expect(await textsOf(site)).toEqual(expected);
    writeFiles(site.root, { 'a.ejs': 'new', 'b.pug': '| new', 'c.hbs': 'new', 'd.njk': 'new' });
    expect(await textsOf(site)).toEqual(reload ? ['new', 'new', 'new', 'new'] : expected);
  });

  test('render files under webRoot', async () => {
    expect(
      await textsOf(
        await open(true),
        ['a.ejs', 'b.pug', 'c.hbs', 'd.njk'].map((file) => `/x?view=forward:/${file}`),
      ),
    ).toEqual(expected);
  });

  test('an error names the file; a fragment and a file that is not UTF-8 are refused', async () => {
    const site = await open(true);
    await textsOf(site, ['/bad']);
    await textsOf(site, ['/a?fragment=x']);
    writeFiles(site.root, { 'latin.pug': Buffer.from('| café', 'latin1') });
    await textsOf(site, ['/latin']);
    expect(site.codes()).toEqual(['TEMPLATE_ERROR', 'FRAGMENT_NOT_FOUND', 'TEMPLATE_ENCODING']);
    expect(site.errors[0].message).toContain('bad.ejs');
  });
});
