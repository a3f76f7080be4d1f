/* Calls of functions, macros, filters and tests. */
import type { Node, NodeWith } from '../internals.js';
import { literal } from '../rendering/code-writer.js';
import { filterCall, type FilterNode } from '../rendering/general-constructs.js';
import type { Generator } from './generator.js';

const isObject = (value: string): string => `typeof ($o = (${value})) === "object"`;

/** The built-in tests that are simple enough to need no call. */
const INLINE_TESTS = new Map<string, (value: string) => string>([
  ['defined', (value) => `(${value}) !== undefined`],
  ['undefined', (value) => `(${value}) === undefined`],
  ['null', (value) => `(${value}) === null`],
  ['string', (value) => `typeof (${value}) === "string"`],
  ['number', (value) => `typeof (${value}) === "number"`],
  ['callable', (value) => `typeof (${value}) === "function"`],
  ['escaped', (value) => `${isObject(value)} && $o instanceof $SafeString`],
  ['mapping', (value) => `${isObject(value)} && $o !== null && !Array.isArray($o) && !($o instanceof Set)`],
  ['truthy', (value) => `!!(${value})`],
  ['falsy', (value) => `!(${value})`],
]);

/** `name(args)` */
export function call(node: NodeWith<'name' | 'args'>, { writer }: Generator): string {
  const mark = writer.mark(node);
  const callee = `$callable(${writer.expression(node.name)}, ${literal(writer.calleeName(node.name))})`;
  const args = writer.list(node.args);
  const hasKeywords = node.args.children?.at(-1)?.typename === 'KeywordArgs';
  if (hasKeywords) return `(${mark}, $runtime.binder.call(${callee}, context, ${args}))`;
  return `(${mark}, ${callee}.call(context, ${args}))`;
}

/** `name=value, …` at the end of a call's arguments. */
export function keywordArguments(node: Node, { writer }: Generator): string {
  return `{ ${[...(node.children ?? []).map((pair) => writer.code(pair)), '__keywords: true'].join(', ')} }`;
}

/** `value | name(args)`. A built-in filter is bound once. The application's are looked up at each use. */
export function filter(node: FilterNode, gen: Generator): string {
  return filterCall(node, gen.writer, (name) => {
    const key = literal(name);
    if (gen.builtIns.bindFilterIfBuiltIn(name)) return gen.constant('filter', `$self.toolchain.env.filters[${key}]`);
    return `(env.filters[${key}] || env.getFilter(${key}))`;
  });
}

/** `left is name(args)`. As in Nunjucks, no brackets surround `… === true`, which matters next to other operators. */
export function test(node: NodeWith<'left'> & { right: Node & { name?: Node; args?: Node } }, gen: Generator): string {
  const { writer } = gen;
  const { left, right } = node;
  const name = String((right.name ?? right).value);
  const key = literal(name);
  const isBuiltIn = gen.builtIns.bindTestIfBuiltIn(name);
  const inline = isBuiltIn && !right.args && INLINE_TESTS.get(name);
  const [other, ...more] = right.args?.children ?? [];
  if (isBuiltIn && name === 'sameas' && other && more.length === 0)
    return `((${writer.code(left)}) === (${writer.code(other)})) === true`;
  if (inline) return `(${inline(writer.code(left))}) === true`;

  const callee = isBuiltIn
    ? gen.constant('test', `$self.toolchain.env.tests[${key}]`)
    : `(env.tests[${key}] || env.getTest(${key}))`;
  return `${callee}.call(context, ${writer.code(left)}, ${right.args ? writer.stockCode(right.args) : ''}) === true`;
}
