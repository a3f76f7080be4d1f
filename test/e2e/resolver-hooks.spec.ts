import { expect, test } from '@jest/globals';
import {
  AbstractCachingViewResolver,
  AbstractUrlBasedView,
  RedirectView,
  UrlBasedViewResolver,
} from 'nest-view-resolution';
import { onBothPlatforms, pause } from '../support/app.js';

class UrlView extends AbstractUrlBasedView {
  checkResource() {
    return !this.url.includes('missing');
  }
  renderMergedOutputModel(model, exchange) {
    exchange.send(`${this.url} ${model.extra ?? ''}`);
  }
}

class Counting extends UrlBasedViewResolver {
  built = [];
  constructor(options = {}) {
    super({ viewClass: UrlView, ...options });
  }
  buildView(name, context) {
    this.built.push(name);
    return super.buildView(name, context);
  }
}

const context = { locale: 'en' };
async function ask(resolver, ...names) {
  for (const name of names) await resolver.resolveViewName(name, context);
  return resolver.built;
}

test.each([
  ['by default views and misses are kept', {}, 'a missing b'],
  ['cache: false keeps nothing', { cache: false }, 'a missing b a missing b'],
  ['cacheLimit: 0 keeps nothing', { cacheLimit: 0 }, 'a missing b a missing b'],
  ['cacheLimit: 1 keeps one view and one miss', { cacheLimit: 1 }, 'a missing b a b'],
  ['cacheUnresolved: false keeps no miss', { cacheUnresolved: false }, 'a missing b missing'],
  ['cacheFilter keeps a view out', { cacheFilter: (_, name) => name !== 'b' }, 'a missing b b'],
])('%s', async (_, options, built) => {
  expect((await ask(new Counting(options), 'a', 'missing', 'b', 'a', 'missing', 'b')).join(' ')).toBe(built);
});

test('the least recently used view gives way, and entries can be removed', async () => {
  const resolver = new Counting({ cacheLimit: 2 });
  expect(await ask(resolver, 'a', 'b', 'a', 'c', 'a', 'b')).toEqual([...'abcb']);
  resolver.removeFromCache('a');
  expect(await ask(resolver, 'b', 'a')).toEqual([...'abcba']);
  resolver.clearCache();
  expect(await ask(resolver, 'b')).toEqual([...'abcbab']);
});

test('redirects, forwards and misses never push a view out', async () => {
  const resolver = new Counting({ cacheLimit: 2 });
  await ask(resolver, 'a');
  for (let i = 0; i < 3000; i++) await ask(resolver, `redirect:/${i}`, `forward:/${i}`, `missing${i}`);
  expect((await ask(resolver, 'a')).filter((name) => name === 'a')).toHaveLength(1);
});

test('concurrent first requests share one load, by name and locale; a failed or cleared load is not kept', async () => {
  let loads = 0;
  const resolver = new (class extends AbstractCachingViewResolver {
    async loadView() {
      const load = ++loads;
      await pause(5);
      if (load === 1) throw new Error('flaky');
      return { load, render() {} };
    }
  })();
  const twice = () => Promise.all([resolver.resolveViewName('a', context), resolver.resolveViewName('a', context)]);
  await expect(twice()).rejects.toThrow('flaky');
  const underWay = twice();
  resolver.clearCache();
  expect(await underWay).toMatchObject([{ load: 2 }, { load: 2 }]);
  expect(await twice()).toMatchObject([{ load: 3 }, { load: 3 }]);
  expect(await twice()).toMatchObject([{ load: 3 }, { load: 3 }]);
  expect(await resolver.resolveViewName('a', { locale: 'de' })).toMatchObject({ load: 4 });
});

onBothPlatforms("a UrlBasedViewResolver's hooks", (start) => {
  test('run in the documented order, and each can change the result', async () => {
    const calls = [];
    class Traced extends UrlBasedViewResolver {
      getPrefix() {
        return 'own/';
      }
      async applyLifecycleMethods(name, view) {
        const ready = await super.applyLifecycleMethods(name, view);
        return {
          render: (model, exchange) => ready.render({ ...model, extra: `wrapped ${view.getBeanName()}` }, exchange),
        };
      }
    }
    const hooks = [
      'getCacheKey',
      'createView',
      'canHandle',
      'loadView',
      'buildView',
      'instantiateView',
      'requiredViewClass',
      'applyLifecycleMethods',
    ];
    const resolver = new Traced({ viewClass: UrlView, suffix: '.x' });
    const site = await start({ options: { resolvers: [resolver] }, routes: { '/': () => 'page' } });
    for (const hook of hooks)
      resolver[hook] = (...args) => (calls.push(hook), Traced.prototype[hook].apply(resolver, args));
    expect((await site.get('/')).text).toBe('own/page.x wrapped page');
    expect(calls).toEqual(hooks);
  });

  test('a static attribute that rejects is logged, and pages still render', async () => {
    const failing = () => Promise.reject(new Error('no database'));
    const resolver = new Counting({ attributes: { menu: failing() }, attributesMap: new Map([['tags', failing()]]) });
    const view = new UrlView('own', { attributes: { menu: failing() } });
    view.addStaticAttribute('tags', failing());
    await pause(5); // Jest fails a test in which a rejection goes unhandled.
    const site = await start({ options: { resolvers: [resolver] }, routes: { '/': () => 'page', '/own': () => view } });
    expect([(await site.get('/')).text, (await site.get('/own')).text]).toEqual(['page ', 'own ']);
    expect(site.warnings).toEqual(
      ['menu', 'tags'].map((name) => `The promise in the attribute "${name}" of Counting was rejected: no database`),
    );
  });

  test('redirectViewProvider and attributesMap', async () => {
    const resolver = new Counting({
      attributesMap: new Map([['extra', 'map']]),
      redirectViewProvider: (url) => new RedirectView(`${url}/own`, { statusCode: 308 }),
    });
    const site = await start({
      options: { resolvers: [resolver] },
      routes: { '/': () => 'page', '/go': () => 'redirect:/x' },
    });
    expect((await site.get('/')).text).toBe('page map');
    expect(await site.get('/go')).toMatchObject({ status: 308, location: '/x/own' });
  });
});
