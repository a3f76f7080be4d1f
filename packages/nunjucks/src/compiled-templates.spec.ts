import { join } from 'node:path';
import { describe, expect, jest, test } from '@jest/globals';
import nunjucks from 'nunjucks';
import { folder, writeFiles } from '../../../test/support/folder.js';
import { configure } from '../../../test/support/template-arbitraries.js';
import { Generator } from './generation/generator.js';
import { nunjucksEngine } from './nunjucks-engine.js';

function setUp(files, { reload = false, hasExtension = false } = {}) {
  const root = folder(files);
  const engine = nunjucksEngine({ configure: (env) => configure(env, hasExtension) }).forFolder({ root, reload });
  const stock = new nunjucks.Environment(new nunjucks.FileSystemLoader(root));
  configure(stock, hasExtension);
  return { root, stock, render: (model = {}, page = 'page.njk') => engine.render(join(root, page), model) };
}

const TWICE = '{% from "lib.njk" import m %}{% from "lib.njk" import m as other %}{{ m() }}{{ m() }}{{ other() }}';

function model() {
  let reads = 0;
  const counter = {
    get next() {
      return reads++;
    },
    get method() {
      const seen = reads++;
      return () => seen;
    },
  };
  const tree = { name: 'a', children: [{ name: 'b', children: [{ name: 'c' }] }, { name: 'd' }] };
  const tagged = Object.assign([1], { [Symbol.toStringTag]: 'Tagged' });
  const shrinking = Object.assign(Object.create({ inherited: 4 }), { a: 1, b: 2, c: undefined });
  const drop = (key) => void delete shrinking[key];
  return { shrinking, drop, tagged, a: 'model', lists: [[1], undefined], pairs: [[1, 2]], counter, tree };
}

describe.each([false, true])('with an extension in the environment: %s', (hasExtension) => {
  test.each(
    [
      [
        'an undefined variable falls through to the model',
        '{% for i in [1] %}{% set a = nothing %}{{ a }}{% endfor %}',
        'model',
      ],
      ['an undefined parameter does not', '{% macro m(a) %}[{{ a }}]{% endmacro %}{{ m() }}', '[]'],
      [
        'a variable lasts from one turn of a loop to the next',
        '{% for i in [1, 2] %}{{ b }}{% set b = i %}{% endfor %}{{ b }}',
        '1',
      ],
      [
        'a loop in an include writes to the includer',
        '{% set b = 1 %}{% include "lib.njk" %}{{ b }}',
        '2',
        '{% for i in [2] %}{% set b = i %}{% endfor %}',
      ],
      [
        'an include cannot see the names of a pair',
        '{% for a, b in pairs %}{% include "lib.njk" %}{% endfor %}',
        'model',
        '{{ a }}',
      ],
      [
        'else goes by the previous list when there is none',
        '{% for l in lists %}{% for i in l %}.{% else %}!{% endfor %}{% endfor %}',
        '.',
      ],
      [
        "a call block sees the variables of its own file's macro",
        '{% macro m() %}{% set a = 1 %}{{ caller() }}{% endmacro %}{% call m() %}{{ a }}{% endcall %}',
        '1',
      ],
      [
        'but not those of an imported one',
        '{% from "lib.njk" import m %}{% call m() %}{{ a }}{% endcall %}',
        'model',
        '{% macro m() %}{% set a = 1 %}{{ caller() }}{% endmacro %}',
      ],
      ['"not" takes only the first operand of a sum', '{{ not "" | safe + 1 }} {{ not "" | safe ~ 1 }}', '1 false1'],
      ['a getter is read twice', '{{ counter.next }}{{ counter["ne" + "xt"] }}', '13'],
      ['also one that gives a method', '{{ counter.method() }}{{ counter["met" + "hod"]() }}', '13'],
      [
        '"undefined" is a name like any other',
        '{% set undefined = 1 %}{% include "lib.njk" %}',
        '1',
        '{{ undefined }}',
      ],
      [
        'a quoted name sets a property',
        '{% set b = { c: 1 } %}{% set "b.c" = 2 %}{% set "d.e.f" = 3 %}{{ b.c }}{{ d.e.f }}',
        '23',
      ],
      [
        'a missing argument named "constructor" is found',
        '{% macro m(constructor) %}{{ constructor is callable }}{% endmacro %}{{ m() }}',
        'true',
      ],
      [
        'a function that hands its keywords on sees them used up',
        '{% call(a) twice(a=1) %}[{{ a }}]{% endcall %}',
        '[1][]caller,__keywords',
      ],
      ['what a function stores stays in one import', TWICE, '010', '{% macro m() %}{{ stash() }}{% endmacro %}'],
      [
        'what a filter stores stays in one import',
        TWICE,
        '1',
        '{% macro m() %}{{ b }}{% set _ = 1 | poke("b") %}{% endmacro %}',
      ],
      [
        'what a macro defines stays in one import',
        TWICE,
        '010',
        '{% macro m() %}{{ 1 if n else 0 }}{% macro n() %}{% endmacro %}{% endmacro %}',
      ],
      [
        "a library's top-level object is new for each import",
        TWICE,
        '121',
        '{% set seen = [] %}{% macro m() %}{{ seen.push(1) }}{% endmacro %}',
      ],
      [
        'a loop sees what is added to its array',
        '{% set all = [1] %}{% for i in all %}{{ i }}{% if i < 2 and all.push(2) %}{% endif %}{% endfor %}',
        '12',
      ],
      [
        'a loop takes a copy of an array with a string tag',
        '{% for i in tagged %}{{ i }}{% if i < 2 and tagged.push(2) %}{% endif %}{% endfor %}',
        '1',
      ],
      [
        'a loop over an object skips a deleted key, and visits an inherited one',
        '{% for k, v in shrinking %}{{ loop.index }}{{ k }}{{ drop("b") }}{% endfor %}',
        '1a2c3inherited',
      ],
      [
        'else forgets the previous list after an include',
        '{% for l in lists %}{% include "lib.njk" %}{% for i in l %}.{% else %}!{% endfor %}{% endfor %}',
        '.!',
      ],
      [
        'a template includes itself',
        '{{ tree.name }}{% for tree in tree.children %}({% include "page.njk" %}){% endfor %}',
        'a(b(c))(d)',
      ],
      [
        'an imported macro calls itself',
        '{% from "lib.njk" import m %}{{ m(tree) }}',
        'a(b(c))(d)',
        '{% macro m(t) %}{{ t.name }}{% for c in t.children %}({{ m(c) }}){% endfor %}{% endmacro %}',
      ],
    ].map(([title, page, text, lib = '']) => ({ title, page, text, lib })),
  )('as in Nunjucks, $title', ({ page, text, lib }) => {
    const { render, stock } = setUp({ 'page.njk': page, 'lib.njk': lib }, { hasExtension });
    expect([stock.render('page.njk', model()), render(model()), render(model()), render(model())]).toEqual(
      Array(4).fill(text),
    );
  });

  test('a tag that runs at every turn gets a new import each time, through a library without state', () => {
    const { render } = setUp(
      {
        'page.njk': '{% for i in [1, 2, 3] %}{% include "row.njk" %}{% endfor %}',
        'row.njk': '{% from "outer.njk" import outer %}{{ outer() }}{{ outer() }}',
        'outer.njk': '{% from "inner.njk" import inner %}{% macro outer() %}{{ inner() }}{% endmacro %}',
        'inner.njk': '{% macro inner() %}{{ stash() }}{% endmacro %}',
      },
      { hasExtension },
    );
    expect([render(), render()]).toEqual(['010101', '010101']);
  });
});

test('with reload, an edit to a library behind another shows at the next rendering', () => {
  const files = {
    'page.njk': '{% from "outer.njk" import outer %}{{ outer() }}',
    'outer.njk': '{% from "inner.njk" import inner %}{% macro outer() %}{{ inner() }}{% endmacro %}',
    'inner.njk': '{% macro inner() %}old{% endmacro %}',
  };
  const { render, root } = setUp(files, { reload: true });
  expect([render(), render()]).toEqual(['old', 'old']);
  writeFiles(root, { 'inner.njk': '{% macro inner() %}new{% endmacro %}' });
  expect(render()).toBe('new');
});

test('a file is compiled once, however many pages and levels use it', () => {
  const pages = Array.from({ length: 300 }, (_, i) => [`page${i}.njk`, '{% from "lib.njk" import m %}{{ m(depth) }}']);
  const level = (i) =>
    `{% include "level${i + 1}.njk" %}{% if depth == ${i} %}{% include "level${i + 1}.njk" %}{% endif %}`;
  const levels = Array.from({ length: 10 }, (_, i) => [`level${i}.njk`, level(i)]);
  const lib = '{% macro m(depth) %}{% include "level0.njk" %}{% endmacro %}';
  const files = { ...Object.fromEntries([...pages, ...levels]), 'lib.njk': lib, 'level10.njk': 'x' };
  const { render } = setUp(files);
  const generate = jest.spyOn(Generator.prototype, 'generate');
  for (const [page] of pages) expect(render({ depth: 9 }, page)).toBe('xx');
  const sizes = generate.mock.results.map(({ value }) => String(value).length);
  generate.mockRestore();
  expect(sizes).toHaveLength(Object.keys(files).length);
  expect(Math.max(...sizes)).toBeLessThan(3000);
});
