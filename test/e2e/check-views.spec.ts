import { symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { Controller, Get, Module } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { NunjucksViewResolver, ViewResolutionModule } from 'nest-view-resolution';
import { checkViews } from 'nest-view-resolution/testing';
import { closeLater, onBothPlatforms } from '../support/app.js';
import { folder } from '../support/folder.js';

@Controller('books')
class BooksController {
  @Get()
  list() {}
}

const MACROS =
  '{% macro button() %}{% endmacro %}{% macro _inner() %}{% endmacro %}{% if 1 %}{% set size = 1 %}{% endif %}';

/** The problems of a testing module that has not been initialized. */
async function check(root, resolvers = [{}], options = {}, imports = []) {
  const module = ViewResolutionModule.forRoot({
    resolvers: resolvers.map((resolver) => new NunjucksViewResolver({ root, ...resolver })),
    helpers: true,
    ...options,
  });
  const app = await Test.createTestingModule({
    imports: [module, ...imports],
    controllers: [BooksController],
  }).compile();
  const problems = await checkViews(closeLater(app));
  return problems.map(({ file, line, message }) => `${relative(root, file)}:${line} ${message}`);
}

const checkPage = (page, ...rest) => check(folder({ 'page.njk': page, 'macros.njk': MACROS }), ...rest);

describe('checkViews', () => {
  test.each([
    ['bad syntax', '{% if %}', 'unexpected token: %}'],
    ['a tag that is left open', '{% if a %}\n{% for b in c %}\n{% endfor %}\n', 'got end of file'],
    ['a comment that is left open', '<p>{# Hi\n\n', 'expected end of comment'],
    ['a string that is left open', '{{ "Hi }}\n\n', 'expected variable end'],
    ['what only the compiler refuses', '{{ {1: 2} }}', 'Dict keys must be strings or names'],
    ['a missing layout', '{% extends "macros" %}', /template not found: "macros".*Did you mean "macros.njk"/],
    ['a missing partial', '{% if a %}{% include "./row.njk" %}{% endif %}', /template not found: .*row.njk/],
    ['a missing import', '{% import "macro.njk" as m %}', 'template not found: "macro.njk"'],
    ['a missing macro', '{% from "macros.njk" import buton as b %}', 'no macro "buton". Did you mean "button"?'],
    ['a private macro', '{% import "macros.njk" as m %}{{ m._inner() }}', 'starts with _ is private'],
    ['a missing macro of a namespace', '{% import "macros.njk" as m %}{{ m.buton() }}', 'no macro "buton"'],
    ['a missing filter', '{{ a | uper }}', 'filter not found: "uper". Did you mean "upper"?'],
    ['a missing filter in a set block', '{% set a %}{{ a | uper }}{% endset %}', '"uper"'],
    ['a missing filter in a switch', '{% switch a %}{% case 1 %}{{ a | uper }}{% endswitch %}', '"uper"'],
    ['a missing filter in a call block', '{% call a() %}{% filter uper %}{% endfilter %}{% endcall %}', '"uper"'],
    ['a missing test', '{{ a is not divisbleby(2) }}', 'test not found: "divisbleby". Did you mean "divisibleby"?'],
    ['a missing route', '{{ route("BooksController.lst") }}', 'Did you mean "BooksController.list"?'],
  ])('reports %s', async (_, page, message) => {
    const problems = await checkPage(`\n${page}`);
    expect(problems).toEqual([expect.stringMatching(/^page.njk:2 [^/]/)]);
    expect(problems[0]).toMatch(message);
  });

  test.each([
    ['names that are worked out', '{% include name %}{% extends "a" + b %}{{ route(name) }}'],
    ['a partial that may be missing', '{% include "row.njk" ignore missing %}'],
    ['what exists', '{% from "./macros.njk" import button, size %}{{ a | json }}{{ route("BooksController.list") }}'],
    ['tests that are literals', '{{ a is none }}{{ a is null }}{{ a is defined }}'],
    ['a macro that is called only if it exists', '{% import "macros.njk" as m %}{{ m.icon() if m.icon }}'],
    [
      'a namespace that is given another value',
      '{% import "macros.njk" as m %}{% for m in a %}{{ m.x() }}{% endfor %}',
    ],
    ['a macro of its own named route', '{% macro route(to) %}{% endmacro %}{{ route("home") }}'],
    ['comments and raw text', '{# {{ a | uper }} #}{% raw %}{{ a | uper }}{% endraw %}'],
    ['a template that includes itself', '{% if a %}{% include "page.njk" %}{% endif %}'],
  ])('passes %s', async (_, page) => {
    expect(await checkPage(page)).toEqual([]);
  });

  test("knows the application's filters, tests and its own route", async () => {
    const page = '{{ a | price | later }}{{ a is cheap }}{{ route("home") }}';
    const own = { filters: { price() {}, async later() {} }, configure: (env) => env.addTest('cheap', () => true) };
    expect(await checkPage(page, [own])).toEqual([expect.stringContaining('No route is named "home"')]);
    expect(await checkPage(page, [own], { helpers: false })).toEqual([]);
    expect(await checkPage(page, [{ ...own, globals: { route() {} } }])).toEqual([]);
  });

  test('reports each problem once and in order, wherever the file is', async () => {
    const root = folder({
      'views/b.njk': '{{ a | two }}\n{% include "used.njk" %}{% from "a.njk" import x %}',
      'views/a.njk': Buffer.from('caf\xe9', 'latin1'),
      'views/notes.txt': '{% if %}',
      'library/used.njk': '{{ a | three }}',
      'library/unused.njk': '{% if %}',
      'linked/page.njk': '{{ a | four }}',
      'web/help.njk': '{{ a | five }}',
      'feature/page.njk': '{{ a | six }}',
    });
    symlinkSync(join(root, 'linked'), join(root, 'views/link'), 'junction');
    const resolvers = [new NunjucksViewResolver({ root: join(root, 'feature') })];
    @Controller()
    class FeatureController {}
    @Module({ imports: [ViewResolutionModule.forFeature({ resolvers })], controllers: [FeatureController] })
    class Feature {}
    const views = { root: join(root, 'views'), searchPaths: [join(root, 'library')] };
    const problems = await check(root, [views, views], { webRoot: join(root, 'web') }, [Feature]);
    expect(problems.map((problem) => problem.split(' ')[0].replaceAll('\\', '/'))).toEqual([
      'feature/page.njk:1',
      'library/used.njk:1',
      'views/a.njk:1',
      'views/b.njk:1',
      'views/link/page.njk:1',
      'web/help.njk:1',
    ]);
  });

  test('judges a file by the resolvers that would render it', async () => {
    const root = folder({
      'mail/welcome.njk': '{% include "footer.njk" %}{{ a | wrap }}',
      'footer.njk': '{{ a | wrap }}',
      'layout.njk': '{{ a | price }}',
      'home.njk': '{% extends "layout.njk" %}',
    });
    const site = { filters: { price() {} } };
    expect(await check(root, [site, { prefix: 'mail/', filters: { wrap() {} } }])).toEqual([]);
    expect(await check(root, [site, { prefix: 'mail/' }])).toHaveLength(2);
  });
});

onBothPlatforms('the option checkViews', (start) => {
  const files = { 'a.njk': '{{ a | uper }}', 'b.njk': '\n{% if %}' };

  test('fails start-up with the whole list', async () => {
    await expect(start({ files, options: { checkViews: true } })).rejects.toMatchObject({
      code: 'TEMPLATE_ERROR',
      message: expect.stringMatching(
        /2 problems.*\n.*a\.njk, line 1: filter not found.*\n.*b\.njk, line 2: unexpected/,
      ),
    });
  });

  test('lets sound templates start, and is off by default', async () => {
    const { get } = await start({ files: { 'a.njk': 'A' }, routes: { '/': () => 'a' }, options: { checkViews: true } });
    expect((await get('/')).text).toBe('A');
    expect(await checkViews((await start({ files })).app)).toHaveLength(2);
  });
});
