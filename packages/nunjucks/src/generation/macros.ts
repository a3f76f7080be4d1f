/* The code of `{% macro %}`, and of the body of `{% call %}`. */
import type { Scope } from '../analysis/scope.js';
import { nameOf, signatureOf, type MacroNode } from '../analysis/tree.js';
import type { Frame } from '../internals.js';
import { MACRO_NAME, type Parameters } from '../runtime/macro-arguments.js';
import type { ExpressionCompiler } from './expression-compiler.js';
import { enter, slotOf, store } from './variables.js';

/**
 * Writes a macro as a plain function, which is defined once and finds its context in `this`. Gives that function's
 * variable. `locals` is the compiler's frame inside the macro, and `found` is filled as {@link read} says.
 */
export function standAloneMacro(
  compiler: ExpressionCompiler,
  node: MacroNode,
  scope: Scope,
  locals: Frame,
  found: Iterable<string> = [],
): string {
  const body = compiler.capture(() => emitBody(compiler, node, scope, locals));
  const answers = [...found].map((variable) => `, ${variable} = $UNSET`).join('');
  const opening = `var context = this, env = context.env, runtime = $runtime${answers};`;
  return compiler.constant('macro', `function ${MACRO_NAME}(...$args) {\n${opening}\n${body}}`);
}

/** Writes a macro as a closure, which can reach the variables around it. */
export function emitClosure(compiler: ExpressionCompiler, node: MacroNode, scope: Scope, locals: Frame): void {
  compiler._emitLine(`function ${MACRO_NAME}(...$args) {`);
  if (scope.sharesCurrentFrame) compiler._emitLine('var $current = frame;\ntry {');
  emitBody(compiler, node, scope, locals);
  if (scope.sharesCurrentFrame) compiler._emitLine('} finally {\nframe = $current;\n}');
  compiler._emit('}');
}

function emitBody(compiler: ExpressionCompiler, node: MacroNode, scope: Scope, locals: Frame): void {
  compiler._emit(enter(scope, compiler));
  emitParameters(compiler, node, scope, locals);
  const output = compiler._pushBuffer();
  compiler._withScopedSyntax(() => compiler.compile(node.body, locals));
  compiler._popBuffer();
  compiler._emitLine(`return new $SafeString(${output});`);
}

function emitParameters(compiler: ExpressionCompiler, node: MacroNode, scope: Scope, locals: Frame): void {
  const { positional, keywords } = signatureOf(node);
  const parameters = parametersOf(
    positional.map(nameOf),
    keywords.map(({ key }) => nameOf(key)),
  );
  const caller = slotOf(scope, 'caller');

  compiler._emitLine('if ($args.length > 0 && $endsWithKeywords($args[$args.length - 1])) {');
  compiler._emitLine(
    `$args = $runtime.binder.bind(${compiler.constant('parameters', JSON.stringify(parameters))}, $args);`,
  );
  compiler._emitLine(`if ((${caller} = $args.pop()) === $ABSENT) ${caller} = undefined;\n}`);
  parameters.positional.forEach((name, index) => {
    compiler._emit(`var l_${name} = $args[${index}];\n${store(scope, name, `l_${name}`)}`);
    locals.set(name, `l_${name}`);
  });
  keywords.forEach(({ key, value }, offset) => {
    const index = positional.length + offset;
    const given = `$args[${index}]`;
    compiler._emit(`${slotOf(scope, nameOf(key))} = $args.length > ${index} && ${given} !== $ABSENT ? ${given} : `);
    compiler._compileExpression(value, locals);
    compiler._emitLine(';');
  });
}

function parametersOf(positional: string[], withDefaults: string[]): Parameters {
  const keywords = [...withDefaults, 'caller'];
  const all = [...positional, ...keywords];
  return { positional, keywords, repeats: new Set(all).size < all.length };
}
