import { expect, test } from '@jest/globals';
import * as nest from '@nestjs/common';
import { Get, Injectable, Module } from '@nestjs/common';
import { ModelAndViewException, NunjucksViewResolver, RenderView, ViewController } from 'nest-view-resolution';
import { ViewResolutionModule } from 'nest-view-resolution';
import { onBothPlatforms } from '../support/app.js';
import { folder } from '../support/folder.js';

const files = { 'page.njk': 'site', 'shared.njk': 'shared', 'error.njk': 'site error' };
const viewOf = (text) => ({ render: (_, exchange) => exchange.send(text) });

function controllerAt(path) {
  const refuse = {
    canActivate() {
      throw new ModelAndViewException('page');
    },
  };
  @ViewController(path)
  class Pages {
    @Get('view/:name') view(@nest.Param('name') name) {
      return name;
    }
    @Get('guarded') @nest.UseGuards(refuse) guarded() {}
    @Get('away') away() {
      return 'forward:/site/view/page';
    }
  }
  return Pages;
}

onBothPlatforms('forFeature', (start) => {
  test("its resolvers are asked first for the module's controllers, and for no others", async () => {
    const root = folder({ 'page.njk': 'admin', 'only.njk': 'only', 'error.njk': 'admin error' });
    @ViewController('admin')
    class Checked {
      @Get('only') @RenderView('only') only() {}
    }
    @Module({
      imports: [ViewResolutionModule.forFeature({ resolvers: [new NunjucksViewResolver({ root, order: 9 })] })],
      controllers: [controllerAt('admin'), Checked],
    })
    class Admin {}
    const site = await start({
      files,
      resolver: { order: 0 },
      options: { errorViews: true },
      imports: [Admin],
      controllers: [controllerAt('site')],
    });
    const expected = {
      '/admin/view/page': 'admin',
      '/admin/view/shared': 'shared',
      '/admin/only': 'only',
      '/admin/guarded': 'admin',
      '/admin/view/absent': 'admin error',
      '/admin/away': 'site',
      '/site/view/page': 'site',
      '/site/view/only': 'site error',
      '/site/guarded': 'site',
    };
    const actual = {};
    for (const path of Object.keys(expected)) actual[path] = (await site.get(path, { accept: 'text/html' })).text;
    expect(actual).toEqual(expected);
  });

  test.each([
    ['is no provider', false],
    ['is a provider too', true],
  ])(
    "a class that %s injects the module's providers, and stays out of the application's chain",
    async (_, isProvided) => {
      @Injectable()
      class Own {
        constructor(@nest.Inject('TEXT') private text) {}
        resolveViewName() {
          return viewOf(this.text);
        }
      }
      @Module({
        imports: [ViewResolutionModule.forFeature({ resolvers: [Own] })],
        controllers: [controllerAt('admin')],
        providers: [{ provide: 'TEXT', useValue: 'injected' }, ...(isProvided ? [Own] : [])],
      })
      class Admin {}
      const site = await start({ files, imports: [Admin], controllers: [controllerAt('site')] });
      expect((await site.get('/admin/view/any')).text).toBe('injected');
      expect((await site.get('/site/view/any')).status).toBe(500);
    },
  );

  test('a second forRoot logs a warning that names forFeature, and the last one counts', async () => {
    const rootOf = (text) =>
      ViewResolutionModule.forRoot({ handlers: 'explicit', resolvers: [{ resolveViewName: () => viewOf(text) }] });
    const site = await start({ module: [rootOf('first'), rootOf('last')], controllers: [controllerAt('site')] });
    expect((await site.get('/site/view/page')).text).toBe('last');
    expect(site.warnings).toEqual([expect.stringContaining('forFeature({ resolvers })')]);
  });
});

test.each([
  ['a misspelt option', { resolver: [] }, 'forFeature has no option "resolver". Did you mean "resolvers"?'],
  ["an option of forRoot's", { resolvers: [], htmx: true }, 'forFeature has no option "htmx"'],
  ['no resolvers', {}, 'forFeature needs the option "resolvers"'],
  ['an entry that is no resolver', { resolvers: ['views'] }, 'Option "resolvers" of forFeature must be an array'],
  ['no options', undefined, 'forFeature takes an object of options'],
])('forFeature refuses %s', (_, options, message) => {
  expect(() => ViewResolutionModule.forFeature(options)).toThrow(message);
});
