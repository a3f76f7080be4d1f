import { readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import {
  Body,
  Get,
  MaxFileSizeValidator,
  ParseFilePipe,
  Post,
  UploadedFile,
  UseInterceptors,
  ValidationPipe,
} from '@nestjs/common';
import { IsArray, IsBoolean, IsIn, IsNotEmpty, IsOptional, MaxLength } from 'class-validator';
import { FormView, ModelAndView, NunjucksViewResolver, RenderView, ViewController } from 'nest-view-resolution';
import { onBothPlatforms } from '../support/app.js';
import { useChromium } from '../support/browser.js';
import { uploadsOf } from '../support/form.js';

const chromium = useChromium();

class BookDto {
  @IsNotEmpty({ message: 'Enter a title' }) @MaxLength(50, { message: 'Shorten the title' }) title: string;
  @IsIn(['paper', 'cloth'], { message: 'Choose a binding' }) binding: string;
  @IsOptional() notes: string | null;
  @IsBoolean() signed: boolean;
  @IsArray() tags: string[];
}

const CLIENTS = {
  'no script': { head: '' },
  'htmx 4': { head: '<script src="/client.js"></script>', file: 'htmx.org/dist/htmx.min.js' },
  'htmx 2': {
    head: `<meta name="htmx-config" content='{"responseHandling": [{"code": "204", "swap": false}, {"code": "[23]..|422", "swap": true}, {"code": "...", "error": true}]}'><script src="/client.js"></script>`,
    file: 'htmx2/dist/htmx.min.js',
  },
  Turbo: { head: '<script src="/client.js"></script>', file: '@hotwired/turbo/dist/turbo.es2017-umd.js' },
};

// The summary is the manual's own, so that the two cannot drift apart.
const SUMMARY = /```njk\n(\{% from "govuk.*?)```/s.exec(readFileSync('docs/forms.md', 'utf8'))[1];

const FORM = `<!doctype html><html><head>{{ head | safe }}</head><body><h1>New book</h1>{% block form %}
<form method="post" action="/new" enctype="multipart/form-data" hx-post="/new" hx-encoding="multipart/form-data" hx-swap="outerHTML">
  ${SUMMARY}
  <label for="title">Title</label> <input id="title" name="title" value="{{ form.value('title') }}">
  {% for binding in ['paper', 'cloth'] %}
    <label><input type="radio" {{ 'id=binding' if loop.first }} name="binding" value="{{ binding }}" {{ 'checked' if form.selected('binding', binding) }}>{{ binding }}</label>
  {% endfor %}
  <label for="notes">Notes</label> <textarea id="notes" name="notes">
{{ form.value('notes') }}</textarea>
  <label><input type="checkbox" name="signed" {{ 'checked' if form.selected('signed', 'on', true) }}>Signed</label>
  <label for="tags">Tags</label> <select id="tags" name="tags" multiple>
    {% for tag in ['a', 'b', 'c'] %}<option {{ 'selected' if form.selected('tags', tag) }}>{{ tag }}</option>{% endfor %}
  </select>
  <label for="cover">Cover</label> <input type="file" id="cover" name="cover">
  <button>Save</button>
</form>{% endblock %}</body></html>`;

onBothPlatforms('a form in Chromium', (start, platform) => {
  const small = new ParseFilePipe({
    validators: [new MaxFileSizeValidator({ maxSize: 10, message: 'Choose a smaller cover' })],
  });

  @ViewController()
  class Books {
    @Get('new')
    @RenderView('form', { htmxFragment: 'form' })
    blank() {}

    @Post('new')
    @FormView()
    @UseInterceptors(uploadsOf(platform).FileInterceptor('cover'))
    create(@Body(new ValidationPipe()) book: BookDto, @UploadedFile(small) cover) {
      return new ModelAndView('redirect:/saved', {}, { flash: { saved: { ...book, size: cover.size } } });
    }

    @Get('saved')
    saved() {
      return 'saved';
    }
  }

  test.each(Object.keys(CLIENTS))('with %s it comes back with a GOV.UK summary, and is then saved', async (name) => {
    const { head, file } = CLIENTS[name];
    const { port, errors, warnings } = await start({
      files: {
        'form.njk': FORM,
        'saved.njk':
          '<!doctype html><html><head>{{ head | safe }}</head><body><pre>{{ saved | dump }}</pre></body></html>',
      },
      controllers: [Books],
      options: (root) => ({
        helpers: true,
        htmx: true,
        flash: { secret: 'a secret of at least thirty-two characters' },
        sharedModel: () => ({ head }),
        resolvers: [new NunjucksViewResolver({ root, searchPaths: ['node_modules/govuk-frontend/dist'] })],
      }),
      before: (app) => app.enableCsrfProtection(),
    });
    const page = await chromium().newPage({ baseURL: `http://127.0.0.1:${port}` });
    await page.route('**/client.js', (route) => route.fulfill({ path: `node_modules/${file}` }));
    await page.goto('/new');
    await page.evaluate('window.isFirstLoad = true');
    const choose = (size) =>
      page.getByLabel('Cover').setInputFiles({ name: 'a.png', mimeType: 'image/png', buffer: Buffer.alloc(size) });
    const notes = '\n007 é </textarea><b>\n\nend';

    await page.getByLabel('Notes').fill(notes);
    await page.getByLabel('Signed').uncheck();
    await page.getByLabel('Tags').selectOption(['a', 'c']);
    await choose(11);
    const [refused] = await Promise.all([page.waitForResponse('**/new'), page.getByText('Save').click()]);
    expect(refused.status()).toBe(422);
    const links = page.getByRole('alert').getByRole('link');
    await links.first().waitFor();
    expect(await links.allTextContents()).toEqual(['Enter a title', 'Choose a binding', 'Choose a smaller cover']);
    expect(await links.evaluateAll((all) => all.map((link) => link.getAttribute('href')))).toEqual([
      '#title',
      '#binding',
      '#cover',
    ]);
    expect(await page.getByLabel('Notes').inputValue()).toBe(notes);
    expect([await page.locator('h1').count(), await page.evaluate('window.isFirstLoad')]).toEqual([1, file && true]);

    await page.getByLabel('Title').fill('Emma');
    await page.getByLabel('cloth').check();
    await choose(5);
    await page.getByText('Save').click();
    const saved = JSON.parse(await page.locator('pre').textContent());
    expect(saved).toEqual({
      title: 'Emma',
      binding: 'cloth',
      notes: notes.replaceAll('\n', '\r\n'),
      signed: false,
      tags: ['a', 'c'],
      size: 5,
    });
    expect([...errors, ...warnings]).toEqual([]);
  });
});
