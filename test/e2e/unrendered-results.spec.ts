import { expect, test } from '@jest/globals';
import * as nest from '@nestjs/common';
import { ClassSerializerInterceptor, Controller, ForbiddenException, Get, Res, UseInterceptors } from '@nestjs/common';
import { ModelAndView, RenderView, ResponseBody, ViewController, ViewResolutionModule } from 'nest-view-resolution';
import { NunjucksViewResolver } from 'nest-view-resolution';
import { map, of } from 'rxjs';
import { onBothPlatforms } from '../support/app.js';
import { folder } from '../support/folder.js';

const files = { 'page.njk': 'page' };
const secret = () => new ModelAndView('page', { hash: 'SECRET' }, { flash: { token: 'SECRET' } });

onBothPlatforms('a result that is not rendered', (start) => {
  @Controller()
  class Api {
    @Get('plain') plain() {
      return secret();
    }
    @Get('serialized') @UseInterceptors(ClassSerializerInterceptor) serialized() {
      return secret();
    }
    @Get('body') @ResponseBody() body() {
      return secret();
    }
    @Get('nested') nested() {
      return { data: { page: secret() } };
    }
    @Get('listed') @UseInterceptors(ClassSerializerInterceptor) listed() {
      return { items: [new Set([secret()])] };
    }
    @Get('sent') sent(@Res() response) {
      response.send(secret());
    }
    @Get('answered')
    @UseInterceptors({
      intercept: (context, next) => next.handle().pipe(map((data) => void context.getArgByIndex(1).send({ data }))),
    })
    answered() {
      return secret();
    }
    @Get('thrown')
    @UseInterceptors({
      intercept: (_, next) =>
        next.handle().pipe(
          map((data) => {
            throw new nest.BadGatewayException({ data });
          }),
        ),
    })
    thrown() {
      return secret();
    }
    @Get('stored')
    @UseInterceptors({
      intercept: () => of({ cached: true, data: { view: 'page', model: { hash: 'SECRET' }, $modelAndViewV1: true } }),
    })
    stored() {
      return secret();
    }
    @nest.Sse('event') event() {
      return of({ data: secret() });
    }
  }

  test.each([
    ['from an unmarked route', 'marked', '/plain', 200, '"page" was turned into JSON'],
    [
      'from an unmarked route with a serializer',
      'marked',
      '/serialized',
      500,
      'neither @ViewController nor @RenderView',
    ],
    ['under @ResponseBody', 'explicit', '/body', 500, 'Api.body gave a ModelAndView, but it has @ResponseBody()'],
    ['deep in data', 'explicit', '/nested', 200, 'was turned into JSON'],
    ['in a list for a serializer', 'explicit', '/listed', 500, 'Api.listed gave a ModelAndView inside other data'],
    ['given to the platform', 'explicit', '/sent', 200, 'was turned into JSON'],
    [
      'that an interceptor sends itself',
      'explicit',
      '/answered',
      500,
      'tried to send the page of Api.answered as JSON',
    ],
    ["in an exception's body", 'explicit', '/thrown', 500, 'tried to send the page of Api.thrown as JSON'],
    ['that a cache has wrapped', 'explicit', '/stored', 500, 'with a page inside other data'],
    ['in an event', 'explicit', '/event', 200, 'was turned into JSON'],
  ])('a ModelAndView %s keeps its model and flash, and the log says why', async (_, handlers, path, status, reason) => {
    const site = await start({ files, controllers: [Api], options: { handlers } });
    // Until the route has given a page, what the cache holds may be a visitor's data, and is only a miss.
    if (path === '/stored') expect((await site.get(path)).text).not.toContain('$modelAndViewV1');
    expect(await site.get(path)).toMatchObject({ status, text: expect.not.stringContaining('SECRET') });
    expect([...site.errors.map(String), ...site.warnings]).toEqual([expect.stringContaining(reason)]);
  });

  test('an exception from a handler with @Res keeps its status, past an interceptor', async () => {
    @ViewController()
    @UseInterceptors(ClassSerializerInterceptor)
    class Old {
      @Get() res(@Res() _response) {
        throw new ForbiddenException();
      }
    }
    expect((await (await start({ controllers: [Old] })).get('/')).status).toBe(403);
  });

  test('beside @Res or @Redirect it gets one warning with the remedy, and no request hangs', async () => {
    @ViewController()
    class Old {
      @Get('res') res(@Res() _response) {
        return secret();
      }
      @Get('name') name(@Res() _response) {
        return 'redirect:/there';
      }
      @Get('moved') @nest.Redirect('/there') moved() {
        return secret();
      }
      @Get('marked') @RenderView('page') marked(@Res() _response) {}
    }
    const site = await start({ files, controllers: [Old], options: { handlers: 'marked' } });
    const statuses = [];
    for (const path of ['/res', '/res', '/name', '/moved', '/moved']) statuses.push((await site.get(path)).status);
    expect(statuses).toEqual([500, 500, 500, 302, 302]);
    expect(site.warnings).toEqual([
      expect.stringContaining('Old.marked has @Res()'),
      expect.stringMatching(/^Old.res has @Res\(\).*passthrough: true/),
      expect.stringContaining('Old.name has @Res()'),
      expect.stringMatching(/^Old.moved has @Redirect\(\).*Remove it/),
    ]);
  });

  @Controller()
  class Notes {
    @Get('text') text() {
      return 'forward:/page';
    }
    @Get('page') page() {
      return new ModelAndView('page');
    }
    @Get('view') view() {
      return { render: (_, exchange) => exchange.send('view') };
    }
    @Get('marked') @RenderView() marked() {
      return 'page';
    }
  }
  const textsOf = async (site, paths) => {
    const texts = [];
    for (const path of paths) texts.push((await site.get(path)).text);
    return texts;
  };

  test("under handlers: 'explicit' stored text stays text, and objects render from any controller", async () => {
    const site = await start({ files, controllers: [Notes], options: { handlers: 'explicit' } });
    expect(await textsOf(site, ['/text', '/page', '/view', '/marked'])).toEqual([
      'forward:/page',
      'page',
      'view',
      'page',
    ]);
    expect(site.warnings).toEqual([]);
  });

  test.each([
    [
      'left out, the first bare string logs the hazard',
      undefined,
      [expect.stringMatching(/^Notes.text .*forward.*'explicit'/)],
    ],
    ["'all', nothing is logged", 'all', []],
  ])('with handlers %s', async (_, handlers, warnings) => {
    const resolvers = [new NunjucksViewResolver({ root: folder(files) })];
    const site = await start({ controllers: [Notes], module: [ViewResolutionModule.forRoot({ resolvers, handlers })] });
    await textsOf(site, ['/page', '/view', '/marked']);
    expect(site.warnings).toEqual([]);
    expect(await textsOf(site, ['/text', '/text'])).toEqual(['page', 'page']);
    expect(site.warnings).toEqual(warnings);
  });
});
