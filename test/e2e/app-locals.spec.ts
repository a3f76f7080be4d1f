import { expect, test } from '@jest/globals';
import { AbstractView, JsonView, ModelAndView, RedirectView, ViewRenderer } from 'nest-view-resolution';
import { startApp } from '../support/app.js';

class KeysView extends AbstractView {
  renderMergedOutputModel(model, exchange) {
    exchange.send(JSON.stringify(model));
  }
}

const TEXT = '{{ site }} {{ global }} {{ request }} {{ own }} [{{ settings }}]';
const open = () =>
  startApp('express', {
    files: { 'page.njk': TEXT, 'frame.njk': '{{ site }}:{{ body }}', 'error.njk': 'error at {{ site }}' },
    resolver: { globals: { global: 'global' } },
    options: (root) => ({ errorViews: true, webRoot: root }),
    routes: {
      '/page': () => new ModelAndView('page', { own: 'own' }, { layout: 'frame' }),
      '/file': () => new ModelAndView('forward:/page.njk', { own: 'own' }),
      '/mail': async (request) => ({ text: await ViewRenderer.of(request).renderToString('page', {}, { request }) }),
      '/view': () => new ModelAndView(new KeysView(), { own: 'own' }),
      '/json': () => new ModelAndView(new JsonView(), { own: 'own' }),
      '/own-json': () => new ModelAndView(new KeysView({ contentType: 'application/ld+json' }), { own: 'own' }),
      '/redirect': () => new ModelAndView(new RedirectView('/next'), { own: 'own' }),
    },
    before(app) {
      for (const key of ['site', 'global', 'request', 'own']) app.setLocal(key, 'app');
      app.use((_request, response, next) => ((response.locals.request = 'request'), next()));
    },
  });

test("app.locals are the lowest layer of every page, below Nunjucks' globals, and without settings", async () => {
  const site = await open();
  expect((await site.get('/page')).text).toBe('app:app global request own []');
  expect((await site.get('/file')).text).toBe('app app request own []');
  expect((await site.get('/nowhere', { accept: 'text/html' })).text).toBe('error at app');
  expect((await site.get('/mail')).json()).toEqual({ text: 'app global request app []' });
  expect((await site.get('/view')).json()).toEqual({ site: 'app', global: 'app', request: 'request', own: 'own' });
});

test('app.locals reach no JSON and no redirect', async () => {
  const site = await open();
  expect((await site.get('/json')).json()).toEqual({ own: 'own' });
  expect((await site.get('/own-json')).json()).toEqual({ request: 'request', own: 'own' });
  expect((await site.get('/redirect')).location).toBe('/next?own=own');
});
