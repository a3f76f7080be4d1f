/* `{% set name = value %}` and `{% set name %}…{% endset %}`. */
import { canInlineSetBlock } from '../analysis/inlining.js';
import type { Scope } from '../analysis/scope.js';
import { nameOf, type SetNode } from '../analysis/tree.js';
import type { Node } from '../internals.js';
import { literal } from '../rendering/code-writer.js';
import type { Generator } from './generator.js';
import { statements } from './statements.js';
import { outerFrameOf, slotsOf } from './variables.js';

export function setTag(node: SetNode, gen: Generator): string {
  const { writer, scope } = gen;
  if (scope.kind === 'dynamic') return writer.stockCode(node);
  const names = node.targets.map(nameOf);
  // A parameter, a loop variable, a macro and an import each have a JavaScript variable too.
  const locals = names.flatMap((name) => (writer.locals.lookup(name) as string | undefined) ?? []);
  const value = writer.newVariable();
  return [
    evaluate(node, value, gen),
    ...locals.map((local) => `${local} = ${value};\n`),
    ...names.map((name) => assign(scope, name, value)),
  ].join('');
}

/** Statements that declare `variable` with the tag's value, or with the output of its body. */
function evaluate({ value, body }: SetNode, variable: string, gen: Generator): string {
  const { writer } = gen;
  if (value) return `var ${variable} = ${writer.expression(value)};\n`;
  if (body && canInlineSetBlock(body)) return writer.buffered(variable, () => statements(body.body, gen, 'tag'));
  return `var ${variable} = ${writer.code(body as Node)};\n`;
}

/** Statements that assign one name. In a loop, the nearest scope that already has the name gets the value. */
function assign(scope: Scope, name: string, value: string): string {
  const key = literal(name);
  const slots = slotsOf(scope, name);
  const own = slots[0] as string;
  const outer = outerFrameOf(scope);
  const assignOutside = `$assign(${outer}, ${key}, ${value})`;
  if (scope.kind === 'root') {
    // The top level of a template that is imported with context assigns the importer's variables, as a loop would.
    return `if (frame.isolateWrites || ${own} !== undefined || !${assignOutside}) ${own} = ${value};
context.setTopLevel(${key}, ${value}, ${!name.startsWith('_')});
`;
  }
  if (scope.kind !== 'loop' || (slots.length === 1 && !outer)) return `${own} = ${value};\n`;
  const assignKnown = slots.map((slot) => `if (${slot} !== undefined) ${slot} = ${value};\nelse `);
  return `${assignKnown.join('')}${outer ? `if (!${assignOutside}) ` : ''}${own} = ${value};\n`;
}
