import { expect, test } from '@jest/globals';
import { Body, Controller, Get, Param, ParseIntPipe, Post, Query, UseGuards, ValidationPipe } from '@nestjs/common';
import { IsArray, IsBoolean, IsInt, IsOptional, MinLength } from 'class-validator';
import { FormException, FormView, ModelAndView, RenderView } from 'nest-view-resolution';
import { onBothPlatforms } from '../support/app.js';
import { BROWSER, urlencoded } from '../support/form.js';

class SearchDto {
  @IsOptional() @MinLength(2, { message: 'Type more' }) lastName: string | null;
  @IsOptional() @IsInt({ message: 'A number' }) page: number;
  @IsBoolean() active: boolean;
  @IsArray() @IsInt({ each: true }) pets: number[];
}

const FIND = `{% set search = form.of('Owners.search') %}
{{- form.submitted }}|{{ form.value('lastName', 'Any') }}|{{ form.selected('active', 'on', true) }}|{{ form.error('lastName') }}|
{{- search.value('lastName', 'Any') }}|{{ query | dump | safe }}`;

const noAdmin = { canActivate: (context) => !context.switchToHttp().getRequest().query.filter?.admin };

onBothPlatforms('a search form', (start, platform) => {
  async function startOwners(before = undefined) {
    const calls = [];

    @Controller('owners')
    class Owners {
      @Get('find')
      @RenderView('find')
      find() {}

      @Get()
      @UseGuards(noAdmin)
      @FormView('forward:/owners/find', { from: 'query' })
      search(@Query(new ValidationPipe({ whitelist: true })) query: SearchDto) {
        calls.push('search');
        if (query.lastName === 'Zed') throw new FormException({ lastName: 'Nobody has that name' });
        return new ModelAndView('find', { query });
      }

      @Get('plain')
      @FormView('find')
      plain(@Query() query: SearchDto) {
        throw new FormException({ lastName: `Page is ${typeof query.page}` });
      }

      @Get('loop')
      @FormView('forward:/owners/loop', { from: 'query' })
      loop() {
        calls.push('loop');
        throw new FormException({ lastName: 'No' });
      }

      @Get(':id/pets')
      @FormView('find', { from: 'query' })
      pets(@Param('id', ParseIntPipe) _id: number, @Query('page', ParseIntPipe) _page: number) {}

      @Post('save')
      @FormView('forward:/owners')
      save(@Body() _body) {
        throw new FormException({ lastName: 'Not saved' });
      }
    }
    const site = await start({
      files: { 'find.njk': FIND },
      options: { helpers: true },
      controllers: [Owners],
      before,
    });
    const page = (path) => site.get(`/owners${path}`, BROWSER).then(({ status, text }) => `${status} ${text}`);
    return { ...site, calls, page };
  }

  test('its query is converted like a body, and the results show what was typed', async () => {
    for (const before of [undefined, (app) => platform === 'express' && app.set('query parser', 'extended')]) {
      const { page } = await startOwners(before);
      expect(await page('?lastName=Ng&page=02&pets[]=7&active=on')).toBe(
        '200 false|Ng|true||Ng|{"lastName":"Ng","page":2,"active":true,"pets":[7]}',
      );
      expect(await page('?lastName=')).toBe('200 false||false|||{"lastName":null,"active":false,"pets":[]}');
      expect(await page('')).toBe('200 false|Any|true||Any|{"active":false,"pets":[]}');
      expect(await page('?filter.admin=1')).toMatch(/^403/);
      expect(await page('?__proto__[a]=1')).toMatch(/^400.*__proto__/);
    }
  });

  test('a refused query brings the form back, and other clients get the exception', async () => {
    const { page, get, calls, warnings } = await startOwners();
    expect(await page('?lastName=Z')).toBe('422 true|Z|false|Type more|Z|');
    expect(await page('?lastName=Zed&active=on')).toBe('422 true|Zed|true|Nobody has that name|Zed|');
    expect(calls).toEqual(['search']);
    expect((await get('/owners?lastName=Z')).json()).toMatchObject({ statusCode: 400, message: ['Type more'] });
    expect(await page('/1/pets?page=x&lastName=Ng')).toBe('422 true|Ng|false||Any|');
    expect(await page('/x/pets?page=1')).toMatch(/^400/);
    expect(warnings).toEqual([]);
  });

  test('without the option a query stays text, but a FormException still shows what was typed', async () => {
    const { page } = await startOwners();
    expect(await page('/plain?lastName=Zed&page=2')).toBe('422 true|Zed|false|Page is string|Any|');
  });

  test('a handler that is the page of its own form runs once, and the log says so', async () => {
    const { page, calls, warnings } = await startOwners();
    expect(await page('/loop?lastName=Zed')).toMatch(/^422.*"errors":{"lastName":\["No"]}/);
    expect([calls, warnings]).toEqual([['loop'], [expect.stringMatching(/^Owners.loop refused a GET and is also/)]]);
  });

  test('it keeps its input on a page that shows the refusal of another form', async () => {
    const { send } = await startOwners();
    expect((await send('/owners/save?lastName=Ng', urlencoded('lastName=Li'))).text).toMatch(
      /^true\|Li\|false\|Not saved\|Ng\|/,
    );
  });
});

test('a search form needs a view, and `from` is checked', () => {
  expect(() => FormView(undefined, { from: 'query' })).toThrow(/needs a view name or a forward/);
  expect(() => FormView('find', { from: 'url' as never })).toThrow(/"body" or "query"/);
});
