import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { folder } from '../../../../test/support/folder.js';
import { runJob } from '#core';
import { nunjucksEngine } from '../nunjucks-engine.js';

class Venue {
  get address() {
    throw new Error('No getter may run');
  }
}

const LAYOUT = '{% block title %}{% endblock %}{% block content %}{% block scripts %}{% endblock %}{% endblock %}';
const event = { title: 'Fair', firstName: 'Ann', next: 2, line1: 'A', venue: new Venue(), subtitle: undefined };
const model = { event, events: [event], users: [], blank: undefined, blanks: 1 };

async function render(page, { files = {}, ...job } = {}) {
  const root = folder({ 'page.njk': page, 'layout.njk': LAYOUT, ...files });
  const filters = { later: async (value) => value };
  const engine = nunjucksEngine({ filters, globals: { siteName: 'Site' } }).forFolder({ root, reload: true });
  const warnings = new Set<string>();
  const debug = { onFile() {}, warn: (message) => warnings.add(message.replace(join(root, '/'), '')) };
  const plain = { file: join(root, 'page.njk'), model, helpers: { form: {}, locale: 'en' }, ...job };
  expect(await runJob(engine, { ...plain, debug })).toBe(await runJob(engine, plain));
  return [...warnings];
}

describe('a name that is read in vain', () => {
  test.each([
    ['a variable in a loop', '{% for e in evnts %}{% endfor %}', 'evnts', 'events'],
    ['a variable in a condition', '{% if evnts %}{% endif %}', 'evnts', 'events'],
    ['a printed singular', '{{ user.name }}', 'user', 'users'],
    ['a property with swapped letters', '{{ event.titel | upper }}', 'event.titel', 'event.title'],
    ['a property in brackets', '{{ event["titel"] }}', 'event.titel', 'event.title'],
    ['a property in another case', '{{ event.first_name }}', 'event.first_name', 'event.firstName'],
    ["a class's getter", '{{ event.venue.adress }}', 'event.venue.adress', 'event.venue.address'],
    ["an array's length", '{% if events.lenght %}{% endif %}', 'events.lenght', 'events.length'],
    ["a loop's variable", '{% for item in events %}{{ itme }}{% endfor %}', 'itme', 'item'],
    ['a member of loop', '{% for e in events %}{{ loop.indx }}{% endfor %}', 'loop.indx', 'loop.index'],
    ["a macro's parameter", '{% macro m(label) %}{{ lable }}{% endmacro %}{{ m(1) }}', 'lable', 'label'],
    ['a variable from set', '{% set total = 1 %}{{ totl }}', 'totl', 'total'],
    ['a global', '{{ sitename }}', 'sitename', 'siteName'],
    ['a helper', '{{ locle }}', 'locle', 'locale'],
    ['a name after an async filter', '{{ 1 | later }}{{ evnts }}', 'evnts', 'events'],
  ])('warns of %s', async (_, page, name, near) => {
    expect(await render(`\n${page}`)).toEqual([`page.njk, line 2: "${name}" is not defined. Did you mean "${near}"?`]);
  });

  test('names the partial that reads it', async () => {
    expect(await render('{% include "row.njk" %}', { files: { 'row.njk': '\n\n{{ evnt }}' } })).toEqual([
      'row.njk, line 3: "evnt" is not defined. Did you mean "event"?',
    ]);
  });

  test.each([
    ['nothing is near', '{{ notice }}{{ event.price }}{{ nothing.title }}'],
    ['the key is there, without a value', '{{ blank }}{{ event.subtitle }}'],
    ['a singular is tested', '{% if user %}{% endif %}{{ user.name | default("") }}{{ user or "" }}'],
    ['a tested word differs in one letter', '{% if event.text %}{% endif %}'],
    ['a tested name is near a helper', '{% if from %}{% endif %}'],
    ['only a digit differs', '{{ event.line2 }}'],
    ['the template sets it elsewhere', '{% if false %}{% set user = 1 %}{% endif %}{{ user }}'],
    ['the key is worked out', '{% set key = "titel" %}{{ event[key] }}'],
    ['it is near a method of strings or arrays', '{{ event.title.links }}{{ events.value }}'],
  ])('is silent when %s', async (_, page) => {
    expect(await render(page)).toEqual([]);
  });
});

describe('a block that no layout has a place for', () => {
  const page = (...names) => `{% extends "layout.njk" %}\n${names.map((name) => `{% block ${name} %}{% endblock %}`)}`;

  test.each([
    ['contnet', 'content'],
    ['script', 'scripts'],
  ])('warns of "%s" and suggests "%s"', async (name, near) => {
    expect(await render(page(name))).toEqual([
      `page.njk, line 2: no layout has a place for the block "${name}". Did you mean "${near}"?`,
    ]);
  });

  test('knows the places of a layout in between, chosen by the model', async () => {
    const files = {
      'two.njk': '{% extends "layout.njk" %}{% block content %}{% block aside %}{% endblock %}{% endblock %}',
    };
    const setup = { files, model: { parent: 'two.njk' } };
    expect(await render('{% extends parent %}{% block aside %}{% endblock %}', setup)).toEqual([]);
    expect(await render('{% extends parent %}{% block asdie %}{% endblock %}', setup)).toEqual([
      'page.njk, line 1: no layout has a place for the block "asdie". Did you mean "aside"?',
    ]);
  });

  test('is silent when nothing is near, the near one is filled, or it is asked for as a fragment', async () => {
    expect(await render(page('results'))).toEqual([]);
    expect(await render(page('title', 'titles'))).toEqual([]);
    expect(await render(page('titles'), { blocks: ['titles'] })).toEqual([]);
  });
});
