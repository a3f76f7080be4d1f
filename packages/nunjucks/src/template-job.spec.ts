import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { describe, expect, test } from '@jest/globals';
import { toSafeJson, ViewResolutionError } from '#core';
import { folder } from '../../../test/support/folder.js';
import { runJob } from '../../core/src/engines/template-job.js';
import { nunjucksEngine } from './nunjucks-engine.js';

const filters = {
  after: async (value, ms) => (await pause(ms), value),
  async lateLookup(name, ms) {
    await pause(ms);
    return this.lookup(name);
  },
  fromCtx(name) {
    return this.ctx[name];
  },
  boom() {
    throw new Error('boom');
  },
};
const shared = {
  'macros.njk': '{% macro show() %}{{ locale }}{{ site }}{% endmacro %}\n{% macro bad() %}{{ 1 | boom }}{% endmacro %}',
  'part.njk': '{{ locale }}{{ site }}',
  'layout.njk': '\n{% block a %}{% endblock %}{% block b %}{% include "calls.njk" %}{% endblock %}',
  'calls.njk': '\n\n{% from "macros.njk" import bad %}\n{{ bad() }}',
  'fails.njk': '\n{{ 1 | boom if fail }}',
  'typo.njk': '\n{{ a b }}',
};

describe.each([true, false])('with optimize: %s', (optimize) => {
  function setUp(page, options = {}) {
    const root = folder({ ...shared, 'page.njk': page });
    const engine = nunjucksEngine({ optimize, filters, ...options }).forFolder({ root, reload: false });
    const render = async (job = {}) => runJob(engine, { file: join(root, 'page.njk'), model: {}, ...job });
    return { render, at: (name, line) => ({ file: join(root, name), line }), root };
  }

  test('the model is above globals, globals above defaults, and defaults above helpers', async () => {
    const page = '{{ a }}{{ b }}{{ c }}{{ d }}';
    const { render } = setUp(`${page} {{ "c" | fromCtx }} ${page}`, { globals: { a: 'g', b: 'g' } });
    const helpers = Object.create({ a: 'h', b: 'h', c: 'h', d: 'h' });
    expect(await render({ model: { a: 'm' }, defaults: { a: 'd', b: 'd', c: 'd' }, helpers })).toBe('mgdh d mgdh');
  });

  test('a macro imported without context sees helpers but no defaults, and an include sees both', async () => {
    const { render } = setUp('{% from "macros.njk" import show %}{{ show() }} {% include "part.njk" %}');
    for (const locale of ['de', 'fr', 'nl']) {
      expect(await render({ helpers: { locale }, defaults: { site: '!' } })).toBe(`${locale} ${locale}!`);
    }
  });

  test("a filter's copy of the context leaves the model's getters unread", async () => {
    const model = Object.defineProperty({ a: 1 }, 'costly', { enumerable: true, get: filters.boom });
    const page = '{{ "a" | fromCtx }}{% import "macros.njk" as m with context %}{% include "part.njk" %}';
    expect(await setUp(page).render({ model })).toBe('1');
  });

  test('a helper that the page does not name is never read', async () => {
    const helpers = Object.defineProperty({}, 'form', { enumerable: true, get: filters.boom });
    const { render } = setUp('{{ "a" | fromCtx }}{% import "macros.njk" as m with context %}{% include "part.njk" %}');
    expect(await render({ helpers, model: { a: 1 } })).toBe('1');
  });

  test('parallel renderings keep their own helpers across async filters', async () => {
    const { render } = setUp(
      '{% from "macros.njk" import show %}{{ 1 | after(ms) }}{{ show() }}{{ "locale" | lateLookup(ms) }}{{ show() }}',
    );
    const pages = [20, 1, 8].map((ms) => render({ model: { ms }, helpers: { locale: `(${ms})` } }));
    expect(await Promise.all(pages)).toEqual(['1(20)(20)(20)', '1(1)(1)(1)', '1(8)(8)(8)']);
  });

  test('the body of a layout is safe, and above the model', async () => {
    expect(await setUp('{{ body }}').render({ body: '<p>', model: { body: 'model' } })).toBe('<p>');
  });

  test('the json filter and helper give safe text, unless the user has a filter of that name', async () => {
    const job = { model: { a: ['"</script>'] }, helpers: { json: toSafeJson } };
    const text = '["\\"\\u003c/script\\u003e"]';
    expect(await setUp('{{ a | json }} {{ json(a) }}').render(job)).toBe(`${text} ${text}`);
    expect(await setUp('{{ [{ a: "x" | safe }] | json }}').render()).toBe('[{"a":"x"}]');
    expect(await setUp('{{ a | json }}{{ json }}', { filters: { json: () => 'mine' } }).render()).toBe('mine');
  });

  test.each([undefined, { onFile() {}, warn() {} }])(
    "the request context's json is safe too, and no other is",
    async (debug) => {
      const model = { rc: { json: toSafeJson }, other: { json: JSON.stringify } };
      expect(await setUp('{{ rc.json("a") }} {{ other.json("a") }}').render({ model, debug })).toBe(
        '"a" &quot;a&quot;',
      );
    },
  );

  test('debug hears of every file at every rendering, even of one that does not compile', async () => {
    const { render, root } = setUp('{% import "macros.njk" as m %}{% include "part.njk" %}{% include "typo.njk" %}');
    await render().catch(() => {});
    const files = new Set();
    await render({ debug: { onFile: (file) => files.add(file), warn() {} } }).catch(() => {});
    expect([...files]).toEqual(['page', 'macros', 'part', 'typo'].map((name) => join(root, `${name}.njk`)));
  });

  test.each([
    ['an imported macro', '{% extends "layout.njk" %}', 'macros 2', ['page 1', 'layout 2', 'calls 3']],
    ["the page's own block", '{% extends "layout.njk" %}\n{% block a %}{{ 1 | boom }}{% endblock %}', 'page 2', []],
    [
      'the second of two includes',
      '{% include "fails.njk" %}{% set fail = true %}\n{% include "fails.njk" %}',
      'fails 2',
      ['page 2'],
    ],
    ['a file that does not compile', '\n\n{% include "typo.njk" %}', 'typo 2', ['page 3']],
  ])('an error in %s has its place and the tags that led there', async (_, page, place, tags) => {
    const { render, at } = setUp(page);
    const locate = (text) => at(`${text.split(' ')[0]}.njk`, Number(text.split(' ')[1]));
    // The second rendering finds its imports linked.
    await render().catch(() => {});
    const error = await render().catch((thrown) => thrown);
    expect(error).toMatchObject({ code: 'TEMPLATE_ERROR', ...locate(place) });
    expect(error.templates ?? []).toEqual(tags.map(locate));
  });

  test('a syntax error has its column', async () => {
    await expect(setUp('{{ a b }}').render()).rejects.toMatchObject({ line: 1, column: 6 });
  });

  test('a missing template lists what was tried, and suggests the name with its suffix', async () => {
    const { render, at, root } = setUp('\n{% extends "layout" %}');
    await expect(render()).rejects.toMatchObject({
      ...at('page.njk', 2),
      tried: [join(root, 'layout')],
      message: expect.stringContaining('Did you mean "layout.njk"?'),
    });
  });

  test('an error of the library keeps its code and gains the place', async () => {
    const url = () => {
      throw new ViewResolutionError('MISSING_URI_VARIABLE', 'No "q".');
    };
    const { render, at } = setUp('\n{{ url() }}');
    const message = `${at('page.njk').file}, line 2: No "q".`;
    await expect(render({ helpers: { url } })).rejects.toMatchObject({
      code: 'MISSING_URI_VARIABLE',
      ...at('page.njk', 2),
      message,
      stack: expect.stringContaining(message),
    });
  });
});
