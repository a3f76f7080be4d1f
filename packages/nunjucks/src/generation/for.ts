/* `{% for %}`, and `loop.index` and the like inside it. */
import type { LoopProperty, Scope } from '../analysis/scope.js';
import { loopVariablesOf, nameOf, type ForNode } from '../analysis/tree.js';
import type { Generator } from './generator.js';
import { statements } from './statements.js';
import { enterScope, slotOf, store } from './variables.js';

/** A loop variable: its name in the template, and in JavaScript. */
interface Variable {
  readonly name: string;
  readonly id: string;
}

export function forTag(node: ForNode, gen: Generator): string {
  const { writer } = gen;
  const scope = gen.scopeOf(node);
  const { items, index, length } = countersOf(scope);
  const source = writer.expression(node.arr);

  writer.locals = writer.locals.push();
  const variables = loopVariablesOf(node).map((name) => ({ name: nameOf(name), id: writer.newVariable() }));
  for (const { name, id } of variables) writer.locals.set(name, id);
  const [first, second] = variables as [Variable, Variable?];
  const opening = second ? openPairs(node, scope, first, second) : openItems(scope, first);
  const updateLoop = store(scope, 'loop', `$updateLoop(${slotOf(scope, 'loop')}, ${index}, ${length})`);

  return gen.inside(node, () => {
    const body = writer.body(() => statements(node.body, gen, 'tag'));
    // As in Nunjucks, if `items` is undefined, `else` tests the length that an earlier run of this loop left.
    const otherwise = node.else_ ? `if (!${length}) {\n${writer.code(node.else_)}}\n` : '';
    return `var ${items} = ${source};
${enterScope(gen)}if (${items}) {
${items} = $fromIterator(${items});
${opening}${scope.hasLoopObject ? updateLoop : ''}${body}}
}
${otherwise}${scope.hasFrame ? 'frame = frame.pop();\n' : ''}`;
  });
}

/** The start of `for item in items`, up to the first statement of its body. */
function openItems(scope: Scope, item: Variable): string {
  const { items, index, length } = countersOf(scope);
  return `var ${length} = ${items}.length;
for (var ${index} = 0; ${index} < ${items}.length; ${index}++) {
var ${item.id} = ${items}[${index}];
${store(scope, item.name, item.id)}`;
}

/**
 * The start of `for key, value in items`, where `items` is an array of pairs or an object. As in Nunjucks, only an
 * object's key and value go into the frame, and a property that is deleted during the loop is skipped.
 */
function openPairs(node: ForNode, scope: Scope, key: Variable, value: Variable): string {
  const { items, index, length } = countersOf(scope);
  const [entries, at] = [`$entries${scope.id}`, `$at${scope.id}`];
  const needsLength = scope.hasLoopObject || scope.readsLoop || node.else_ !== null;
  const count = `var ${length} = (${entries} === ${items} ? ${items} : Object.keys(${items})).length;\n`;
  return `var ${entries} = $keysOrPairs(${items}), ${index} = -1;
${needsLength ? count : ''}for (var ${at} = 0; ${at} < ${entries}.length; ${at}++) {
if (${entries} === ${items}) {
var ${key.id} = ${items}[${at}][0], ${value.id} = ${items}[${at}][1];
} else {
${key.id} = ${entries}[${at}];
${value.id} = ${items}[${key.id}];
if (${value.id} === undefined && !(${key.id} in ${items})) continue;
${store(scope, key.name, key.id)}${store(scope, value.name, value.id)}}
${index}++;
`;
}

/** An expression for `loop.index` or the like, in a loop that has no `loop` object. */
export function loopProperty(scope: Scope, property: LoopProperty): string {
  const { index, length } = countersOf(scope);
  const expressions: Record<LoopProperty, string> = {
    index: `${index} + 1`,
    index0: index,
    revindex: `${length} - ${index}`,
    revindex0: `${length} - ${index} - 1`,
    first: `${index} === 0`,
    last: `${index} === ${length} - 1`,
    length,
  };
  return `(${expressions[property]})`;
}

function countersOf({ id }: Scope): { items: string; index: string; length: string } {
  return { items: `$items${id}`, index: `$index${id}`, length: `$length${id}` };
}
