import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import nunjucks from 'nunjucks';
import { folder } from '../../../test/support/folder.js';
import { nunjucksEngine } from './nunjucks-engine.js';

const stored = { getSource: (name) => (name === 'db.njk' ? { src: '<{{ a }}>', path: name } : null) };

describe.each([true, false])('with optimize: %s', (optimize) => {
  function setUp(files, configure) {
    const root = folder(files);
    const engine = nunjucksEngine({ optimize, configure }).forFolder({ root, reload: false });
    const stock = new nunjucks.Environment(new nunjucks.FileSystemLoader(root));
    configure(stock);
    return {
      ours: async (model = {}) => engine.render(join(root, 'page.njk'), model),
      stock: (model = {}) => stock.render('page.njk', model),
    };
  }

  test.each([
    ['an include', ''],
    ['an include with "ignore missing"', ' ignore missing'],
  ])('%s from an added loader says what to do', async (_, how) => {
    const { ours } = setUp({ 'page.njk': `{% include "db.njk"${how} %}` }, (env) => env.loaders.push(stored));
    await expect(ours()).rejects.toMatchObject({ line: 1, message: expect.stringContaining('stored("db.njk")') });
  });

  test("the manual's recipe includes from an added loader, and a name that nobody has is still ignored", async () => {
    const page = '{% include stored("db.njk") %}{% include "absent.njk" ignore missing %}';
    const { ours } = setUp({ 'page.njk': page }, (env) => {
      env.loaders.push(stored);
      env.addGlobal('stored', (name) => env.getTemplate(name));
    });
    expect(await ours({ a: 1 })).toBe('<1>');
  });

  test("a tag can run a block with Nunjucks' own frame and runtime", async () => {
    const block =
      '{% for n in [1, 2] %}{% set seen = n %}{{ loop.index }}{% include "part.njk" %}{% endfor %}{{ seen }}';
    const files = {
      'page.njk': `{% block b %}${block}{% endblock %}|{{ again() }}`,
      'part.njk': '{{ a.b(n) }}{{ seen }}',
    };
    const { ours, stock } = setUp(files, (env) =>
      env.addGlobal('again', function () {
        let text;
        const frame = new nunjucks.runtime.Frame();
        frame.set('seen', 'outside');
        this.getBlock('b')(env, this, frame, nunjucks.runtime, (_, output) => (text = output));
        return text + frame.lookup('seen');
      }),
    );
    const model = { a: { b: (n) => n * 3 } };
    expect(await ours(model)).toBe(stock(model));
  });

  test.each(['getFilter', 'getTest'])('a wrapped %s is asked, even if it is wrapped late', async (method) => {
    const envs = [];
    const { ours, stock } = setUp({ 'page.njk': '{{ "a" | upper }} {{ 1 is even }}' }, (env) => envs.push(env));
    const before = await ours();
    for (const env of envs) env[method] = () => () => true;
    expect(await ours()).toBe(stock());
    expect(await ours()).not.toBe(before);
  });

  test.each([
    ['addFilter', 'upper'],
    ['addTest', 'string'],
  ])('%s can replace the built-in %s after the first page', async (method, name) => {
    const envs = [];
    const { ours, stock } = setUp({ 'page.njk': '{{ "a" | upper }} {{ 1 is string }}' }, (env) => envs.push(env));
    const before = await ours();
    for (const env of envs) env[method](name, () => true);
    expect(await ours()).toBe(stock());
    expect(await ours()).not.toBe(before);
  });

  test('a Template of another environment keeps its filters, globals, options and loader', async () => {
    const other = new nunjucks.Environment(new nunjucks.FileSystemLoader(folder({ 'part.njk': 'theirs' })), {
      autoescape: false,
    });
    other.addFilter('upper', (text) => `${text}!`).addGlobal('site', 'other');
    const source =
      '{{ a | upper }}{{ site }}{% include "part.njk" %}{% include "absent" ignore missing %}{% macro m() %}{{ site }}{% endmacro %}';
    const model = { a: '<', template: new nunjucks.Template(source, other) };
    const files = { 'page.njk': '{% include template %}{% from template import m %}{{ m() }}', 'part.njk': 'ours' };
    const { ours, stock } = setUp(files, (env) => env.addGlobal('site', 'own'));
    expect([await ours(model), stock(model)]).toEqual(['<!othertheirsother', '<!othertheirsother']);
  });

  test('an async filter can call a macro after it has waited', async () => {
    const page = '{% macro m() %}{% include "part.njk" %}{% endmacro %}{{ m | later }}';
    const files = {
      'page.njk': page,
      'part.njk': '{% from "lib.njk" import n %}{{ n() }}',
      'lib.njk': '{% macro n() %}n{% endmacro %}',
    };
    const later = (macro, done) => setImmediate(() => done(null, macro()));
    expect(await setUp(files, (env) => env.addFilter('later', later, true)).ours()).toBe('n');
  });
});

// Last, since part of what it installs stays.
test('installJinjaCompat() takes effect on templates that are compiled already', async () => {
  const root = folder({ 'page.njk': '{{ True }} {{ "a".upper is callable }} {{ list.append is callable }}' });
  const engines = [true, false].map((optimize) => nunjucksEngine({ optimize }).forFolder({ root, reload: false }));
  const render = () => engines.map((engine) => engine.render(join(root, 'page.njk'), { list: [] }));
  expect(render()).toEqual([' false false', ' false false']);
  nunjucks.installJinjaCompat();
  expect(render()).toEqual(['true false true', 'true false true']);
});
