import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { Controller, Get, Param, Post, Query } from '@nestjs/common';
import { FormException, FormView, NunjucksViewResolver, ResponseBody } from 'nest-view-resolution';
import { onBothPlatforms } from '../support/app.js';
import { inDevelopment } from '../support/debug.js';
import { folder } from '../support/folder.js';

inDevelopment();

@Controller()
class Unmarked {
  @Get('view')
  view() {
    return 'books/list';
  }

  @Get('redirect')
  redirect() {
    return 'redirect:/view';
  }

  @Get('echo')
  echo(@Query('text') text) {
    return text;
  }

  @Get('meant')
  @ResponseBody()
  meant() {
    return 'books/list';
  }

  @Post('form/:page')
  @FormView('form')
  save(@Param('page') _page) {
    throw new FormException({ title: 'Enter a title' });
  }
}

const files = {
  'books/list.njk': '',
  'form.njk': '{% include "forms/" + page + ".njk" %}',
  'forms/misspelled.njk': '<input name="titel" value="{{ form.value("titel") }}">{{ form.error("titel") }}',
  'forms/field.njk': '{{ form.error("year") }}{{ form.error("title") }}',
  'forms/summary.njk': '{% for error in form.errors %}{{ error.message }}{% endfor %}',
  'forms/general.njk': '{{ "Try again" if form.submitted }}',
};
const HTML = { accept: 'text/html' };

/** A resolver with the default root, as in a process that was started in `cwd`. */
function resolverIn(cwd) {
  const before = process.cwd();
  process.chdir(cwd);
  try {
    return new NunjucksViewResolver();
  } finally {
    process.chdir(before);
  }
}

onBothPlatforms("a newcomer's mistakes", (start) => {
  const site = (debug) =>
    start({ files, controllers: [Unmarked], options: { handlers: 'explicit', helpers: true, debug } });

  test('debug names a handler that lacks @ViewController, and leaves other text alone', async () => {
    const { get, warnings } = await site(true);
    for (const text of ['Hello World!', '', 'books', '../x', '\0', 'x'.repeat(5000)]) {
      expect(await get(`/echo?text=${encodeURIComponent(text)}`)).toMatchObject({ status: 200, text });
    }
    await get('/meant');
    expect(warnings).toEqual([]);

    expect((await get('/view')).text).toBe('books/list');
    await get('/view');
    await get('/redirect');
    expect(warnings).toEqual([
      expect.stringMatching(/^Unmarked\.view returned the name of a view.*@ViewController/),
      expect.stringMatching(/^Unmarked\.redirect returned the name of a view/),
    ]);
  });

  test('debug names the field of a refused form whose page shows no error', async () => {
    const { post, warnings } = await site(true);
    for (const page of ['field', 'summary', 'general'])
      expect((await post(`/form/${page}`, {}, HTML)).status).toBe(422);
    expect(warnings).toEqual([]);

    await post('/form/misspelled', {}, HTML);
    expect(warnings).toEqual([expect.stringMatching(/^Unmarked\.save refused a form.*form\.error\("title"\)/)]);
  });

  test('neither is logged without debug', async () => {
    const { get, post, warnings } = await site(false);
    await get('/view');
    await post('/form/misspelled', {}, HTML);
    expect(warnings).toEqual([]);
  });

  test('a view that is not found says when its whole folder is missing', async () => {
    const cwd = folder({});
    const { get, errors } = await start({ routes: { '/': () => 'home' }, options: { resolvers: [resolverIn(cwd)] } });
    await get('/');
    mkdirSync(join(cwd, 'views'));
    await get('/');
    expect(errors.map(({ message }) => /views does not exist.*working directory/.test(message))).toEqual([true, false]);
  });

  test('checkViews fails start-up when there is no folder to check', async () => {
    const missing = () => resolverIn(folder({}));
    await expect(start({ options: { checkViews: true, resolvers: [missing()] } })).rejects.toThrow(
      /checkViews found 1 problem[^]*views does not exist/,
    );
    // The default resolver stands idle in an application whose templates are all elsewhere.
    await start({
      files: { 'home.njk': '' },
      options: (root) => ({ checkViews: true, resolvers: [missing(), new NunjucksViewResolver({ root })] }),
    });
  });
});
