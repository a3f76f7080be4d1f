import { beforeAll, describe, expect, it } from '@jest/globals';
import { checkProject, STOCK } from '../../../../test/support/checked-project.js';

const noName = (name: string, line = 1) => expect.stringContaining(`${line}: Cannot find name '${name}'.`);
const lacks = (key: string) => expect.stringContaining(`Property '${key}' does not exist`);

describe('an application with this library', () => {
  const MODULE = `
import { Module, Injectable, type CallHandler, type NestInterceptor } from '@nestjs/common';
import { map } from 'rxjs';
import { NunjucksViewResolver, ViewResolutionModule } from 'nest-view-resolution';
import { BooksController, type Book } from './books.controller';

declare module 'nest-view-resolution' {
  interface ViewLocals { nonce: string }
}

@Injectable()
export class Stamp implements NestInterceptor {
  intercept(_: unknown, next: CallHandler) {
    return next.handle().pipe(map((model) => ({ ...model, stamp: new Date() })));
  }
}

const options = { root: 'pages', localized: true, filters: { newest: async (books: Book[]) => books[0] } };

@Module({
  imports: [
    ViewResolutionModule.forRoot({
      handlers: 'explicit',
      helpers: true,
      errorViews: true,
      resolvers: [new NunjucksViewResolver({ ...options, prefix: 'winter/' }), new NunjucksViewResolver(options)],
      sharedModel: async () => ({ shop: { name: 'Marginalia' } }),
    }),
  ],
  controllers: [BooksController],
})
export class AppModule {}`;

  const CONTROLLER = `
import { applyDecorators, Get, Post } from '@nestjs/common';
import { Expose, Transform } from 'class-transformer';
import { of } from 'rxjs';
import { FormView, ModelAndView, redirectTo, RenderView as Page, ViewController, ViewModel } from 'nest-view-resolution';
import type { Model, ViewRenderer } from 'nest-view-resolution';

export class Book {
  id = 1;
  @Expose({ name: 'heading' }) title = '';
  @Transform(({ value }) => ({ cents: value })) price = 0;
}
const book = new Book();
const GetPage = (path: string, view: string) => applyDecorators(Get(path), Page(view));

@ViewController('books')
export class BooksController {
  declare renderer: ViewRenderer;
  @Get(':id') @Page('detail', { htmxFragment: 'alone' }) async detail() { return { book, books: [book] }; }
  @Get('stream') @Page('stream') stream() { return of({ book: Promise.resolve(book), next: of(book) }); }
  @Get('unnamed') @Page() unnamed() { return { book }; }
  @GetPage('wrapped', 'wrapped') wrapped() { return { book }; }
  @Get('name') name(@ViewModel() model: Model) { model.book = book; return 'named'; }
  @Get('object') object() { return new ModelAndView('object', { book }, { layout: 'frame' }); }
  @Get('typo') typo() { return 'detial'; }
  @Post() @FormView('form') save() { return redirectTo(BooksController, 'name', {}, { flash: { saved: book } }); }
  mail() { return this.renderer.renderToString('mail', { book }); }
}`;

  const PAGES = ['stream', 'books/unnamed', 'wrapped', 'named', 'named_de', 'winter/named', 'object', 'mail'];
  let project: ReturnType<typeof checkProject>;
  beforeAll(() => {
    project = checkProject({
      'src/app.module.ts': MODULE,
      'src/books.controller.ts': CONTROLLER,
      ...Object.fromEntries(PAGES.map((name) => [`pages/${name}.njk`, '{{ book.id }} {{ book.isbn }} {{ gone }}'])),
      'pages/detail.njk': '',
      'pages/form.njk': '{{ form.submitted }} {{ gone }}',
      'pages/frame.njk': '{{ body }} {{ book.id }} {{ gone }}',
      'pages/error/404.njk': '{{ status }} {{ path }} {{ gone }}',
    });
  });
  const inDetail = (page: string) => project.with({ 'pages/detail.njk': page }).in('pages/detail.njk');

  it.each(PAGES)('knows the model of %s', (name) => {
    expect(project.in(`pages/${name}.njk`)).toEqual([lacks('isbn'), noName('gone')]);
  });

  it.each(['form', 'frame', 'error/404'])('knows the variables of %s', (name) => {
    expect(project.in(`pages/${name}.njk`)).toEqual([noName('gone')]);
  });

  it('reports a view without a template where it is named', () => {
    expect(project.in('src/books.controller.ts')).toEqual([
      "25: There is no template for the view 'detial'. Did you mean 'detail'?",
    ]);
  });

  it.each([
    '{{ shop.name }} {{ saved.id }} {{ nonce.length }} {{ stamp.getTime() }} {{ id }} {{ locale }}',
    '{{ book.heading }} {{ book.price.cents }}',
    '{{ url.current(page=2) }} {{ t.date(stamp) }} {{ stamp | date }} {{ form.of("BooksController.save").error("a") }}',
    '{{ route("BooksController.detail", book) }} {{ route("AppModule.BooksController.detail", id=1) }}',
    '{{ route("BooksController.wrapped") }} {{ route("BooksController." + id) }}',
    '<p data-book=\'{{ book | json }}\' data-same="{{ book | json | forceescape }}">',
    '{% extends "frame.njk" %}{% block alone %}{% endblock %}',
  ])('accepts %s', (page) => expect(inDetail(page)).toEqual([]));

  it.each([
    ['{{ shop.title }}', "Property 'title' does not exist"],
    ['{{ saved.isbn }}', "Property 'isbn' does not exist on type 'Book'"],
    ['{{ (books | newest).isbn }}', "Property 'isbn' does not exist on type 'Book'"],
    ['{{ form.valeu("a") }}', "Property 'valeu' does not exist on the helper 'form'. Did you mean 'value'?"],
    ['{% for error in form.errors %}{{ error.text }}{% endfor %}', "Property 'text' does not exist"],
    ['{{ asset("a.css") }}', "Cannot find a macro or function 'asset'"],
    ['{{ route("BooksController.detial") }}', 'Did you mean "BooksController.detail"?'],
    ['{{ route("BooksController.mail") }}', 'No route is named "BooksController.mail"'],
    ['{{ form.of("BooksController.sav") }}', 'No route is named "BooksController.sav"'],
    ['{{ route("BooksController.detail") }}', 'has no value for "id" in "/books/:id"'],
    ['{{ route("BooksController.detail", shop) }}', 'has no value for "id"'],
    ['<p data-book="{{ book | json }}">', "The quotes of 'json'"],
  ])('reports %s', (page, message) => expect(inDetail(page)).toEqual([expect.stringContaining(message)]));

  it('knows asset and vite from the option assets alone, and takes a Map for a model with any keys', () => {
    const source = `import { RenderView, ViewResolutionModule } from 'nest-view-resolution';
      import { Get } from '@nestjs/common';
      ViewResolutionModule.forRoot({ assets: {} });
      export class Pages {
        @Get() @RenderView('map') map() { return new Map([['title', 1]]); }
        @Get() @RenderView('plain') plain() { return {}; }
      }`;
    const { all } = checkProject({
      'src/main.ts': source,
      'views/map.njk': '{{ title }}',
      'views/plain.njk': '{{ asset("a.css").length }} {{ vite("a.ts", nonce="n") }} {{ locale }}',
    });
    expect(all).toEqual(["views/plain.njk: Cannot find name 'locale'."]);
  });

  it('accepts asset and vite on the request context, and in a macro that is imported without context', () => {
    const source = `import { ModelAndView, NunjucksViewResolver, ViewResolutionModule } from 'nest-view-resolution';
      ViewResolutionModule.forRootAsync({
        useFactory: () => ({ assets: {}, resolvers: [new NunjucksViewResolver({ requestContextAttribute: 'rc' })] }),
      });
      new ModelAndView('page', {});`;
    const { all } = checkProject({
      'src/main.ts': source,
      'views/tags.njk': '{% macro head() %}{{ asset("a.css") }} {{ vite("a.ts", { nonce: "n" }) }}{% endmacro %}',
      'views/page.njk':
        '{% import "tags.njk" as tags %}{{ tags.head() }} {{ rc.asset("a.css") }} {{ rc.vite("a.ts") }} {{ aset("a") }}',
    });
    expect(all).toEqual([expect.stringMatching(/'aset'.*Did you mean 'asset'/)]);
  });

  it('takes an entry of ViewModels for a render site', () => {
    const source = `import { ViewResolutionModule } from 'nest-view-resolution';
      declare module 'nest-view-resolution' { interface ViewModels { 'mail/hello': { to: string } } }
      ViewResolutionModule.forRoot({});
      class Own { resolveViewName() { return null; } }
      declare const res: any;
      res.render('from/the/database');`;
    const { all } = checkProject({ 'src/main.ts': source, 'views/mail/hello.njk': '{{ to }} {{ from }} {{ locale }}' });
    expect(all).toEqual(['from', 'locale'].map((name) => `views/mail/hello.njk: Cannot find name '${name}'.`));
  });
});

describe("an application with Nest's @Render and stock Nunjucks", () => {
  const SOURCE = `${STOCK}
import { Get, Render, SetMetadata } from '@nestjs/common';
interface Row { id: number }
interface Base { row: Row }
declare const row: Row;
declare const anything: any;
declare function sortBy<T>(items: T[]): T[];
enum Views { Constant = 'constant' }
const BY_STEP = { one: 'table' };
const StepRender = (view: string) => SetMetadata('view', view);
function show(view: string, model: object) { res.render(\`wrapped/\${view}\`, { ...model, extra: 1 }); }
function build(): Base { const model = { row, extra: 1 }; return model; }
res.locals.user = row;
function addTheme(target: { theme?: string }) { target.theme = 'dark'; }
addTheme(res.locals);
const { render } = res;
res.render = (view, model) => render(view, { ...model, year: 2000 });
function Timed(): MethodDecorator { return (_, __, descriptor) => void (descriptor.value = anything); }
(row as any).patched = 1;

class Pages {
  @Get() @Render('cast') cast() { return { row, extra: 1 } as Base; }
  @Get() @Render('called.njk') async called(): Promise<Base> { return build(); }
  @Get() @Render('loose') loose(): any { return { row, extra: 1 }; }
  @Get() @Render('trusted') trusted(): Base & { extra: number } { return { row: anything, extra: 1 }; }
  @Get() @Render(Views.Constant) constant() { return Object.assign({ row }, { extra: 1 }); }
  @Get() @Render('unpacked') async unpacked() { const [model] = await Promise.all([build()]); return model; }
  @Get() @Render('timed') @Timed() timed() { return { row }; }
  @Get() @Render('folder') folder() { return { row, extra: 1 }; }
  @Get() @Render('mapped') mapped(): { rows: Row[] } { return { rows: sortBy([1].map((id) => ({ id, rank: id }))) }; }
  @Get() @Render('spread') spread() { return { ...anything, row }; }
  @Get() @StepRender('steps/:step') step() { return { row }; }
  @Get() @Render('shared') one() { return { a: 1 }; }
  @Get() @Render('declared') declared(): Base { return { ...anything }; }
  @Get() @Render('half') typed() { return { title: '' }; }
  @Get() @Render('half') untyped() { return anything; }
  @Get() @Render('shared') two() { return { b: 1 }; }
  @Get() @Render('mentioned') mentioned() { return { level: 'cast' }; }
  table(step: string) { res.render(BY_STEP[step as 'one'], { row, extra: 1 }); }
}
show('a', { row });
show('b', { other: 1 });
anything.sendMail({ template: 'mentioned' });`;

  const PAGES = ['cast', 'called', 'loose', 'trusted', 'constant', 'folder/index', 'unpacked', 'table', 'wrapped/a'];
  let project: ReturnType<typeof checkProject>;
  beforeAll(() => {
    const page =
      '{{ row.id }} {{ row.patched }} {{ extra }} {{ user.id }} {{ theme }} {{ year }} {{ row.name }} {{ other }}';
    project = checkProject({
      'src/main.ts': SOURCE,
      'src/main.spec.ts': "declare const res: any; res.render('cast', { other: 1 }); export {};",
      ...Object.fromEntries(PAGES.map((name) => [`views/${name}.njk`, page])),
      'views/wrapped/b.njk': '{{ other }}',
      'views/mapped.njk': '{{ rows[0].rank }} {{ rows[0].name }}',
      'views/spread.njk': '{{ other }} {{ row.name }}',
      'views/steps/one.njk': '{{ other }} {{ row.name }}',
      'views/timed.njk': '{{ other }} {{ row.name }}',
      'views/declared.njk': '{{ other }} {{ row.name }}',
      'views/half.njk': '{{ other }} {{ tilte }}',
      'views/shared.njk': '{{ a }} {{ b }} {{ other }}',
      'views/mentioned.njk': '{{ other }} {{ levle }}',
      'views/unreached.njk': '{{ other }} {{ user.name }} {{ other | nope }}',
    });
  });

  it.each(PAGES)('knows the model of %s', (name) => {
    expect(project.in(`views/${name}.njk`)).toEqual([lacks('name'), noName('other')]);
  });

  it.each(['mapped', 'spread', 'steps/one', 'timed', 'declared'])('knows a part of the model of %s', (name) => {
    expect(project.in(`views/${name}.njk`)).toEqual([lacks('name')]);
  });

  it('reports a variable only if no site gives it', () => {
    expect(project.in('views/shared.njk')).toEqual([noName('other')]);
  });

  it('reports only a near name if one site has a model without a type', () => {
    expect(project.in('views/half.njk')).toEqual([noName('tilte')]);
  });

  it('says which templates may get a model that it cannot see', () => {
    expect(project.in('views/mentioned.njk')).toEqual([noName('levle')]);
    expect(project.in('views/unreached.njk')).toEqual([expect.stringContaining('filter not found')]);
    expect(project.unchecked).toEqual([
      expect.stringMatching(/^views\/mentioned.njk: It is named at .*main.ts:\d+/),
      'src/main.ts: Line 20 renders a view whose name is only known at run time.',
      'views/unreached.njk: Nothing is seen to render it.',
    ]);
  });
});

describe('what the code hides', () => {
  const check = (source: string, page: string, more = {}, given = {}) =>
    checkProject(
      {
        'src/main.ts': `${STOCK}declare const any: any;\nres.render('page', { a: 1 });\n${source}`,
        'views/page.njk': page,
        ...more,
      },
      given,
    );

  it.each(['res.locals[any] = 1', 'Object.assign(res.locals, any)', 'env.addGlobal(any, 1)'])(
    '%s leaves variables open, and says so',
    (source) => {
      const { all, unchecked } = check(source, '{{ gone }} {{ a.gone }}');
      expect(all).toEqual([lacks('gone')]);
      expect(unchecked).toEqual([
        expect.stringContaining('Line 6 gives templates variables whose names are not known'),
      ]);
    },
  );

  it.each(['env.addFilter(any, any)', 'any.install(env)'])('%s leaves filters open', (source) => {
    expect(check(source, '{{ a | money }} {{ gone }}').all).toEqual([expect.stringContaining("'gone'")]);
  });

  it('leaves open the variables that share one type because they are unpacked from an array', () => {
    const source = `interface Row { id: number }
      declare const rows: Row[], pair: [Row, Row];
      const [left, right] = rows, [only] = rows, [one, two] = pair;
      res.render('page', { left, right, only, one, two });`;
    expect(check(source, '{{ left.x }} {{ right.x }} {{ only.y }} {{ two.z }}').all).toEqual([lacks('y'), lacks('z')]);
  });

  it('sees the locals that a destructuring assignment writes', () => {
    const source = '({ x: res.locals.one, y: [res.locals.two = 2, ...res.locals.rest] } = any);';
    expect(check(source, '{{ one }} {{ two }} {{ rest }} {{ absent }}').all).toEqual([
      expect.stringContaining("'absent'"),
    ]);
  });

  it('lets a dictionary of strings hold nested entries, as translations do', () => {
    const source = `declare const texts: Record<string, string>;
      res.locals.error = new Date();
      res.render('page', { ...texts, texts, words: ['a'] });`;
    const page = '{{ error.title }} {{ texts.home.title }} {{ texts[a].title }} {{ words[0].gone }}';
    expect(check(source, page).all).toEqual([lacks('gone')]);
  });

  it("counts the variables of a package's layout as optional in the blocks that replace its own", () => {
    const kit = { 'node_modules/kit/layout.njk': '{% block main %}<main class="{{ classes }}">{% endblock %}' };
    const page = '{% extends "layout.njk" %}{% block main %}{{ classes }} {{ gone }}{% endblock %}';
    expect(check('', page, kit, { searchPaths: ['node_modules/kit'] }).in('views/page.njk')).toEqual([noName('gone')]);
  });

  it('counts no template as missing from a folder that Git ignores and the build has yet to make', () => {
    const page = '{% include "kit/a.njk" %}\n{% include "./copied/b.njk" %}\n{% include "kits/c.njk" %}';
    const { problems, unchecked } = check('', page, { '.gitignore': 'views\n/views/kit/\r\n**/copied/*\n' });
    expect(problems).toMatchObject([{ line: 3, message: expect.stringContaining('template not found') }]);
    expect(unchecked).toEqual([expect.stringContaining('none of the known folders')]);
  });

  it('takes a whole module for a value', () => {
    const source = "import * as paths from './paths'; res.locals.paths = paths;";
    const more = { 'src/paths.ts': "export const home = '/';" };
    expect(check(source, '{{ paths.home }} {{ paths.gone }}', more).all).toEqual([lacks('gone')]);
  });

  it('reads a folder of tests only where the application imports from it', () => {
    const gives = (name: string) => `declare const res: any; res.locals.${name} = 1; export {};`;
    const more = { 'src/testutils/app.ts': gives('mocked'), 'src/tests/exams.ts': gives('exam') };
    expect(check("import './tests/exams';", '{{ exam }} {{ mocked }}', more).all).toEqual([
      expect.stringContaining("'mocked'"),
    ]);
  });

  it("leaves the scope open after an extension's tag", () => {
    const { all } = check("env.addExtension('x', any)", '{{ before }}{% load "x" %}{{ after }}{% endload %}');
    expect(all).toEqual([expect.stringContaining("'before'")]);
  });

  it("reports a misspelled tag if it can read the extensions' tags", () => {
    const source = "env.addExtension('x', new (class { tags = ['load']; parse() {} })());";
    const { all } = check(source, '{% load "x" %}{% endload %}', { 'views/part.njk': '{% laod "x" %}' });
    expect(all).toEqual(['views/part.njk: unknown block tag: laod']);
  });

  it('follows other delimiters, and Jinja compatibility', () => {
    const source = "nunjucks.installJinjaCompat(); const tags = { variableStart: '<$', variableEnd: '$>' };";
    const { all } = check(source, '{{ text }} <$ [1][1:] $> <$ { b: True }.items() $> <$ gone $>');
    expect(all).toEqual([expect.stringContaining("'gone'")]);
  });

  it("reports nothing inside a package, but checks what is given to the package's macros and blocks", () => {
    const kit = {
      'node_modules/kit/layout.njk': '{{ theirs }}{% block body %}{% endblock %}',
      'node_modules/kit/card.njk': '{% macro card(params) %}{{ params.theirs | theirs }}{% endmacro %}',
    };
    const page =
      '{% extends "layout.njk" %}{% from "card.njk" import card %}{% block body %}{% call card({}, 1) %}{{ gone }}{% endcall %}{% endblock %}';
    expect(check('', page, kit, { searchPaths: ['node_modules/kit'] }).in('views/page.njk')).toEqual([
      "1: Macro 'card' takes 1 argument, but got 2.",
      noName('gone'),
    ]);
  });

  it('lets several loaders share their folders, and another engine have views of its own', () => {
    const source =
      "new nunjucks.FileSystemLoader('more'); any.setViewEngine({ engine: { pug: any } }); res.render('of-pug');";
    expect(check(source, '{% include "part.njk" %}', { 'more/part.njk': '{{ gone }}' }).all).toEqual([
      "more/part.njk: Cannot find name 'gone'.",
    ]);
  });

  it('counts no template as missing while a folder is unknown', () => {
    const files = {
      'src/main.ts': `${STOCK.replace("'views'", "['views', (globalThis as any).folder]")}res.render('page'); res.render('theirs');`,
      'views/page.njk': '{% include "theirs.njk" %}',
      'more/other.njk': '',
    };
    expect(checkProject(files)).toMatchObject({ all: [], unchecked: { length: 3 } });
    expect(checkProject(files, { views: ['more'], searchPaths: ['more'] }).all).toHaveLength(2);
  });
});
