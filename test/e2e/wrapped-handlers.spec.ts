import { expect, test } from '@jest/globals';
import * as nest from '@nestjs/common';
import { ClassSerializerInterceptor, Controller, Get, Post, UseInterceptors } from '@nestjs/common';
import { Exclude } from 'class-transformer';
import { ModelAndView, RenderView, ViewController, ViewModel } from 'nest-view-resolution';
import { onBothPlatforms } from '../support/app.js';

class User {
  name = 'ann';
  @Exclude() password = 'SECRET';
}
const files = { 'page.njk': 'page {{ user.name }}{{ user.password }}', 'other.njk': 'other {{ x }}' };

/** Nest's `instrument` option, with a tool that wraps each method of a controller and keeps only what is listed. */
function instrument({ keepsName = false, keepsMetadata = false }) {
  const wrap = (method) => {
    const wrapper = (() =>
      function (...args) {
        return method.apply(this, args);
      })();
    if (keepsName) Object.defineProperty(wrapper, 'name', { value: method.name });
    for (const key of keepsMetadata ? Reflect.getMetadataKeys(method) : []) {
      Reflect.defineMetadata(key, Reflect.getMetadata(key, method), wrapper);
    }
    return wrapper;
  };
  const get = (target, key) =>
    typeof target[key] === 'function' && key !== 'constructor' ? wrap(target[key]) : target[key];
  const isController = (instance) => instance?.constructor && Reflect.hasMetadata('path', instance.constructor);
  return {
    instrument: { instanceDecorator: (instance) => (isController(instance) ? new Proxy(instance, { get }) : instance) },
  };
}

const KEPT = {
  'its name and metadata': { keepsName: true, keepsMetadata: true },
  'only its name': { keepsName: true },
  'only its metadata': { keepsMetadata: true },
  nothing: {},
};

onBothPlatforms('a handler that a tool has wrapped', (start) => {
  const cases = ['explicit', 'marked', 'all'].flatMap((mode) => Object.keys(KEPT).map((kept) => [kept, mode]));
  test.each(cases)("renders when the wrapper keeps %s, under handlers: '%s'", async (kept, handlers) => {
    @ViewController('site')
    @UseInterceptors(ClassSerializerInterceptor)
    class Site {
      @Get() home(@ViewModel() model) {
        model.user = new User();
        return 'page';
      }
      @Post() save() {
        return new ModelAndView('redirect:/site', {}, { flash: { x: 1 } });
      }
      @Get('alias') alias() {
        return 'forward:/site';
      }
    }
    @Controller({ path: 'mixed', scope: nest.Scope.REQUEST })
    class Mixed {
      @Get('a/:id') @RenderView('other') page() {
        return { x: 'model', unprinted: 'SECRET' };
      }
      @Get(':id') json() {
        return { x: 'json' };
      }
    }
    const site = await start({
      files,
      controllers: [Site, Mixed],
      options: { handlers, flash: { secret: 'secret' } },
      nest: instrument(KEPT[kept]),
    });
    const paths = ['/site', '/site/alias', '/mixed/a/1', '/mixed/1'];
    const texts = await Promise.all(paths.map(async (path) => (await site.get(path)).text));
    expect(texts).toEqual(['page ann', 'page ann', 'other model', '{"x":"json"}']);
    expect(await site.post('/site')).toMatchObject({ status: 302, location: '/site', cookies: [expect.any(String)] });
    expect([...site.errors, ...site.warnings]).toEqual([]);
  });

  test.each(['explicit', 'marked'])("keeps its method's own serializer, under handlers: '%s'", async (handlers) => {
    @Controller()
    class Pages {
      @Get() @RenderView('page') @UseInterceptors(ClassSerializerInterceptor) page() {
        return { user: Promise.resolve(new User()) };
      }
    }
    const site = await start({
      files,
      controllers: [Pages],
      options: { handlers },
      nest: instrument({ keepsMetadata: true }),
    });
    expect((await site.get('/')).text).toBe('page ann');
  });

  test.each(['only its name', 'only its metadata'])(
    'is told from another version of its route when the wrapper keeps %s',
    async (kept) => {
      @Controller()
      class Versions {
        @Get() @nest.Version('1') json() {
          return { x: 1 };
        }
        @Get() @nest.Version('2') @RenderView('other') page() {
          return { x: 2 };
        }
      }
      const before = (app) => app.enableVersioning({ type: nest.VersioningType.HEADER, header: 'v' });
      const site = await start({ files, controllers: [Versions], nest: instrument(KEPT[kept]), before });
      expect((await site.get('/', { v: '1' })).text).toBe('{"x":1}');
      expect((await site.get('/', { v: '2' })).text).toBe('other 2');
    },
  );

  test('is known by its route and method under a global prefix, also for HEAD', async () => {
    @Controller()
    class Mixed {
      @Get('a') @RenderView('other') page() {
        return { x: 1 };
      }
      @Post('a') save() {
        return { x: 2 };
      }
      @Get() list() {
        return { x: 3 };
      }
    }
    const before = (app) => app.setGlobalPrefix('api');
    const site = await start({ files, controllers: [Mixed], nest: instrument({}), before });
    const answers = [await site.get('/api/a'), await site.post('/api/a'), await site.get('/api')];
    expect(answers.map(({ text }) => text)).toEqual(['other 1', '{"x":2}', '{"x":3}']);
    expect((await site.send('/api/a', { method: 'HEAD' })).type).toBe('text/html; charset=utf-8');
  });

  test('is refused when nothing tells it from a handler that is treated differently', async () => {
    @Controller()
    class Versions {
      @Get() @nest.Version('1') json() {
        return {};
      }
      @Get() @nest.Version('2') @RenderView('page') page() {
        return { unprinted: 'SECRET' };
      }
    }
    const before = (app) => app.enableVersioning({ type: nest.VersioningType.HEADER, header: 'v' });
    const site = await start({ files, controllers: [Versions], nest: instrument({}), before });
    expect(await site.get('/', { v: '2' })).toMatchObject({ status: 500, text: expect.not.stringContaining('SECRET') });
    expect(site.errors).toMatchObject([{ message: expect.stringContaining('Versions.json or Versions.page') }]);
  });
});
