import fc from 'fast-check';
import nunjucks from 'nunjucks';

// Few names, so that generated templates keep shadowing and overwriting one another's variables.
const name = fc.constantFrom(...'a a a a b b b b c c c item item item _own _own list map loop'.split(' '));
const macro = fc.constantFrom('m', 'n');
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
      t`(${tie('expr')} is ${pick('string', 'escaped', 'mapping', 'defined', 'not none', 'sameas(a)', 'truthy')})`,
      t`(${tie('expr')} ${pick('in', 'not in')} ${pick('[1, undefined, "a&b"]', '"a&b"', '{ a: 1 }', 'list')})`,
      t`[${tie('expr')}, ${tie('expr')}]`,
      t`{ a: ${tie('expr')}, b: ${tie('expr')} }`,
      often(2, t`${pick(...tags.callable)}(${tie('args')})`),
    ),
    iterable: fc.oneof(often(3, pick('list', 'map', 'pairs', 'set', 'range(2)', '"ab"', '[]')), tie('expr')),
    statement: fc.oneof(
      { maxDepth: 3, depthIdentifier: 'statement' },
      often(6, t`{{ ${tie('expr')} }}`),
      often(
        2,
        pick(' ', '\n', '<p>\\', '  {#- note -#} ', '{{ caller() if caller }}', '{{ loop | dump }}', ...tags.extra),
      ),
      often(4, t`{% set ${name} = ${tie('expr')} %}`),
      t`{% set ${name}, ${name} = ${tie('expr')} %}`,
      t`{% set ${name} %}${tie('body')}{% endset %}`,
      often(2, t`{% if ${tie('expr')} %}${tie('body')}{% elif ${name} %}${tie('body')}{% else %}-{% endif %}`),
      often(3, t`{% for ${name} in ${tie('iterable')} %}${tie('body')}{% else %}none{% endfor %}`),
      t`{% for ${name}, ${name} in ${pick('map', 'pairs', '{ x: 1, y: a }')} %}${tie('body')}{% endfor %}`,
      t`{% asyncEach ${name} in [a, b] %}${tie('body')}{% endeach %}`,
      t`{% filter ${pick('upper', 'trim')} %}${tie('body')}{% endfilter %}`,
      t`{% switch ${name} %}{% case 1 %}{{ ${tie('expr')} }}{% default %}{{ b }}{% endswitch %}`,
      t`{% call${pick('', '(a)', '(b=1)')} ${pick(...tags.callable)}(${tie('args')}) %}${tie('body')}{% endcall %}`,
      t`{% shout ${tie('atom')} %}${tie('body')}{% endshout %}`,
    ),
    body: fc.array(tie('statement'), { minLength: 1, maxLength: 4 }).map((parts) => parts.join('')),
  }));
}

// Each level uses only what is below it, so nothing recurses.
const INCLUDES = ['{% include "part.njk" %}', '{% include "./part.njk" %}', '{% include "absent" ignore missing %}'];
const leaf = grammar({ callable: ['join', 'thing.greet'], extra: [] });
const inMacro = grammar({ callable: ['join'], extra: INCLUDES });
const top = grammar({ callable: ['m', 'n', 'lib.m', 'join'], extra: INCLUDES });

const parameters = pick('', 'a', 'a, b', 'a, b="<d>"', 'item={}', 'c=a, a=2');
const definition = (called) => t`{% macro ${called}(${parameters}) %}${inMacro.body}{% endmacro %}`;
const context = pick('', ' with context');
const prelude = t`{% import "lib.njk" as lib${context} %}{% from "lib.njk" import m, n${context} %}${fc.oneof(pick(''), definition(macro))}`;
const withSuper = pick('', '{{ super() }}');

export const templates = fc.record({
  'part.njk': leaf.body,
  'lib.njk': t`${leaf.statement}${definition(pick('m'))}${definition(pick('n'))}`,
  'layout.njk': t`${leaf.body}{% block x %}${leaf.body}{% block y %}${inMacro.body}{% endblock %}{% endblock %}${leaf.statement}`,
  'page.njk': fc.oneof(
    t`${prelude}${top.body}${top.body}`,
    t`{% extends "layout.njk" %}${prelude}${top.statement}{% block ${pick('x', 'y')} %}${top.body}${withSuper}{% endblock %}`,
  ),
});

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

/** The same additions for both engines: a global, filters that use the context, and a custom tag. */
export function configure(env) {
  env.addGlobal('site', '<site>');
  env.addGlobal('thing', new Thing());
  env.addGlobal('join', (...args) => args.map((arg) => (arg?.caller ? arg.caller(1) : typeof arg)).join());
  env.addFilter('peek', function (_, key) {
    return this.lookup(key);
  });
  env.addFilter('poke', function (given, key) {
    return (this.ctx[key] = given);
  });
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
