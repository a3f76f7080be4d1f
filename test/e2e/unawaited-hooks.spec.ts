import { expect, test } from '@jest/globals';
import { expressEngine, NunjucksViewResolver, TemplateViewResolver } from 'nest-view-resolution';
import { onBothPlatforms } from '../support/app.js';

/** Makes rejected promises, and keeps those that would have ended the process. */
function rejections() {
  const unhandled = new Set();
  class Watched extends Promise {
    static [Symbol.species] = Promise;
    then(...handlers) {
      unhandled.delete(this);
      return super.then(...handlers);
    }
  }
  const reject = () => {
    const promise = Watched.reject(new Error('late'));
    void Promise.prototype.then.call(promise, undefined, () => {});
    unhandled.add(promise);
    return promise;
  };
  return { unhandled, reject };
}

const nunjucks = (options) => (root, hook) => ({ resolvers: [new NunjucksViewResolver({ root, ...options(hook) })] });
const overriding = (name) => (root, hook) => ({
  resolvers: [Object.assign(new NunjucksViewResolver({ root }), { [name]: hook })],
});
const engine = (render) => (root, hook) => ({
  resolvers: [new TemplateViewResolver({ root, suffix: '.njk', engine: expressEngine(render(hook)) })],
});
const option = (name) => (_, hook) => ({ [name]: hook });

onBothPlatforms('a promise that nothing awaits', (start, platform) => {
  const files = { 'page.njk': '{{ locale }}' };
  const routes = { '/page': () => 'page', '/go': () => 'redirect:/page' };

  if (platform === 'express') {
    test.each([
      ['prefix', nunjucks((prefix) => ({ prefix })), '/page', 500],
      ['cacheFilter', nunjucks((cacheFilter) => ({ cacheFilter })), '/page', 200],
      ['getCacheKey', overriding('getCacheKey'), '/page', 200],
      ['canHandle', overriding('canHandle'), '/page', 200],
      ['localeResolver', option('localeResolver'), '/page', 200],
      ['processRedirectUrl', option('processRedirectUrl'), '/go', 500],
      ['encodeRedirectUrl', option('encodeRedirectUrl'), '/go', 500],
    ])('from %s may reject, and the log names the hook', async (name, optionsOf, path, status) => {
      const { unhandled, reject } = rejections();
      const site = await start({ files, routes, options: (root) => ({ helpers: true, ...optionsOf(root, reject) }) });
      expect([(await site.get(path)).status, unhandled.size]).toEqual([status, 0]);
      expect([...site.warnings, ...site.errors].join()).toContain(name);
    });

    test.each([
      ['among the globals', nunjucks((reject) => ({ globals: { menu: reject() } })), 200],
      ["beside an engine's error", engine((reject) => (_, __, done) => done(new Error('bad'), reject())), 500],
      [
        "in an engine's second answer",
        engine((reject) => (_, __, done) => (done(null, ''), done(null, reject()))),
        200,
      ],
    ])('%s may reject', async (_, optionsOf, status) => {
      const { unhandled, reject } = rejections();
      const site = await start({ files, routes, options: (root) => optionsOf(root, reject) });
      expect([(await site.get('/page')).status, unhandled.size]).toEqual([status, 0]);
    });
  }

  test('among the request attributes may reject once the page has begun', async () => {
    const { unhandled, reject } = rejections();
    const middleware = (_, response, next) => ((response.locals.menu = reject()), next());
    const site = await start({ files, routes, configure: (consumer) => consumer.apply(middleware).forRoutes('*path') });
    expect([(await site.get('/page')).status, (await site.get('/go')).status, unhandled.size]).toEqual([200, 302, 0]);
  });
});
