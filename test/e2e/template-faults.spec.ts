import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { onBothPlatforms, pause } from '../support/app.js';

const filters = {
  boom() {
    throw new Error('boom');
  },
  later: async (value) => (await pause(1), `${value}!`),
  rejects: async () => {
    throw new Error('boom');
  },
  promises: () => Promise.reject(new Error('unseen')),
};

function configure(env) {
  env.addFilter('now', (value, done) => done(null, `${value}.`), true);
  env.addFilter('calls', (value, done) => setImmediate(done, null, `${value}?`), true);
  env.addFilter('fails', (_, done) => setImmediate(done, new Error('boom')), true);
  env.addExtension('Slow', {
    tags: ['slow'],
    parse(parser, nodes) {
      parser.advanceAfterBlockEnd(parser.nextToken().value);
      const body = parser.parseUntilBlocks('endslow');
      parser.advanceAfterBlockEnd();
      return new nodes.CallExtensionAsync(this, 'run', null, [body]);
    },
    run: (_, body, done) => setImmediate(() => body(done)),
  });
  const tags = {
    rescue: (_, body, done) => body((error, text) => done(null, error ? 'rescued' : text)),
    impatient: (_, body, done) => (body(() => {}), done(null, 'gave up')),
    careless: (_, body, done) => setImmediate(() => done(null, body())),
    named: (_, given, _body, done) => done(null, given.name),
    explode: filters.boom,
  };
  env.addGlobal('load', filters.rejects);
  env.addGlobal('Card', class Card {});
  env.addExtension('More', {
    ...tags,
    tags: Object.keys(tags),
    parse(parser, nodes) {
      const { value } = parser.nextToken();
      const args = parser.parseSignature(null, true);
      parser.advanceAfterBlockEnd(value);
      const body = parser.parseUntilBlocks('end');
      parser.advanceAfterBlockEnd();
      return new nodes[value === 'explode' ? 'CallExtension' : 'CallExtensionAsync'](this, value, args, [body]);
    },
  });
}

const shared = {
  'layout.njk': '{% block a %}{% endblock %}\n{% block b %}{% endblock %}',
  'macros.njk': '\n\n{% macro bad() %}{{ 1 | boom }}{% endmacro %}{% macro good() %}\nok{% endmacro %}',
  'waits.njk': '{{ "part" | later }}',
  'maybe.njk': '{% if true %}{% block a %}{% endblock %}{% endif %}',
  'sets.njk': '\n\n{% set x = 1 %}{% macro m(a=1 | boom) %}{% endmacro %}',
  'fine.njk': 'fine',
  'typo.njk': '\n\n{{ a b }}',
};

onBothPlatforms('templates', (start) => {
  test("an error of the request context's url() keeps its code and names the file and line", async () => {
    const site = await start({
      files: { 'page.njk': "\n{{ rc.url('/e?q={q}', {}) }}" },
      routes: { '/': () => 'page' },
      resolver: { requestContextAttribute: 'rc' },
    });
    expect((await site.get('/')).status).toBe(500);
    const file = join(site.root, 'page.njk');
    const message = expect.stringContaining(`${file}, line 2: `);
    expect(site.errors).toMatchObject([{ code: 'MISSING_URI_VARIABLE', file, line: 2, message }]);
  });

  describe.each([true, false])('with optimize: %s', (optimize) => {
    const render = async (page) => {
      const site = await start({
        files: { ...shared, 'page.njk': page },
        routes: { '/': () => 'page' },
        resolver: { filters, configure, optimize },
      });
      return { site, answer: await site.get('/') };
    };

    test.each([
      ['a mix of promise and callback filters', '{{ "a" | later }}{{ "b" | calls | now }}', 'a!b?.'],
      [
        'an async filter in a condition in a loop',
        '{% for x in [1, 2] %}{% if x | later %}{{ x | calls }}{% endif %}{% endfor %}',
        '1?2?',
      ],
      [
        'an include that waits, inside asyncAll,',
        '{% asyncAll x in [1, 2] %}{% include "waits.njk" %}{{ x }}{% endall %}',
        'part!1part!2',
      ],
      ['an include that waits', '<{% include "waits.njk" %}>', '<part!>'],
      [
        "a tag that catches its body's error",
        '{% rescue %}{{ 1 | boom }}{% end %} {% rescue %}{{ 1 | rejects }}{% end %} {% rescue %}{{ 1 | later }}{% end %}',
        'rescued rescued 1!',
      ],
      ['a tag that does not wait for its body', '{% impatient %}{{ 1 | later }}{% end %}.', 'gave up.'],
      [
        'a tag that takes a class, or reads its body without a callback,',
        '{% named Card %}{% end %}{% careless %}!{% end %}',
        'Card!',
      ],
      [
        'a loop of 20,000 turns with one wait',
        '{% for x in range(20000) %}{% if x == 19999 %}{{ x | later }}{% endif %}{% endfor %}',
        '19999!',
      ],
      ['an async filter in a block', '{% extends "layout.njk" %}{% block b %}{{ 1 | later }}{% endblock %}', '\n1!'],
      ['an async filter in an async tag', '{% slow %}{{ 1 | later }}{% endslow %}.', '1!.'],
      [
        'a callback filter that answers at once, in a macro,',
        '{% macro m() %}{{ 1 | now }}{% endmacro %}{{ m() }}',
        '1.',
      ],
    ])('%s gives the whole page', async (_, page, text) => {
      expect((await render(page)).answer).toMatchObject({ status: 200, text });
    });

    test.each([
      ['calling what is not there', '\n{{ nothing() }}', 'page.njk, line 2', 'Unable to call `nothing`'],
      ['an unknown filter', '\n\n{{ 1 | absent }}', 'page.njk, line 3', 'filter not found: absent'],
      ['a throw in an imported macro', '{% from "macros.njk" import bad %}{{ bad() }}', 'macros.njk, line 3', 'boom'],
      [
        'a throw after an imported macro',
        '{% from "macros.njk" import good %}\n{{ good() | boom }}',
        'page.njk, line 2',
        'boom',
      ],
      ['a throw after an include', '{% include "fine.njk" %}\n{{ 1 | boom }}', 'page.njk, line 2', 'boom'],
      [
        'a throw in a block',
        '{% extends "layout.njk" %}\n{% block b %}{{ 1 | boom }}{% endblock %}',
        'page.njk, line 2',
        'boom',
      ],
      [
        'bad syntax in a partial',
        '{% if true %}{% include "typo.njk" %}{% endif %}',
        'typo.njk, line 3',
        'expected variable end',
      ],
      ['a misspelt partial', '\n{% include "fin.njk" %}', 'page.njk, line 2', 'Did you mean "fine.njk"?'],
      [
        'a partial named like a property of Object',
        '{% include "constructor" %}',
        'page.njk, line 1',
        'template not found',
      ],
      [
        'importing a missing macro',
        '{% from "macros.njk" import absent %}',
        'page.njk, line 1',
        "cannot import 'absent'",
      ],
      ['a page that includes itself', '{% include "page.njk" %}', 'page.njk', 'itself without end'],
      ['a page that extends itself', '{% extends "page.njk" %}', 'page.njk', 'itself without end'],
      [
        'a page that includes itself after a wait',
        '{{ 1 | calls }}{% include "page.njk" %}',
        'page.njk',
        'itself without end',
      ],
      [
        'a macro that calls itself',
        '{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}',
        'page.njk',
        'itself without end',
      ],
      ['a filter that rejects', '\n{{ 1 | rejects }}', 'page.njk, line 2', 'boom'],
      [
        'a tag that throws after an include',
        '{% include "sets.njk" %}\n{% explode %}{% end %}',
        'page.njk, line 2',
        'boom',
      ],
      [
        'a missing import from a file with top-level code',
        '{% from "sets.njk" import absent %}',
        'page.njk, line 1',
        'cannot import',
      ],
      [
        'a filter block that throws after an include',
        '{% filter boom %}\n{% include "sets.njk" %}{% endfilter %}',
        'page.njk, line 1',
        'boom',
      ],
      ["a throw in a macro's default argument", '{% from "sets.njk" import m %}{{ m() }}', 'sets.njk, line 3', 'boom'],
      [
        'a throw in a body that its tag reads without a callback',
        '{% careless %}\n{{ 1 | boom }}{% end %}',
        'page.njk, line 2',
        'boom',
      ],
      [
        'a wait in a body that its tag reads without a callback',
        '{% careless %}{{ 1 | later }}{% end %}',
        'page.njk, line 1',
        'is asynchronous',
      ],
      [
        "a wait in a call block's body",
        '{% macro m() %}{{ caller() }}{% endmacro %}{% call m() %}{{ 1 | later }}{% endcall %}',
        'page.njk, line 1',
        'is asynchronous',
      ],
      [
        'a page that includes itself inside asyncAll',
        '{% asyncAll x in [1, 2] %}{{ x | calls }}{% include "page.njk" %}{% endall %}',
        'page.njk',
        'itself without end',
      ],
      ['a global that returns a promise', '{{ load() }}', 'page.njk, line 1', 'is a promise'],
      ['a filter that calls back with an error', '\n{{ 1 | fails }}', 'page.njk, line 2', 'boom'],
      ['a throw after a wait', '{{ 1 | calls }}\n{{ 1 | boom }}', 'page.njk, line 2', 'boom'],
      ["a throw in an async tag's body", '{% slow %}\n{{ 1 | boom }}{% endslow %}', 'page.njk, line 2', 'boom'],
      [
        'a plain filter that returns a promise',
        '{{ 1 | promises }}',
        'page.njk, line 1',
        'Declare it as an async function',
      ],
      [
        'a wait in a macro',
        '{% macro m() %}\n{{ 1 | later }}{% endmacro %}{{ m() }}{{ 2 | later }}',
        'page.njk, line 2',
        '"later" is asynchronous',
      ],
      [
        'a wait in a set block',
        '{% set x %}{{ 1 | calls }}{% endset %}',
        'page.njk, line 1',
        '"calls" is asynchronous',
      ],
      [
        'a partial that waits, in a plain loop,',
        '{% for x in [1] %}{% include "waits.njk" %}{% endfor %}',
        'waits.njk, line 1',
        '"later" is asynchronous',
      ],
      [
        'a wait in a block that the layout has in a condition',
        '{% extends "maybe.njk" %}{% block a %}{{ 1 | later }}{% endblock %}',
        'page.njk, line 1',
        '"later" is asynchronous',
      ],
    ])('%s is one error that names its place', async (_, page, place, message) => {
      const { site, answer } = await render(page);
      expect(answer.json()).toEqual({ statusCode: 500, message: 'Internal server error' });
      await pause(5);
      expect(site.codes()).toEqual(['TEMPLATE_ERROR']);
      expect(site.errors[0].message).toContain(join(site.root, place));
      expect(site.errors[0].message).toContain(message);
    });
  });
});
