import { expect, test } from '@jest/globals';
import { Controller, Get } from '@nestjs/common';
import {
  ContentNegotiatingViewResolver,
  JsonView,
  ModelAndView,
  NunjucksViewResolver,
  ViewModel,
} from 'nest-view-resolution';
import { onBothPlatforms } from '../support/app.js';

const csv = { contentType: 'text/csv', render: (model, exchange) => exchange.send(`csv ${model.a}`) };

@Controller()
class Pages {
  @Get('list/:id') list(@ViewModel() model) {
    model.b = 2;
    return new ModelAndView('list', Object.assign(model, { a: 1 }));
  }
}

onBothPlatforms('content negotiation', (start) => {
  const open = (defaultViews = [new JsonView()]) =>
    start({
      files: { 'list.njk': 'html {{ a }}{{ notice }}' },
      controllers: [Pages],
      providers: [{ provide: 'bean', useValue: 1 }],
      routes: {
        '/save': () => new ModelAndView('redirect:/list/1', {}, { flash: { notice: '!' } }),
        '/typo': () => new ModelAndView('lst', { a: 1 }),
        '/alias': () => 'forward:/list/1',
      },
      options: (root) => ({
        sharedModel: () => ({ shared: 1 }),
        resolvers: [
          new NunjucksViewResolver({ root, attributes: { fixed: 1 }, exposedContextBeanNames: ['bean'] }),
          { resolveViewName: (name) => (name === 'list' ? csv : null) },
          new ContentNegotiatingViewResolver({ defaultViews }),
        ],
      }),
    });
  const [HTML, CSV, JSON_TEXT] = ['html 1', 'csv 1', '{"b":2,"a":1}'];

  test('picks by Accept', async () => {
    const site = await open();
    const expected = {
      '*/*': HTML,
      '': HTML,
      nonsense: HTML,
      'text/csv;q=high': HTML,
      'text/*': HTML,
      'TEXT/CSV': CSV,
      'text/html;q=0, */*': CSV,
      'application/json': JSON_TEXT,
      'application/json; charset=UTF-8': JSON_TEXT,
      'text/csv;q=0.5, application/*': JSON_TEXT,
      'text/html,application/xml;q=0.9,*/*;q=0.8': HTML,
    };
    for (const [accept, text] of Object.entries(expected)) {
      expect([accept, await site.get('/list/1', { accept })]).toMatchObject([
        accept,
        { text, headers: { vary: 'Accept' } },
      ]);
    }
    expect((await site.get('/list/1')).text).toBe(HTML);
    expect((await site.get('/alias', { accept: 'application/json' })).text).toBe(JSON_TEXT);
  });

  test('a redirect wins whatever the type, and JSON neither shows nor takes the flash', async () => {
    const browser = (await open()).visitor();
    expect((await browser.post('/save', {}, { accept: 'image/png' })).status).toBe(302);
    expect((await browser.get('/list/1', { accept: 'application/json' })).text).toBe(JSON_TEXT);
    expect((await browser.get('/list/1')).text).toBe('html 1!');
  });

  test('nothing acceptable is a 406, and there is no JSON without JsonView', async () => {
    const site = await open([]);
    for (const accept of ['application/json', '*/*;q=0']) {
      expect(await site.get('/list/1', { accept })).toMatchObject({ status: 406, headers: { vary: 'Accept' } });
    }
    expect(site.errors).toEqual([]);
  });

  test.each(['*/*', 'application/json', 'image/png'])('a missing view is still not found for %s', async (accept) => {
    const site = await open();
    expect((await site.get('/typo', { accept })).status).toBe(500);
    expect(site.codes()).toEqual(['VIEW_NOT_FOUND']);
  });
});
