import { expect, test } from '@jest/globals';
import { Controller, Get, Header, Post, Query } from '@nestjs/common';
import { ModelAndView, RenderView } from 'nest-view-resolution';
import { onBothPlatforms, pause } from '../support/app.js';

const files = {
  'macros.njk': '{% macro em(text) %}*{{ text }}*{% endmacro %}',
  'layout.njk':
    '{% set site = "shop" %}<{% block title %}Base{% endblock %}|{% block body %}{% endblock %}|{% if admin %}{% block tools %}{% endblock %}{% endif %}>',
  'page.njk': [
    '{% extends "layout.njk" %}{% from "macros.njk" import em %}{% set word = "top" %}',
    '{% block title %}{{ super() }} {{ em(word) }} {{ site }}{{ notice }}{% endblock %}',
    '{% block body %}({% for n in [1, 2] %}{% block row %}{{ n }}{{ x }};{% endblock %}{% endfor %}){% endblock %}',
    '{% block tools %}secret{% endblock %}{% block toast %}{{ em("saved") }}{% block undo %}!{% endblock %}{% endblock %}',
  ].join(''),
  'plain.njk': 'plain',
};
const WHOLE = '<Base *top* shop|(1;2;)|>';
const partial = { 'hx-request': 'true' };

@Controller()
class Pages {
  @Get('a/page') @Header('Vary', 'Cookie') @RenderView('page', { htmxFragment: 'title' }) page(@Query('view') view) {
    return view;
  }
  @Post('a/save') save() {
    return new ModelAndView('redirect:page', {}, { flash: { notice: '!' } });
  }
}

onBothPlatforms('fragments', (start) => {
  const routes = { '/': ({ query }) => new ModelAndView('page', { x: '<' }, { fragment: query.f }) };

  test.each([
    ['a block that uses super(), a macro and top-level variables', 'f=title', 'Base *top* shop'],
    ['a block in a loop', 'f=row', '1&lt;;2&lt;;'],
    ['a list of blocks, in the order asked for,', 'f=body&f=title', '(1&lt;;2&lt;;)Base *top* shop'],
    ['a block that the page skips', 'f=tools', ''],
    ['a block that the layout has no place for', 'f=toast', '*saved*!'],
    ['a nested block beside its parent', 'f=undo&f=toast', '!*saved*!'],
  ])('%s gives the same text as inside its page', async (_, query, text) => {
    for (const optimize of [true, false]) {
      expect(await (await start({ files, routes, resolver: { optimize } })).get(`/?${query}`)).toMatchObject({
        status: 200,
        text,
      });
    }
  });

  test('blocks under asyncAll keep their order', async () => {
    const filters = { after: async (ms) => (await pause(ms), ms) };
    const page = '{% asyncAll ms in [20, 1] %}{% block row %}<{{ ms | after }}>{% endblock %}{% endall %}';
    expect(
      (await (await start({ files: { 'page.njk': page }, routes, resolver: { filters } })).get('/?f=row')).text,
    ).toBe('<20><1>');
  });

  test('an unknown block is an error that lists the blocks', async () => {
    const site = await start({ files, routes });
    expect((await site.get('/?f=constructor')).status).toBe(500);
    expect(site.errors).toMatchObject([
      { code: 'FRAGMENT_NOT_FOUND', message: expect.stringContaining('title, body, row, tools, toast, undo') },
    ]);
  });

  test.each([
    ['a request without htmx gets the whole page', {}, WHOLE],
    ['an htmx request gets the fragment', partial, 'Base *top* shop'],
    [
      'an htmx request of type partial gets the fragment',
      { ...partial, 'hx-request-type': 'partial' },
      'Base *top* shop',
    ],
    ['an htmx request of type full gets the whole page', { ...partial, 'hx-request-type': 'full' }, WHOLE],
    ['a boosted link gets the whole page', { ...partial, 'hx-boosted': 'true' }, WHOLE],
    ['restoring history gets the whole page', { ...partial, 'hx-history-restore-request': 'true' }, WHOLE],
  ])('%s', async (_, headers, text) => {
    const site = await start({ files, controllers: [Pages], options: { htmx: true } });
    const vary = 'Cookie, HX-Request, HX-Boosted, HX-History-Restore-Request, HX-Request-Type';
    expect(await site.get('/a/page', headers)).toMatchObject({ text, headers: { vary } });
    expect((await site.get('/a/page?view=plain', headers)).text).toBe('plain');
  });

  test('a redirect answers a partial request with HX-Redirect, and the flash survives', async () => {
    const browser = (await start({ files, controllers: [Pages], options: { htmx: true } })).visitor();
    expect(await browser.post('/a/save', {}, partial)).toMatchObject({
      status: 200,
      location: undefined,
      headers: { 'hx-redirect': '/a/page' },
    });
    expect((await browser.get('/a/page')).text).toContain('shop!');
    expect(await browser.post('/a/save', {}, { ...partial, 'hx-boosted': 'true' })).toMatchObject({
      status: 302,
      location: 'page',
    });
  });

  test('with htmx off its headers mean nothing', async () => {
    const site = await start({ files, controllers: [Pages] });
    expect(await site.get('/a/page', partial)).toMatchObject({ text: WHOLE, headers: { vary: 'Cookie' } });
    expect((await site.post('/a/save', {}, partial)).status).toBe(302);
  });
});
