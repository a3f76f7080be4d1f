import { Readable } from 'node:stream';
import { expect, test } from '@jest/globals';
import { AbstractView, ModelAndView, RedirectView } from 'nest-view-resolution';
import { recordViews, renderView } from 'nest-view-resolution/testing';
import { onBothPlatforms } from '../support/app.js';

onBothPlatforms('recordViews', (start) => {
  test('tells the view, model, redirect and flash of each request', async () => {
    const routes = {
      '/save': () => new ModelAndView('redirect:/alias', { id: 1 }, { flash: { notice: 'Saved' } }),
      '/alias': () => 'forward:/page',
      '/page': () => new ModelAndView('page', { books: Promise.resolve([1]) }),
    };
    const site = await start({ files: { 'page.njk': '' }, routes });
    const recorder = recordViews(site.app);
    const browser = site.visitor();
    expect(() => recorder.last).toThrow('No view');
    await browser.post('/save');
    expect(recorder.last).toMatchObject({
      method: 'POST',
      status: 302,
      redirect: '/alias?id=1',
      flash: { notice: 'Saved' },
    });
    recorder.clear();
    await browser.get('/alias?id=1');
    expect(recorder.views.map(({ viewName }) => viewName)).toEqual(['forward:/page', 'page']);
    expect(recorder.last.model).toEqual({ notice: 'Saved', books: [1] });
    recorder.stop();
    await browser.get('/page');
    expect(recorder.views).toHaveLength(2);
  });
});

test('renderView gives the response of a view without an application', async () => {
  class Report extends AbstractView {
    renderMergedOutputModel(model, exchange) {
      exchange.setStatus(201);
      exchange.setHeader('X-Locale', exchange.locale);
      exchange.send(Readable.from([`${model.fixed} ${model.id} `, model.late]));
    }
  }
  const view = new Report({ contentType: 'text/csv', attributes: { fixed: 'é' } });
  const rendered = await renderView(
    view,
    { late: Promise.resolve('x') },
    { pathVariables: { id: '7' }, headers: { 'Accept-Language': 'de' } },
  );
  expect(rendered).toMatchObject({
    status: 201,
    text: 'é 7 x',
    headers: { 'content-type': 'text/csv', 'x-locale': 'de' },
  });
  const redirect = await renderView(
    new RedirectView('/b/{id}', { contextRelative: true }),
    { id: 1 },
    { contextPath: '/shop' },
  );
  expect(redirect).toMatchObject({ status: 302, headers: { location: '/shop/b/1' } });
  await expect(renderView({ render() {} })).rejects.toMatchObject({ code: 'NOTHING_SENT' });
});
