import { expect, test } from '@jest/globals';
import { CacheInterceptor, CacheModule } from '@nestjs/cache-manager';
import { ClassSerializerInterceptor, Controller, Get, Headers, UseInterceptors } from '@nestjs/common';
import { Exclude } from 'class-transformer';
import Keyv from 'keyv';
import { JsonView, ModelAndView, RenderView, ViewController, ViewModel } from 'nest-view-resolution';
import { map, of, tap, timeout } from 'rxjs';
import { onBothPlatforms } from '../support/app.js';

// Every result, in every mode, through five interceptors, with a flash waiting or not. By default each application
// tries its own share of the 120 orders; `npm run test:matrix` gives each all of them.
const STRIDE = process.env.MATRIX === 'full' ? 1 : 18;
const MODES = ['explicit', 'marked', 'all'];

class User {
  name = 'shown';
  @Exclude() password = 'SECRET';
}
const model = () => ({ user: Promise.resolve(new User()), unprinted: 'UNPRINTED' });
const files = {
  'page.njk':
    '{% set u = user or data.user %}{{ u.name }}{{ u.password }}|{{ echo }}{{ data.echo }}|{{ notice }}|{{ who }}',
};

/** A cache that the library cannot know for one. It answers whenever it has the key, whatever it stored. */
function ownCache(copy) {
  const stored = new Map();
  return {
    intercept(context, next) {
      const { url } = context.switchToHttp().getRequest();
      if (stored.has(url)) return of(stored.get(url));
      return next.handle().pipe(tap((value) => stored.set(url, copy(value))));
    },
  };
}
const CACHES = {
  "Nest's cache": () => CacheInterceptor,
  'a JSON cache': () => ownCache((value) => JSON.parse(JSON.stringify(value))),
  'a cache of objects': () => ownCache((value) => value),
};
const using = (operator) => ({ intercept: (_, next) => next.handle().pipe(operator) });
const OTHERS = {
  serializer: ClassSerializerInterceptor,
  wrapper: using(map((data: { message? }) => ({ data, message: data.message }))),
  timeout: using(timeout(20_000)),
  async: { intercept: async (_, next) => next.handle().pipe(map(async (value) => value)) },
};

const ordersOf = (names) =>
  names.length < 2
    ? [names]
    : names.flatMap((first) => ordersOf(names.filter((name) => name !== first)).map((rest) => [first, ...rest]));

function controllersFor(path, interceptors) {
  @ViewController(path)
  @UseInterceptors(...interceptors)
  class Marked {
    @Get('name') name() {
      return 'page';
    }
    @Get('view-model') viewModel(@ViewModel() own) {
      Object.assign(own, model(), { echo: own.notice });
      return 'page';
    }
    @Get('model') @RenderView('page') bare() {
      return model();
    }
    @Get('both-models') @RenderView('page') both(@ViewModel() own) {
      return { ...model(), echo: own.notice };
    }
    @Get('model-and-view') whole() {
      return new ModelAndView('page', model());
    }
    @Get('cookie') cookie(@Headers('who') who) {
      return new ModelAndView('page', { ...model(), echo: who }, { headers: { 'Set-Cookie': `who=${who}` } });
    }
    @Get('view-object') viewObject(@Headers('who') who) {
      return new ModelAndView(new JsonView(), { user: new User(), who });
    }
    @Get('redirect') redirect(@Headers('who') who) {
      return new ModelAndView('redirect:/next', { who, since: new Date(0) }, { flash: { notice: who } });
    }
    @Get('forward') forward() {
      return new ModelAndView('forward:target', model());
    }
    @Get('target') @RenderView('page') target(@ViewModel() own) {
      return { echo: own.notice };
    }
    @Get('data') data() {
      return [{ name: 'shown' }];
    }
  }
  @Controller(`${path}/unmarked`)
  @UseInterceptors(...interceptors)
  class Unmarked {
    @Get('model-and-view') whole() {
      return new ModelAndView('page', model());
    }
    @Get('string') text() {
      return 'page';
    }
  }
  return [Marked, Unmarked];
}

/** What each route must answer a visitor with. `notice` is that visitor's waiting flash, or ''. */
function answersFor(mode, who, notice, title = '') {
  const page = (echo, name = 'shown') => ({ status: 200, text: `${name}|${echo}|${notice}|${who}` });
  // As in plain Nest, a wrapper or a cache that is given an inner interceptor's promise of data makes {} of it.
  const losesText = /(wrapper|cache).*async/.test(title);
  const wrappedText = losesText ? expect.stringMatching(/^\{("data":(\{\}|"page"))?\}$/) : '{"data":"page"}';
  return {
    name: page('', ''),
    'view-model': page(notice),
    model: page(''),
    'both-models': page(notice),
    'model-and-view': page(''),
    cookie: { ...page(who), cookies: [`who=${who}`] },
    'view-object': { status: 200, text: `{"user":{"name":"shown"},"who":"${who}"}` },
    redirect: {
      status: 302,
      location: `/next?who=${who}&since=1970-01-01T00%3A00%3A00.000Z`,
      headers: { 'x-flashed': who },
    },
    forward: page(notice),
    data: { status: 200, text: '{"data":[{"name":"shown"}]}' },
    'unmarked/model-and-view': mode === 'marked' ? { status: 500 } : page(''),
    'unmarked/string': mode === 'all' ? page('', '') : { status: 200, text: wrappedText },
  };
}

/** Has a flash waiting for whoever sends the header, and shows in a header what it was given to keep. */
const store = {
  load({ request: { headers, url } }) {
    const flash = { id: 'a', path: url.split('?')[0], params: [], expiresAt: Infinity };
    return headers.notice ? [{ ...flash, attributes: { notice: headers.notice } }] : [];
  },
  save: (flash, exchange) => exchange.setHeader('X-Flashed', flash.attributes.notice),
  remove() {},
};

onBothPlatforms('results among interceptors', (start, platform) => {
  test.each(MODES)(
    "under handlers: '%s' each visitor gets their own answer, and no secret",
    async (mode) => {
      const turn = MODES.indexOf(mode);
      const orders = ordersOf(['cache', ...Object.keys(OTHERS)])
        .filter((_, index) => index % STRIDE === (turn * 6 + (platform === 'express' ? 0 : 3)) % STRIDE)
        .map((names, index) => {
          const [cacheName, cache] = Object.entries(CACHES)[(index + turn) % 3];
          const interceptors = names.map((name) => OTHERS[name] ?? cache());
          return { title: names.join(', ').replace('cache', cacheName), path: `/${index}`, interceptors };
        });
      const kept = new Map();
      const site = await start({
        files,
        controllers: orders.flatMap(({ path, interceptors }) => controllersFor(path, interceptors)),
        imports: [CacheModule.register({ stores: [new Keyv({ store: kept })] })],
        options: { handlers: mode, flash: { store }, sharedModel: ({ request }) => ({ who: request.headers.who }) },
      });

      for (const { title, path } of orders) {
        for (const route of Object.keys(answersFor(mode, '', ''))) {
          for (const waiting of ['', 'ANNS-FLASH']) {
            for (const [who, notice] of [
              ['ann', waiting],
              ['bob', ''],
            ]) {
              const answer = await site.get(`${path}/${route}?${waiting.length}`, { who, notice });
              const cell = { title, route, who, waiting };
              expect({ ...cell, ...answer }).toMatchObject({ ...cell, ...answersFor(mode, who, notice, title)[route] });
              const forbidden = who === 'bob' ? /SECRET|UNPRINTED|ANNS-FLASH|\bann\b/ : /SECRET|UNPRINTED/;
              expect(JSON.stringify([cell.route, answer.headers, answer.text])).not.toMatch(forbidden);
            }
          }
        }
      }
      expect([...kept.values()].join()).toContain('UNPRINTED');
      expect([...kept.values()].join()).not.toMatch(/SECRET|ANNS-FLASH|\bann\b|\bbob\b/);
      expect(site.codes()).toEqual(Array(mode === 'marked' ? orders.length * 4 : 0).fill('INVALID_RESULT'));
      expect(site.warnings.filter((warning) => !warning.includes('was for another request'))).toEqual([]);
    },
    300_000,
  );
});
