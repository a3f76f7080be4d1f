// Under handlers: 'explicit' these routes have no interceptor, and their pages are rendered at the adapter's reply.
import { expect, test } from '@jest/globals';
import { Catch, Controller, Get, HttpCode, Param, Post, Req, Res, UseFilters } from '@nestjs/common';
import {
  ContentNegotiatingViewResolver,
  ModelAndView,
  NunjucksViewResolver,
  RedirectView,
  ViewModel,
  ViewRenderer,
} from 'nest-view-resolution';
import { of } from 'rxjs';
import { onBothPlatforms } from '../support/app.js';

const files = { 'page.njk': 'page {{ a }}{{ notice }}', 'long.njk': 'x'.repeat(9000) };
const options = { handlers: 'explicit', flash: { secret: 'secret' } };

onBothPlatforms('a page from an unmarked route', (start) => {
  test('renders, redirects with a flash, forwards, and takes @ViewModel()', async () => {
    @Controller()
    class Pages {
      @Get('page') async page() {
        return of(new ModelAndView('page', { a: Promise.resolve(1) }));
      }
      @Get('long') long() {
        return new ModelAndView('long');
      }
      @Get('own') own(@ViewModel() model) {
        model.a = 2;
        return new ModelAndView('page');
      }
      @Get('alias') alias() {
        return new ModelAndView('forward:/page');
      }
      @Post() save() {
        return new ModelAndView(new RedirectView('/page'), {}, { flash: { notice: '!' } });
      }
    }
    const site = await start({ files, controllers: [Pages], options });
    const browser = site.visitor();
    expect(await browser.post('/')).toMatchObject({ status: 302, location: '/page' });
    const texts = [];
    for (const path of ['/page', '/alias', '/own', '/long']) texts.push((await browser.get(path)).text);
    expect(texts).toEqual(['page 1!', 'page 1', 'page 2', files['long.njk']]);
    expect([...site.errors, ...site.warnings]).toEqual([]);
  });

  test('has status 200 for a POST, unless the handler has chosen one', async () => {
    @Controller()
    class Pages {
      @Post('code') @HttpCode(201) code() {
        return new ModelAndView('page');
      }
      @Post('res/:status') res(@Res({ passthrough: true }) response, @Param('status') status) {
        if (status !== 'none') response.status(Number(status));
        return new ModelAndView('page');
      }
    }
    const site = await start({ files, controllers: [Pages], options });
    const answers = await Promise.all(['/code', '/res/201', '/res/404', '/res/none'].map((path) => site.post(path)));
    expect(answers.map(({ status }) => status)).toEqual([201, 201, 404, 200]);
  });

  test.each([false, true])('keeps the 406 of renderToString (errorViews: %s)', async (errorViews) => {
    @Controller()
    class Pages {
      @Get() text(@Req() request) {
        return ViewRenderer.of(request).renderToString('page', {}, { request });
      }
    }
    const resolversOf = (root) => [new ContentNegotiatingViewResolver(), new NunjucksViewResolver({ root })];
    const site = await start({
      files,
      controllers: [Pages],
      options: (root) => ({ ...options, errorViews, resolvers: resolversOf(root) }),
    });
    expect([(await site.get('/', { accept: 'image/png' })).status, site.errors]).toEqual([406, []]);
  });

  test("gives its failure to the route's own filters", async () => {
    @Catch()
    class Reporting {
      catch(error, host) {
        host
          .getArgByIndex(1)
          .status(error.getStatus?.() ?? 502)
          .send(error.message);
      }
    }
    @Controller()
    @UseFilters(new Reporting())
    class Pages {
      @Get() page() {
        return new ModelAndView('absent');
      }
    }
    const site = await start({ files, controllers: [Pages], options });
    expect(await site.get('/')).toMatchObject({ status: 502, text: expect.stringContaining('returned by Pages.page') });
  });
});
