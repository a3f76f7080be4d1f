import { inspect } from 'node:util';
import { expect, test } from '@jest/globals';
import { CACHE_MANAGER, CacheInterceptor, CacheModule } from '@nestjs/cache-manager';
import {
  All,
  BadRequestException,
  Body,
  Controller,
  ForbiddenException,
  Get,
  Header,
  Param,
  Post,
  Redirect,
  Req,
  Res,
  UseGuards,
  UseInterceptors,
  ValidationPipe,
} from '@nestjs/common';
import { IsNotEmpty } from 'class-validator';
import hbs from 'hbs';
import { catchError, throwError } from 'rxjs';
import {
  ContentNegotiatingViewResolver,
  expressEngine,
  FormException,
  FormView,
  JsonView,
  ModelAndViewException,
  NunjucksViewResolver,
  RenderView,
  TemplateViewResolver,
  ViewController,
} from 'nest-view-resolution';
import { recordViews } from 'nest-view-resolution/testing';
import { addHandler, onBothPlatforms } from '../support/app.js';
import { urlencoded } from '../support/form.js';
import { useEtags } from '../support/plugins.js';

class BookDto {
  @IsNotEmpty({ message: 'Enter a title' }) title: string;
}

const FORM = `<main>{% block form %}{{ seen }}|{{ id }}|{{ site }}|{{ form.value('author', 'Anon') }}|{{ form.error('title') }}{% endblock %}</main>`;
const WRONG = 'title=&author=Austen&password=hunter2';
const HTMX = { accept: '*/*', 'hx-request': 'true' };

const gate = {
  canActivate(context) {
    const { answer } = context.switchToHttp().getRequest().params;
    if (answer === 'login') throw new ModelAndViewException('redirect:/login');
    throw new ForbiddenException();
  },
};

@ViewController('books')
class Books {
  @Get(':id/edit')
  @Header('Cache-Control', 'public, max-age=60')
  @Header('CDN-Cache-Control', 'max-age=60')
  @Header('ETag', '"fixed"')
  @RenderView('form', { htmxFragment: 'form' })
  edit(@Req() { method, body, query, headers }) {
    return { seen: `${method} ${body} ${query.tab} ${headers['content-type'] ?? headers['if-none-match']}` };
  }

  @Post(':id/edit')
  @FormView()
  sameUrl(@Body() _book: BookDto) {
    return 'redirect:/books';
  }

  @Post(':id/forward')
  @FormView('forward:/books/{id}/edit')
  forward(@Body() _book: BookDto) {}

  @Post(':id/named')
  @FormView('form', { htmxFragment: 'form' })
  named(@Body() { title }: BookDto) {
    throw new FormException({ title: `${title} is taken` });
  }

  @Get('gate/:answer')
  @UseGuards(gate)
  @RenderView('form')
  gated() {}

  @Post('gate/:answer')
  @FormView()
  behindGate(@Body() _book: BookDto) {}

  @Post('nowhere')
  @FormView()
  nowhere(@Body() _book: BookDto) {}

  @All('always')
  @FormView()
  always() {
    throw new FormException({ '': 'Never' });
  }
}

onBothPlatforms('the page of a refused form', (start) => {
  const startBooks = ({ before = undefined, options = {}, ...setup } = {}) =>
    start({
      files: { 'form.njk': FORM },
      controllers: [Books],
      options: (root) => ({
        handlers: 'explicit',
        helpers: true,
        htmx: true,
        sharedModel: () => ({ site: 'Shelf' }),
        ...(typeof options === 'function' ? options(root) : options),
      }),
      before: async (app) => {
        await useEtags(app.useGlobalPipes(new ValidationPipe()));
        await before?.(app);
      },
      ...setup,
    } as object);

  test('it is a view, a forward or the GET of the same URL, with status 422 and for no cache', async () => {
    const { send, get, warnings } = await startBooks();
    const conditional = { 'if-none-match': '*', 'if-modified-since': 'Fri, 01 Jan 2100 00:00:00 GMT' };
    const forwarded = 'GET undefined 2 undefined|a?b|Shelf|Austen|Enter a title';
    for (const [path, text] of [
      ['edit', forwarded],
      ['forward', forwarded],
      ['named', '|a?b|Shelf|Austen|Enter a title'],
    ]) {
      const page = await send(`/books/a%3Fb/${path}?tab=2`, urlencoded(WRONG, conditional));
      expect([page.status, page.text, page.cookies]).toEqual([422, `<main>${text}</main>`, []]);
      expect([page.headers['cache-control'], page.headers['cdn-cache-control']]).toEqual([
        'private, no-store',
        undefined,
      ]);
      const part = await send(`/books/a%3Fb/${path}?tab=2`, urlencoded(WRONG, HTMX));
      expect([part.status, part.text]).toEqual([422, text]);
    }
    expect((await send('/books/1/named', urlencoded('title=Emma'))).text).toContain('|Shelf|Anon|Emma is taken');
    expect((await send('/books/1/edit', urlencoded('title=Emma'))).location).toBe('/books');
    expect(await get('/books/1/edit')).toMatchObject({ status: 200, text: expect.stringContaining('|Anon|<') });
    expect(warnings).toEqual([]);
  });

  test("middleware around the forward's target sees the 422 and no-store too, so it stores nothing", async () => {
    const seen = [];
    const note = (request, response, next) => {
      const end = response.end.bind(response);
      response.end = (...args) => {
        const result = end(...args);
        if (request.method === 'GET')
          seen.push(
            response._header
              .match(/^HTTP\S+ \d+|^cache-control:.*/gim)
              .join()
              .toLowerCase(),
          );
        return result;
      };
      next();
    };
    const { send } = await startBooks({ before: (app) => app.use(note) });
    await send('/books/1/edit', urlencoded(WRONG));
    expect(seen).toEqual(['http/1.1 422,cache-control: private, no-store']);
  });

  test('the forward keeps the global prefix', async () => {
    const { send } = await startBooks({ before: (app) => app.setGlobalPrefix('shop') });
    for (const path of ['edit', 'forward'])
      expect((await send(`/shop/books/1/${path}`, urlencoded(WRONG))).status).toBe(422);
  });

  test("what the page's guard answers stays as it is, and a page that is missing is logged", async () => {
    const { send, warnings } = await startBooks();
    expect((await send('/books/gate/no', urlencoded(WRONG))).status).toBe(403);
    expect(await send('/books/gate/login', urlencoded(WRONG))).toMatchObject({ status: 302, location: '/login' });
    expect(await send('/books/gate/login', urlencoded(WRONG, HTMX))).toMatchObject({
      status: 200,
      headers: { 'hx-redirect': '/login' },
    });
    expect(warnings).toEqual([]);
    expect((await send('/books/nowhere', urlencoded(WRONG))).status).toBe(404);
    expect(warnings).toEqual([expect.stringMatching(/^Books.nowhere refused a form, but the answer \(404\)/)]);
    expect((await send('/books/always', urlencoded(WRONG))).json().errors).toEqual({ '': ['Never'] });
  });

  test("interceptors see the pipe's exception and may wrap it, and a cache never sees the form", async () => {
    const caught = [];
    const wrapping = {
      intercept: (context, next) =>
        next.handle().pipe(
          catchError((error) => {
            caught.push(error.getResponse().message);
            const isDenied = context.switchToHttp().getRequest().query.deny;
            return throwError(() => (isDenied ? new ForbiddenException() : new BadRequestException('Wrapped')));
          }),
        ),
    };
    @ViewController('cached')
    @UseInterceptors(wrapping, CacheInterceptor)
    class Cached {
      @Get()
      @RenderView('form')
      page() {
        return { seen: 'model' };
      }

      @Post()
      @FormView()
      save(@Body() _book: BookDto) {}
    }
    const { app, send, get } = await startBooks({ controllers: [Cached], imports: [CacheModule.register()] } as object);
    for (let round = 0; round < 2; round++) {
      expect((await send('/cached', urlencoded(WRONG))).text).toBe('<main>model||Shelf|Austen|Enter a title</main>');
      expect(inspect(await app.get(CACHE_MANAGER).get('/cached'), { depth: 9 })).not.toMatch(/Austen|title/);
      expect(await get('/cached')).toMatchObject({ status: 200, text: '<main>model||Shelf|Anon|</main>' });
    }
    expect(caught).toEqual([['Enter a title'], ['Enter a title']]);
    expect((await send('/cached?deny=1', urlencoded(WRONG))).status).toBe(403);
  });

  test('recordViews shows its errors, and its input is in no model, JSON or dump', async () => {
    const { app, send, get } = await startBooks({
      files: { 'form.njk': '{{ form | dump }} {{ form | json }} {{ rc | dump }} {{ rc.form.error("title") }}' },
      options: (root) => ({
        resolvers: [
          new ContentNegotiatingViewResolver({ defaultViews: [new JsonView()] }),
          new NunjucksViewResolver({ root, requestContextAttribute: 'rc' }),
        ],
      }),
    } as object);
    const recorder = recordViews(app);
    const page = await send('/books/1/edit', urlencoded(WRONG));
    expect(page.text).toMatch(/ Enter a title$/);
    const formErrors = [{ field: 'title', message: 'Enter a title', code: 'isNotEmpty' }];
    expect(recorder.views).toMatchObject([
      { method: 'POST', status: 422, viewName: 'forward:/books/1/edit', formErrors },
      { method: 'GET', status: 422, viewName: 'form', formErrors },
    ]);
    const json = await send('/books/1/named', urlencoded(WRONG, { ...HTMX, accept: 'application/json' }));
    expect(json.type).toMatch(/json/);
    expect(page.text + json.text + inspect(recorder.views, { depth: 9, showHidden: true })).not.toMatch(
      /hunter2|Austen/,
    );
    await get('/books/1/edit');
    expect(recorder.last).not.toHaveProperty('formErrors');
  });

  test('Handlebars can call the helper', async () => {
    const { send } = await startBooks({
      files: {
        'form.hbs': '{{form.value "author"}}|{{form.value "none" "Anon"}}|{{#each form.errors}}{{field}}{{/each}}',
      },
      options: (root) => ({
        resolvers: [new TemplateViewResolver({ root, suffix: '.hbs', engine: expressEngine(hbs.create().__express) })],
      }),
    } as object);
    expect((await send('/books/1/named', urlencoded(WRONG))).text).toBe('Austen|Anon|title');
  });

  test("under handlers: 'marked', it marks the handler of a plain controller, also one that a tool has wrapped", async () => {
    @Controller()
    class Plain {
      @Post(':id')
      @FormView('form')
      save(@Param('id') id: string, @Body() _book: BookDto) {
        return `redirect:/books/${id}`;
      }
    }
    const instanceDecorator = (instance) => {
      if (!(instance instanceof Plain)) return instance;
      const { save } = instance;
      instance.save = (...args) => save.apply(instance, args);
      for (const key of Reflect.getMetadataKeys(save))
        Reflect.defineMetadata(key, Reflect.getMetadata(key, save), instance.save);
      return instance;
    };
    const nest = { instrument: { instanceDecorator } };
    const { send } = await startBooks({ controllers: [Plain], options: { handlers: 'marked' }, nest } as object);
    expect((await send('/7', urlencoded(WRONG))).text).toBe('<main>|7|Shelf|Austen|Enter a title</main>');
    expect((await send('/7', urlencoded('title=Emma'))).location).toBe('/books/7');
  });

  test.each([
    ['without helpers', { helpers: false }, [FormView('form')], [], /Wrong.save needs "helpers: true"/],
    ['with a view that does not exist', {}, [FormView('from')], [], /"from".*in @FormView on Wrong.save/s],
    ['beside @Redirect', {}, [FormView('form'), Redirect('/')], [], /Wrong.save cannot show a form beside @Redirect/],
    ['beside @Res', {}, [FormView('form')], [Res()], /passthrough/],
  ])('start-up fails %s', async (_, options, decorators, parameters, message) => {
    @Controller()
    class Wrong {}
    addHandler(Wrong, 'save', () => {}, [Post(), ...decorators], parameters);
    await expect(startBooks({ controllers: [Wrong], options } as object)).rejects.toThrow(message);
  });
});

test.each([
  ['a redirect', () => FormView('redirect:/books'), /a redirect would lose the input/],
  ['options for a forward', () => FormView('forward:/new', { htmxFragment: 'form' }), /only with a view name/],
  ['an exception without a message', () => new FormException({ title: [] }), /at least one message/],
  ['an exception made of text', () => new FormException('No' as never), /at least one message/],
])('%s is refused at once', (_, make, message) => {
  expect(make).toThrow(message);
});
