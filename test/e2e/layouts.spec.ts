import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { Controller, Get } from '@nestjs/common';
import ejs from 'ejs';
import { engine as expressHandlebars } from 'express-handlebars';
import hbs from 'hbs';
import {
  AbstractUrlBasedView,
  expressEngine,
  ModelAndView,
  NunjucksViewResolver,
  RenderView,
  TemplateViewResolver,
} from 'nest-view-resolution';
import pug from 'pug';
import { onBothPlatforms } from '../support/app.js';
import { ENGINES } from '../support/express-engines.js';
import { folder, writeFiles } from '../support/folder.js';

const files = {
  'page.njk': '<p>{% block text %}{{ title }}{% endblock %}</p>',
  'main.njk': 'main({{ title }}|{{ body }})',
  'plain.njk': 'plain({{ body }})',
  'admin.njk': 'admin({{ body }})',
};
const PAGE = '<p>&lt;</p>';
const routes = {
  '/': ({ query: { view = 'page', layout, fragment } }) =>
    new ModelAndView(view, { title: '<' }, { layout: layout === 'false' ? false : layout, fragment }),
  '/model/:layout': () => new ModelAndView('page', { title: '<', layout: 'admin', body: 'own' }),
};

@Controller('marked')
class Marked {
  @Get()
  @RenderView('page', { layout: 'plain' })
  decorated() {
    return { title: '<' };
  }

  @Get('overruled')
  @RenderView('page', { layout: 'plain' })
  overruled() {
    return new ModelAndView(undefined, { title: '<' }, { layout: 'admin' });
  }
}

const textsOf = (site, paths, headers = {}) =>
  Promise.all(paths.map(async (path) => (await site.get(path, headers)).text));

onBothPlatforms('layouts', (start) => {
  test('the resolver, @RenderView and ModelAndView choose in rising order; a model or a path never does', async () => {
    const site = await start({ files, routes, controllers: [Marked], resolver: { layout: 'main' } });
    const expected = {
      '/': `main(&lt;|${PAGE})`,
      '/marked': `plain(${PAGE})`,
      '/marked/overruled': `admin(${PAGE})`,
      '/?layout=false': PAGE,
      '/?fragment=text&layout=missing': '&lt;',
      '/model/admin': `main(&lt;|${PAGE})`,
    };
    expect(await textsOf(site, Object.keys(expected))).toEqual(Object.values(expected));
  });

  test("work with every engine, and turn the engine's own layout off", async () => {
    const root = folder();
    const engines = {
      ejs: [expressEngine(ejs.renderFile), '<i><%= title %></i>', '[<%= title %><%- body %>]'],
      pug: [expressEngine(pug.renderFile), 'i= title', '| [#{title}!{body}]'],
      hbs: [expressEngine(hbs.create().__express), '<i>{{title}}</i>', '[{{title}}{{{body}}}]'],
      handlebars: [expressEngine(expressHandlebars()), '<i>{{title}}</i>', '[{{title}}{{{body}}}]'],
      liquid: [expressEngine(ENGINES.LiquidJS.create()), '<i>{{ title }}</i>', '[{{ title }}{{ body | raw }}]'],
      eta: [expressEngine(ENGINES.Eta.create(root)), '<i><%= it.title %></i>', '[<%= it.title %><%~ it.body %>]'],
      own: [{ render: (_, { body }) => (body ? `[&lt;${body}]` : '<i>&lt;</i>') }, '', ''],
    };
    const entries = Object.entries(engines);
    writeFiles(root, {
      ...Object.fromEntries(entries.map(([name, [, page]]) => [`${name}.${name}`, page])),
      ...Object.fromEntries(entries.map(([name, [, , layout]]) => [`frame.${name}`, layout])),
      'layout.hbs': 'own({{{body}}})',
      'layouts/main.handlebars': 'own({{{body}}})',
    });
    const site = await start({
      root,
      routes,
      options: () => ({
        resolvers: entries.map(([name, [engine]]) => new TemplateViewResolver({ root, engine, suffix: `.${name}` })),
      }),
    });
    const pages = (query) =>
      textsOf(
        site,
        entries.map(([name]) => `/?view=${name}${query}`),
      );
    const page = '<i>&lt;</i>';
    expect(await pages('&layout=frame')).toEqual(entries.map(() => `[&lt;${page}]`));
    expect(await pages('&layout=false')).toEqual(entries.map(() => page));
    expect(await pages('')).toEqual([page, page, `own(${page})`, `own(${page})`, page, page, page]);
  });

  test('are named like views, with the prefix and the locale, and need not be among viewNames', async () => {
    const site = await start({
      files: {
        'a/page.njk': 'a',
        'a/main.njk': 'en({{ body }})',
        'a/main_de.njk': 'de({{ body }})',
        'main.njk': 'top',
      },
      routes,
      resolver: { layout: 'main', prefix: () => 'a/', localized: true, viewNames: ['page'], reload: false },
    });
    expect((await site.get('/', { 'accept-language': 'de' })).text).toBe('de(a)');
    expect(await site.get('/')).toMatchObject({ text: 'en(a)', headers: { vary: 'Accept-Language' } });
  });

  test('a missing layout, or a name that leaves the folder, is an error that names the cause', async () => {
    const site = await start({
      files: { 'site/page.njk': '', 'site/main.njk': '', 'secret.njk': 'secret' },
      routes,
      resolver: { prefix: 'site/', reload: true },
    });
    const escaping = ['../secret', 'x/../../secret', '..\\secret', './main', 'main\0'];
    for (const layout of ['mian', join(site.root, 'secret'), ...escaping]) {
      expect((await site.get(`/?layout=${encodeURIComponent(layout)}`)).status).toBe(500);
    }
    expect(site.codes()).toEqual(['VIEW_NOT_FOUND', 'VIEW_NOT_FOUND', ...escaping.map(() => 'INVALID_VIEW_NAME')]);
    expect(site.errors[0].message).toMatch(/^No layout named "mian" \(for .*page\.njk\).*Did you mean "main"\?/);
    expect(site.errors[0].tried).toEqual([join(site.root, 'site/mian.njk')]);
    expect(site.errors[2].message).toMatch(/^The layout "\.\.\/secret" .* is no plain path below/);

    expect((await site.get('/?layout=main')).status).toBe(200);
    rmSync(join(site.root, 'site/main.njk'));
    await site.get('/?layout=main');
    expect(site.codes().at(-1)).toBe('VIEW_NOT_FOUND');
  });

  test("a resolver's missing layout fails start-up", async () => {
    await expect(start({ files, resolver: { layout: 'main.njk' } })).rejects.toThrow(
      /No layout named "main.njk" \(option "layout" of NunjucksViewResolver\).*Did you mean "main"\?/,
    );
  });

  test('a file under webRoot has no layout, and the log says so once', async () => {
    const site = await start({ files, routes, options: (root) => ({ webRoot: root }) });
    const path = '/?view=forward:/page.njk&layout=main';
    expect(await textsOf(site, [path, path])).toEqual([PAGE, PAGE]);
    expect(site.warnings).toEqual([expect.stringContaining('page.njk is rendered without the layout "main"')]);
  });
});

class OwnView extends AbstractUrlBasedView {
  renderMergedOutputModel() {}
}

test.each([
  ['leaves the folder', { layout: '../main' }],
  ['is empty', { layout: '' }],
  ['is true', { layout: true }],
  ['comes with a viewClass', { layout: 'main', viewClass: OwnView }],
])('a layout option that %s is refused', (_, options) => {
  expect(() => new NunjucksViewResolver(options)).toThrow('Option "layout" of NunjucksViewResolver');
});
