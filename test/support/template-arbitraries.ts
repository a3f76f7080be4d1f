import fc from 'fast-check';
import nunjucks from 'nunjucks';

// Few names, so that generated templates keep shadowing and overwriting one another's variables.
const name = fc.constantFrom(...'a a a a b b b b c c c item item item _own _own list map loop'.split(' '));
const pick = (...texts) => fc.constantFrom(...texts);
const often = (weight, arbitrary) => ({ weight, arbitrary });
/** A template literal of arbitraries. */
const t = (strings, ...parts) => fc.tuple(...parts).map((values) => String.raw({ raw: strings }, ...values));

const FILTERS = [
  ...['trim', 'safe', 'escape', 'e', 'indent', 'indent(2)', 'indent(1, true)', 'indent(0)', 'indent("3")', 'striptags'],
  ...['striptags(true)', 'upper', 'length', 'string', 'dump', 'truncate(4)', 'default("d")', 'default(a, true)'],
  ...['replace("x", "<y>")', 'forceescape', 'int', 'peek("a")', 'poke("b")'],
];

function grammar(tags) {
  return fc.letrec((tie) => ({
    atom: fc.oneof(
      often(6, name),
      often(2, pick('0', '1', '2.5', '""', '" x\\n<y> "', '"a&b"', 'true', 'false', 'none', 'undefined', 'site')),
      often(2, t`loop.${pick('index', 'index0', 'revindex', 'revindex0', 'first', 'last', 'length')}`),
    ),
    args: fc
      .tuple(fc.array(tie('expr'), { maxLength: 3 }), fc.array(t`${name}=${tie('expr')}`, { maxLength: 2 }))
      .map((lists) => lists.flat().join(', ')),
    expr: fc.oneof(
      { maxDepth: 3, depthIdentifier: 'expr' },
      often(12, tie('atom')),
      often(3, t`(${tie('expr')}).${pick('a', 'b', 'length', 'val', 'self', 'label')}`),
      t`(${tie('expr')})[${tie('expr')}]`,
      often(3, t`((${tie('expr')} ~ "") | ${pick('safe | ', '')}${pick(...FILTERS)})`),
      t`(${tie('expr')} | ${pick(...FILTERS)})`,
      often(2, t`${tie('expr')} ${pick('+', '~', '-', '*', '==', '!=', '<', 'and', 'or', '//')} ${tie('expr')}`),
      t`(not ${tie('expr')})`,
      t`(${tie('expr')} if ${tie('expr')} else ${tie('expr')})`,
      t`(${tie('expr')} is ${pick('string', 'escaped', 'mapping', 'defined', 'not none', 'sameas(a)', 'truthy', 'falsy', 'undefined', 'number', 'callable')})`,
      t`(${tie('expr')} ${pick('in', 'not in')} ${pick('[1, undefined, "a&b"]', '"a&b"', '{ a: 1 }', 'list')})`,
      t`[${tie('expr')}, ${tie('expr')}]`,
      t`{ a: ${tie('expr')}, b: ${tie('expr')} }`,
      often(3, t`${pick(...tags.callable)}(${tie('args')})`),
      t`(${name} is ${pick('defined', 'not string')} ${pick('and', 'or', '+', '==')} ${name})`,
    ),
    iterable: fc.oneof(
      often(3, pick('list', 'list', 'map', 'pairs', 'set', 'range(2)', '"ab"', '[]', 'item')),
      tie('expr'),
    ),
    statement: fc.oneof(
      { maxDepth: 3, depthIdentifier: 'statement' },
      often(6, t`{{ ${tie('expr')} }}`),
      often(2, pick(' ', '\n', '<p>\\', '  {#- note -#} ', '{{ loop | dump }}', '{{ loop.index }}')),
      often(
        2,
        pick('{{ caller() if caller }}', '{{ caller(a, b=c) if caller }}', '[{{ a }},{{ b }},{{ c }},{{ item }}]'),
      ),
      often(2, t`{{ ${pick(...tags.callable)}(${tie('args')}) }}`),
      often(4, pick('.', ...tags.extra)),
      t`{{ ${pick('"on"', '"<"')} if ${name}${pick('', ' else "off"', ' else a')} }}`,
      often(4, t`{% set ${name} = ${tie('expr')} %}`),
      t`{% set ${name}, ${name} = ${tie('expr')} %}`,
      t`{% set ${name} %}${tie('body')}{% endset %}`,
      often(2, t`{% if ${tie('expr')} %}${tie('body')}{% elif ${name} %}${tie('body')}{% else %}-{% endif %}`),
      often(4, t`{% for ${name} in ${tie('iterable')} %}${tie('body')}${tie('otherwise')}{% endfor %}`),
      often(
        2,
        t`{% for ${name}, ${name}${pick('', '', '', ', c')} in ${pick('map', 'pairs', '{ x: 1, y: a }', '[]', '{}', 'item')} %}${tie('body')}${tie('otherwise')}{% endfor %}`,
      ),
      t`{% asyncEach ${name} in [a, b] %}${tie('body')}{% endeach %}`,
      t`{% asyncAll ${name} in [a, b] %}${tie('body')}{% endall %}`,
      t`{% filter ${pick('upper', 'trim')} %}${tie('body')}{% endfilter %}`,
      t`{% switch ${name} %}{% case 1 %}{{ ${tie('expr')} }}{% case 0 %}{% default %}{% set ${name} = b %}{{ b }}{% endswitch %}`,
      often(
        2,
        t`{% call${pick('', '(a)', '(b=1)')} ${pick(...tags.callable)}(${tie('args')}) %}${tie('body')}{% endcall %}`,
      ),
      t`{% shout ${tie('atom')} %}${tie('body')}{% endshout %}`,
    ),
    otherwise: fc.oneof(often(2, pick('')), t`{% else %}none{{ ${tie('atom')} }}{% set ${name} = 1 %}`),
    body: fc.array(tie('statement'), { minLength: 1, maxLength: 4 }).map((parts) => parts.join('')),
  }));
}

const from = (file, names) => ['', ' with context'].map((how) => `{% from "${file}" import ${names}${how} %}`);
const includes = (file) => [`"${file}"`, `"./${file}"`, `"" + "${file}"`].map((path) => `{% include ${path} %}`);

// Each level uses only what is below it, so nothing recurses:
// part and base, then lib, then card, then the layouts, then the page.
const FUNCTIONS = ['join', 'thing.greet', 'stash', 'twice'];
const LOCAL_MACRO = '{% macro local(a, c=b) %}{{ a }}{{ b }}{{ c }}{{ caller() if caller }}{% endmacro %}';
const IN_LIB = [
  ...includes('part.njk'),
  '{% include "absent" ignore missing %}',
  ...from('base.njk', 'p as q').map((tag) => `${tag}{{ q(a) }}`),
  '{{ q(b) if q }}',
  `${LOCAL_MACRO}{% call local(b) %}{{ a }}{{ c }}{% endcall %}`,
];
const leaf = grammar({ callable: FUNCTIONS, extra: [] });
const inLib = grammar({ callable: [...FUNCTIONS, 'p', 'p', 'p'], extra: IN_LIB });
const inCard = grammar({ callable: ['join', 'm', 'n', 'p'], extra: IN_LIB });
const top = grammar({
  callable: ['m', 'n', 'lib.m', 'card', 'join'],
  extra: [...IN_LIB, ...includes('card.njk'), ...includes('card.njk')],
});

const parameters = pick('', 'a', 'a, b', 'a, b="<d>"', 'item={}', 'c=a, a=2', 'a, a', 'loop, b=not caller');
const definition = (called, body) => t`{% macro ${called}(${parameters}) %}${body}{% endmacro %}`;
/** Most often nothing, so that many files only define macros. */
const seldom = (arbitrary) => fc.oneof(often(3, pick('')), arbitrary);
const anImport = (file, names) => pick(from(file, names)[0], ...from(file, names));
const stateless = t`{{ ${name} }}{% for ${name} in list %}{% set ${name} = loop.index %}{{ ${name} | e }}{% endfor %}`;

const prelude = t`{% import "lib.njk" as lib${pick('', ' with context')} %}${anImport('lib.njk', 'm, n')}${anImport('base.njk', 'p')}{% from "components.njk" import card %}${seldom(definition(pick('m', 'n'), inLib.body))}`;
const withSuper = pick('', '{{ super() }}');
const around = (inner) =>
  fc.oneof(
    often(2, inner),
    t`{% for ${name} in list %}${inner}{{ a }}{% endfor %}`,
    t`{% call join() %}${inner}{% endcall %}`,
    t`{% macro wrap(b) %}{% set c, inner = caller %}{% set c, caller = 0 %}{{ inner() }}{% endmacro %}{% call wrap(3) %}${inner}{% endcall %}`,
  );

export const templates = fc.record({
  'part.njk': leaf.body,
  'base.njk': t`${seldom(leaf.statement)}${definition(pick('p'), fc.oneof(stateless, leaf.body))}`,
  'lib.njk': t`${anImport('base.njk', 'p')}${seldom(leaf.statement)}${definition(pick('m'), fc.oneof(t`${stateless}{{ p(a) }}`, inLib.body))}${definition(pick('n'), fc.oneof(stateless, inLib.body, t`{% call m(a) %}${inLib.body}{% endcall %}`))}`,
  'card.njk': t`${anImport('lib.njk', 'm, n')}${anImport('base.njk', 'p')}${inCard.body}`,
  'components.njk': definition(pick('card'), pick(...includes('card.njk'))),
  'layout.njk': t`${leaf.body}${around(t`{% block x %}${leaf.body}${around(t`{% block y %}{% from "base.njk" import p %}${inLib.body}{% endblock %}`)}{% endblock %}`)}${leaf.statement}`,
  'section.njk': t`{% extends "layout.njk" %}${leaf.statement}{% block ${pick('x', 'y')} %}${withSuper}${leaf.body}{% endblock %}`,
  'page.njk': fc.oneof(
    t`${prelude}${top.body}${top.body}`,
    t`{% extends ${pick('"layout.njk"', '"section.njk"', '"sec" + "tion.njk"')} %}${prelude}${top.statement}{% block ${pick('x', 'y')} %}${top.body}${withSuper}{% endblock %}`,
  ),
});

/** The same templates for an environment that has no extension, where nothing can be asynchronous. */
export function withoutExtension(files) {
  const strip = (text) => text.replace(/{% (end)?shout .*?%}/g, '');
  return Object.fromEntries(Object.entries(files).map(([file, text]) => [file, strip(text)]));
}

class Thing {
  #label = '<thing>';
  get label() {
    return this.#label;
  }
  greet(whom) {
    return `${this.#label} greets ${typeof whom}`;
  }
}

// Functions, since a template can change a value and each engine must start from the same one.
const value = pick(
  ...[undefined, null, 0, -0, 1, NaN, 10n, true, false, '', 'x', ' <b>x</b>\n&\\\'" '].map((plain) => () => plain),
  () => new nunjucks.runtime.SafeString(' <i>\nsafe</i> '),
  () => new String('<boxed>'),
  () => new Date(0),
  () => [1, '<', [2]],
  () => ({ a: '<', b: { a: 2 }, toString: () => '<own>' }),
  () => ({ __keywords: true, a: 'keyword' }),
  () => Object.assign(Object.create(null), { a: 1 }),
  () => new Thing(),
);

export const models = fc.tuple(value, value, value, value).map(([a, b, c, d]) => () => ({
  a: a(),
  b: b(),
  list: [c(), d(), 'z'],
  map: { k: c(), '<l>': d() },
  pairs: new Map([[1, a()]]),
  set: new Set(['s', 't']),
  thing: new Thing(),
}));

/** The same additions for both engines: globals and filters that use the context, and a custom tag. */
export function configure(env, hasExtension = true) {
  env.addGlobal('site', '<site>');
  env.addGlobal('thing', new Thing());
  env.addGlobal('join', (...args) => args.map((arg) => (arg?.caller ? arg.caller(1) : typeof arg)).join());
  env.addGlobal('stash', function () {
    return (this.ctx.c = typeof this.lookup('c') === 'number' ? this.lookup('c') + 1 : 0);
  });
  // Hands its own keywords on to a macro, which uses some up.
  env.addGlobal('twice', (...args) => {
    const last = args.at(-1);
    return last?.caller ? `${last.caller(last)}${last.caller(last)}${Object.keys(last)}` : args.length;
  });
  env.addFilter('peek', function (_, key) {
    return this.lookup(key);
  });
  env.addFilter('poke', function (given, key) {
    return (this.ctx[key] = given);
  });
  if (!hasExtension) return;
  env.addExtension('Shout', {
    tags: ['shout'],
    parse(parser, nodes) {
      const tag = parser.nextToken();
      const args = parser.parseSignature(null, true);
      parser.advanceAfterBlockEnd(tag.value);
      const body = parser.parseUntilBlocks('endshout');
      parser.advanceAfterBlockEnd();
      return new nodes.CallExtension(this, 'run', args, [body]);
    },
    run: (_context, given, body) => `${typeof given}:${body()}!`,
  });
}
