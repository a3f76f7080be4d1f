/* The code of `{% for %}`. */
import type { LoopProperty, Scope } from '../analysis/scope.js';
import { loopVariablesOf, nameOf, type ForNode } from '../analysis/tree.js';
import type { Frame } from '../internals.js';
import type { ExpressionCompiler } from './expression-compiler.js';
import { enter, slotOf, store } from './variables.js';

/** The JavaScript variables of a loop. */
export function countersOf({ id }: Scope): { items: string; index: string; length: string } {
  return { items: `$items${id}`, index: `$index${id}`, length: `$length${id}` };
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

/** Writes a loop whose items have been evaluated. `locals` is the compiler's frame inside the loop. */
export function emitLoop(compiler: ExpressionCompiler, node: ForNode, scope: Scope, locals: Frame): void {
  const { items, index, length } = countersOf(scope);
  const variables = loopVariablesOf(node).map((name) => ({ name: nameOf(name), id: compiler._tmpid() }));
  for (const { name, id } of variables) locals.set(name, id);
  const stores = variables.map(({ name, id }) => store(scope, name, id)).join('');
  const [first, second] = variables.map(({ id }) => id);

  compiler._emit(enter(scope, compiler));
  compiler._emitLine(`if (${items}) {\n${items} = runtime.fromIterator(${items});`);
  if (second === undefined) {
    compiler._emitLine(`var ${length} = ${items}.length;`);
    compiler._emitLine(`for (var ${index} = 0; ${index} < ${items}.length; ${index}++) {`);
    compiler._emit(`var ${first} = ${items}[${index}];\n${stores}`);
  } else {
    // One body serves both kinds of items. For an object the outer loop turns, and for an array of pairs the inner one.
    // Nunjucks does not put the names of a pair in the frame.
    const isArray = `$isArray${scope.id}`;
    const needsLength = scope.hasLoopObject || scope.readsLoop || node.else_ !== null;
    compiler._emitLine(`var ${isArray} = Array.isArray(${items}), ${index} = 0;`);
    if (needsLength) compiler._emitLine(`var ${length} = (${isArray} ? ${items} : Object.keys(${items})).length;`);
    compiler._emitLine(`for (var ${first} in ${isArray} ? ${items}.length > 0 ? { once: 1 } : null : ${items}) do {`);
    compiler._emitLine(`if (${isArray}) var ${first} = ${items}[${index}][0], ${second} = ${items}[${index}][1];`);
    compiler._emitLine(`else {\n${second} = ${items}[${first}];\n${stores}}`);
  }
  if (scope.hasLoopObject) {
    compiler._emit(store(scope, 'loop', `$updateLoop(${slotOf(scope, 'loop')}, ${index}, ${length})`));
  }
  compiler._withScopedSyntax(() => compiler.compile(node.body, locals));
  compiler._emitLine(
    second === undefined ? '}' : `} while (${index}++, $isArray${scope.id} && ${index} < ${items}.length);`,
  );
  compiler._emitLine('}');

  if (node.else_) {
    // As in Nunjucks, the length is that of an earlier run of this loop if there are no items at all.
    compiler._emitLine(`if (!${length}) {`);
    compiler.compile(node.else_, locals);
    compiler._emitLine('}');
  }
  if (scope.hasFrame) compiler._emitLine('frame = frame.pop();');
}
