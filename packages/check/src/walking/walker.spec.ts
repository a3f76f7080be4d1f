import { beforeAll, describe, expect, it } from '@jest/globals';
import { checkProject, STOCK } from '../../../../test/support/checked-project.js';

const SOURCE = `${STOCK}
interface Pet { name: string; kind: 'cat' | 'dog'; born: Date }
interface Owner { name: string; telephone?: string; pets: Pet[]; friends: Owner[]; greet(): Pet }
interface Json { [key: string]: Json | Json[] }
type Deep<T> = { value: T; next: Deep<T[]> };
class Shape { sides = 0 }
class Circle extends Shape { radius = 1 }
declare const model: {
  owner: Owner; nobody: Owner | undefined; either: Pet | Owner; shape: Shape; byName: Record<string, Pet>;
  petMap: Map<string, Pet>; petSet: Set<Pet>; later: Promise<Pet>; anything: any; opaque: object; json: Json;
  deep: Deep<Pet>; view: string;
};
env.addGlobal('shop', { title: 'Pets' });
env.addFilter('eldest', (pets: Pet[]) => pets[0]);
env.addFilter('loose', (value: any) => value);
res.render('page', model);
`;

const PARTS = {
  'views/layout.njk': '{% set theme = "dark" %}{% block head %}{% endblock %}{% block body %}{% endblock %}',
  'views/macros.njk': '{% macro badge(pet, tone="plain") %}{{ pet.name }}{% endmacro %}',
  'views/part.njk': '',
  'views/other.njk': '',
};

let project: ReturnType<typeof checkProject>;
beforeAll(() => void (project = checkProject({ 'src/main.ts': SOURCE, 'views/page.njk': '', ...PARTS })));

function messagesOf(page: string, part = '', other = '') {
  const files = { 'views/page.njk': page, 'views/part.njk': part, 'views/other.njk': other };
  return project.with(files).problems.map(({ message }) => message);
}

const lacks = (key: string, type: string) =>
  expect.stringContaining(`Property '${key}' does not exist on type '${type}'.`);
const noName = (name: string) => expect.stringContaining(`Cannot find name '${name}'.`);

describe('mistakes', () => {
  it.each([
    ['{{ owner.phone }}', lacks('phone', 'Owner')],
    ['{{ owner["phone"] }}', lacks('phone', 'Owner')],
    ['{% if owner.phone %}x{% endif %}', lacks('phone', 'Owner')],
    ['{{ nobody.phone }}', lacks('phone', 'Owner')],
    ['{{ ownr.name }}', "Cannot find name 'ownr'. Did you mean 'owner'?"],
    ['{% if onwer %}x{% endif %}', "Cannot find name 'onwer'. Did you mean 'owner'?"],
    ['{{ owner.name.size }}', lacks('size', 'string')],
    ['{{ owner.pets.count }}', lacks('count', 'Pet[]')],
    ['{% if owner.pets.count %}x{% endif %}', lacks('count', 'Pet[]')],
    ['{% if "a" in roles %}x{% endif %}', noName('roles')],
    ['{{ owner.greet().age }}', lacks('age', 'Pet')],
    ['{{ owner.pets[0].age }}', lacks('age', 'Pet')],
    ['{{ byName.rex.age }}', lacks('age', 'Pet')],
    ['{{ later.age }}', lacks('age', 'Pet')],
    ['{{ shop.name }}', lacks('name', '{ title }')],
    ['{{ deep.next.next.value[0][0].age }}', lacks('age', 'Pet')],
    ['{% for pet in owner.pets %}{{ pet.age }}{% endfor %}', lacks('age', 'Pet')],
    ['{% for pet in petSet %}{{ pet.age }}{% endfor %}', lacks('age', 'Pet')],
    ['{% for key, pet in byName %}{{ pet.age }}{% endfor %}', lacks('age', 'Pet')],
    ['{% for key, pet in petMap %}{{ pet.age }}{% endfor %}', lacks('age', 'Pet | string')],
    ['{% for pet in owner.pets %}{{ loop.count }}{% endfor %}', expect.stringContaining("'count'")],
    ['{% for pet in owner.pets %}{% endfor %}{{ pet }}', noName('pet')],
    ['{% for pet in owner.pets %}{% set last = pet %}{% endfor %}{{ last }}', noName('last')],
    ['{{ (owner.pets | sort(attribute="name") | first).age }}', lacks('age', 'Pet')],
    ['{{ (owner.pets | eldest).age }}', lacks('age', 'Pet')],
    ['{% for kind, pets in owner.pets | groupby("kind") %}{{ pets[0].age }}{% endfor %}', lacks('age', 'Pet')],
    ['{% set first = owner.pets[0] %}{{ first.age }}', lacks('age', 'Pet')],
    ['{% set link = { href: "/" } %}{{ link.text }}', lacks('text', '{ href }')],
    ['{% macro m(p) %}{{ p.clases }}{% endmacro %}{{ m({ classes: "a" }) }}', lacks('clases', '{ classes }')],
    ['{% macro m(a, b) %}{{ a if b }}{% endmacro %}{{ m(one, two) }}', noName('one')],
    ['{% macro m(a) %}{{ a if a }}{% endmacro %}{{ m(onwer) }}', noName('onwer')],
    ['{% macro m(a) %}{{ a if a }}{% endmacro %}{{ m({ text: one }) }}', noName('one')],
    ['{% set text %}{{ owner.phone }}{% endset %}', lacks('phone', 'Owner')],
    ['{% switch view %}{% case "a" %}{{ owner.phone }}{% endswitch %}', lacks('phone', 'Owner')],
    ['{% if format(1) %}x{% endif %}', "Cannot find a macro or function 'format'. Is it imported?"],
    ['{{ badge(owner) }}', "Cannot find a macro or function 'badge'. Is it imported?"],
    ['{% from "macros.njk" import badge %}{{ badge(shape) }}', lacks('name', 'Shape')],
    [
      '{% import "macros.njk" as m %}{{ m.badge(owner, ton="x") }}',
      "Macro 'badge' has no parameter 'ton'. Did you mean 'tone'?",
    ],
    ['{% from "macros.njk" import badge %}{{ badge(owner, 1, 2) }}', "Macro 'badge' takes 2 arguments, but got 3."],
    [
      '{% macro each() %}{{ caller(owner) }}{% endmacro %}{% call(one) each() %}{{ one.phone }}{% endcall %}',
      lacks('phone', 'Owner'),
    ],
    [
      '{% extends "layout.njk" %}{% block head %}{% set a = 1 %}{% endblock %}{% block body %}{{ a }}{% endblock %}',
      noName('a'),
    ],
    ['{{ owner.name | uper }}', 'filter not found: "uper". Did you mean "upper"?'],
    ['{% include "prat.njk" %}', expect.stringContaining('template not found: "prat.njk"')],
    ['{% import "macros.njk" as m %}{{ m.bagde(owner) }}', expect.stringContaining('exports no macro "bagde"')],
    ['{% if owner %}', expect.stringContaining('endif')],
    ['{% block a %}{% endblock %}{% block a %}{% endblock %}', expect.stringContaining('more than once')],
  ])('%s', (page, message) => expect(messagesOf(page)).toEqual([message]));

  it('follows an include with the variables at its tag', () => {
    const page = '{% for pet in owner.pets %}{% include "part.njk" %}{% endfor %}{{ inner }}';
    expect(messagesOf(page, '{% set inner = 1 %}{{ pet.age }}')).toEqual([noName('inner'), lacks('age', 'Pet')]);
  });

  it('gives a macro the model only when it is imported with context', () => {
    const part = '{% macro hello() %}{{ shop.title }} {{ owner.name }}{% endmacro %}';
    expect(messagesOf('{% from "part.njk" import hello with context %}{{ hello() }}', part)).toEqual([]);
    expect(messagesOf('{% from "part.njk" import hello %}{{ hello() }}', part)).toEqual([
      "Cannot find name 'owner'. A macro sees the model only if it is imported 'with context'.",
    ]);
  });

  it('follows super() into the layout', () => {
    const page = '{% extends "part.njk" %}{% block a %}{{ super() }}{% endblock %}';
    expect(messagesOf(page, '{% block a %}{{ missing }}{% endblock %}')).toEqual([noName('missing')]);
  });

  it('marks the name, and says which site renders it', () => {
    const [problem] = project.with({ 'views/page.njk': 'a\r\n{% raw %}{{\n{% endraw %}{{ owner.phone }}' }).problems;
    expect(problem).toMatchObject({ line: 3, column: 22, length: 5, renderedBy: [{ line: 19 }] });
  });
});

describe('legal idioms', () => {
  it.each([
    '{{ nobody.pets[0].name }} {{ either.kind }} {{ either.pets }} {{ shape.radius }}',
    '{{ anything.a.b() }} {{ opaque.a }} {{ json.a.b.c }} {{ byName.rex.name }} {{ (owner | loose).a }}',
    '{{ owner.name.toUpperCase().length }} {{ owner.pets[0].born.getFullYear() }} {{ owner.pets.toSorted() }}',
    '{% if notice %}{{ notice.text }} {{ noticeTone }}{% endif %}',
    '{% if not notice %}-{% else %}{{ notice }}{% endif %}',
    '{% if notice is defined and notice | length > 0 %}{{ notice }}{% endif %}',
    '{% if notice or alert %}{{ notice }}{{ alert }}{% endif %}',
    '{{ title or "Home" }} {{ title | default("Home") }} {{ title if title }} {{ title and title.text }}',
    '{{ "on" if tab == "home" }} {% set active = tab == "home" %} {{ undefined }}',
    '{% for message in messages %}{{ message }}{% else %}none{% endfor %}',
    '{% if view %}{% set item = owner %}{% else %}{% set item = shape %}{% endif %}{{ item.pets }}{{ item.sides }}',
    '{% for pet in owner.pets %}{{ previous.name }}{% set previous = pet %}{% endfor %}',
    '{% set found = none %}{% for pet in owner.pets %}{% set found = pet %}{% endfor %}{{ found.kind }}',
    '{% set rows = [{ a: 1 }] %}{% set _ = rows.push({ b: 1 }) %}{% for row in rows %}{{ row.b }}{% endfor %}',
    '{% for pet in owner.pets.concat([{ all: true }]) %}{{ pet.all }}{% endfor %}',
    '{% for a, b in [[1, owner]] %}{{ b.name }}{% endfor %}{% for n in range(3) %}{{ n.toFixed() }}{% endfor %}',
    '{% macro m(p) %}{{ p.a if p.a }}{% for x in p.b %}{% endfor %}{{ n({ c: p.c }) }}{% endmacro %}' +
      '{% macro n(p) %}{% endmacro %}{{ m({}) }}',
    '{% macro m(p) %}<p class="hint {{ p.hint.classes }}">{% endmacro %}{{ m({ hint: { text: "a" } }) }}',
    '{% macro m(a, b, c) %}{{ a if a }}{{ b or 1 }}{{ c | default(1) }}{% endmacro %}{{ m(one, two, c=three) }}',
    '{% macro m(a) %}{% if view and not a %}-{% endif %}{% endmacro %}{{ m(one) }}',
    '{% macro m(option) %}{{ option.label or option }}{% endmacro %}{{ m("a") }}',
    '{% macro m(a, b) %}{{ b.name }}{{ caller() if caller }}{% endmacro %}{{ m(1) }}{{ m(b=owner) }}',
    '{% macro m(x) %}{{ x.kind }}{{ x.pets }}{% endmacro %}{{ m(owner) }}{{ m(owner.pets[0]) }}',
    '{% macro unused(x) %}{{ x.a }} {{ fromTheCaller }}{% endmacro %}',
    '{% macro m() %}{{ late }}{% endmacro %}{{ m() }}{% set late = 1 %}{{ m() }}',
    '{% macro each() %}{% for pet in owner.pets %}{{ caller() }}{% endfor %}{% endmacro %}{% call each() %}{{ pet.name }}{% endcall %}',
    '{% extends "layout.njk" %}{% set a = owner %}{% block body %}{{ theme }} {{ a.name }}{% endblock %}',
    '{% extends view %}{% block any %}{{ fromTheLayout }}{% endblock %}',
    '{% include view %}{% include "gone.njk" ignore missing %}',
    '{# check-ignore: the proxy adds it #}\n{{ owner.phone }}',
  ])('%s', (page) => expect(messagesOf(page)).toEqual([]));

  it('ignores only the next line', () => {
    expect(messagesOf('{# check-ignore #}\n{{ a }}\n{{ b }}')).toEqual([noName('b')]);
  });
});

describe('recursion', () => {
  it('checks a macro that walks a tree', () => {
    const page =
      '{% macro tree(o) %}{{ o.phone }}{% for f in o.friends %}{{ tree(f) }}{% endfor %}{% endmacro %}{{ tree(owner) }}';
    expect(messagesOf(page)).toEqual([lacks('phone', 'Owner')]);
  });

  it('ends when a macro calls itself with ever new values', () => {
    const page = '{% macro m(x) %}{{ m({ x: x }) }}{{ m(x.next) }}{{ m([x]) }}{% endmacro %}{{ m(deep) }}{{ gone }}';
    expect(messagesOf(page)).toEqual([noName('gone')]);
  });

  it('ends when each of thirty macros calls the next one twice', () => {
    const macros = Array.from(
      { length: 30 },
      (_, n) => `{% macro m${n}(x) %}{{ m${n + 1}({ a: x }) }}{{ m${n + 1}({ b: x }) }}{% endmacro %}`,
    );
    expect(messagesOf(`${macros.join('')}{% macro m30(x) %}{% endmacro %}{{ m0(1) }}{{ gone }}`)).toEqual([
      noName('gone'),
    ]);
  });

  it.each(['include "%"', 'import "%" as m', 'import "%" as m with context', 'extends "%"'])(
    'ends in a cycle of %s',
    (tag) => {
      const to = (name: string) => `{% ${tag.replace('%', name)} %}`.repeat(2);
      expect(messagesOf(`{{ owner.phone }}${to('part.njk')}`, to('other.njk'), to('part.njk'))).toEqual([
        lacks('phone', 'Owner'),
      ]);
    },
  );
});

describe('warnings', () => {
  it.each([
    ['<a href={{ view }}>', 'without quotes'],
    ['<a {% if view %}href=/a/{{ view }}{% endif %}>', 'without quotes'],
    ['<script>const a = {{ owner | dump | safe }}</script>', "'dump' does not escape"],
    ['{{ view | urlize | nl2br | safe }}', "'urlize' does not escape"],
    [
      '{% extends "layout.njk" %}{% block bdoy %}{% endblock %}',
      "block 'bdoy', so it is never shown. Did you mean 'body'?",
    ],
  ])('%s', (page, message) => {
    const { problems } = project.with({ 'views/page.njk': page, 'views/part.njk': '', 'views/other.njk': '' });
    expect(problems).toEqual([
      expect.objectContaining({ severity: 'warning', message: expect.stringContaining(message) }),
    ]);
  });

  it.each([
    '<a href="/?a={{ view }}" title=\'a={{ view }}\' {{ view }}>a={{ view }}</a> 1 < 2 a={{ view }}',
    '<script>if (a <b) c={{ view }}</script><!-- <a b={{ view }}> -->',
    '<a {% if view %}class="a{% else %}class="b{% endif %} c={{ view }}">',
    '{{ view | escape | urlize | safe }} {{ owner | dump }} {{ owner | dump | replace("<", "") | safe }}',
    '{% extends "layout.njk" %}{% block body %}{% block inner %}{% endblock %}{% endblock %}',
  ])('none for %s', (page) => expect(messagesOf(page)).toEqual([]));
});

it('counts what it could not check', () => {
  const { reads, templates } = project.with({ 'views/page.njk': '{{ owner.name }} {{ anything.a.b }}' });
  // The unused macro has two more reads: its parameter, and that parameter's `name`.
  expect(reads).toEqual({ checked: 4, unchecked: 3 });
  expect(templates).toEqual({ checked: 1, unchecked: 4 });
});
