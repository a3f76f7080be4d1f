/* `{% macro %}`, and the body of `{% call %}`, which is a macro without a name. */
import { canStandAlone } from '../analysis/inlining.js';
import { isSelfContained } from '../analysis/statelessness.js';
import { nameOf, signatureOf, type MacroNode } from '../analysis/tree.js';
import { stockRuntime } from '../internals.js';
import { literal } from '../rendering/code-writer.js';
import { MACRO_NAME, type Parameters } from '../runtime/macro-arguments.js';
import type { Generator } from './generator.js';
import { statements } from './statements.js';
import { define, enterScope, slotOf, store } from './variables.js';

export function macroTag(node: MacroNode, gen: Generator): string {
  const { writer } = gen;
  const { locals } = writer;
  const name = nameOf(node.name);
  const id = writer.newVariable();

  writer.locals = new stockRuntime.Frame();
  const standsAlone = !gen.scopeOf(node).sharesCurrentFrame && canStandAlone(node);
  const macro = gen.inside(node, () => (standsAlone ? `${standAlone(node, gen)}.bind(context)` : closure(node, gen)));
  writer.locals = locals;

  const exported = locals.parent || name.startsWith('_') ? '' : `context.addExport(${literal(name)});\n`;
  return `var ${id} = ${macro};\n${define(name, id, gen)}${exported}`;
}

export function callBlock(node: MacroNode, gen: Generator): string {
  gen.writer.locals = gen.writer.locals.push(true);
  return gen.inside(node, () => closure(node, gen));
}

/** Defines a macro once for all renderings, as a function that takes its context as `this`. Gives its constant. */
function standAlone(node: MacroNode, gen: Generator): string {
  gen.cachedLookups = isSelfContained(node, gen.builtIns) ? new Set() : undefined;
  const body = functionBody(node, gen);
  const caches = [...(gen.cachedLookups ?? [])].map((cache) => `, ${cache} = $UNSET`).join('');
  gen.cachedLookups = undefined;

  const variables = `var context = this, env = context.env, runtime = $runtime${caches};`;
  const constant = gen.constant('macro', `function ${MACRO_NAME}(...$args) {\n${variables}\n${body}}`);
  gen.standAloneMacros.set(node, constant);
  return constant;
}

/** A macro as a closure over the variables of the enclosing function, including its current `frame`. */
function closure(node: MacroNode, gen: Generator): string {
  const body = functionBody(node, gen);
  if (!gen.scope.sharesCurrentFrame) return `function ${MACRO_NAME}(...$args) {\n${body}}`;
  return `function ${MACRO_NAME}(...$args) {
var $callersFrame = frame;
try {
${body}} finally {
frame = $callersFrame;
}
}`;
}

function functionBody(node: MacroNode, gen: Generator): string {
  const { writer } = gen;
  const opening = enterScope(gen) + bindParameters(node, gen);
  const output = writer.newVariable();
  const body = writer.buffered(output, () => writer.body(() => statements(node.body, gen, 'macro')));
  return `${opening}${body}return new $SafeString(${output});\n`;
}

/** Statements that assign the parameters and `caller`. Keyword arguments are first put in the parameters' order. */
function bindParameters(node: MacroNode, gen: Generator): string {
  const { writer, scope } = gen;
  const { positional, keywords } = signatureOf(node);
  const parameters = parametersOf(
    positional.map(nameOf),
    keywords.map(({ key }) => nameOf(key)),
  );
  const caller = slotOf(scope, 'caller');
  let code = `if ($args.length > 0 && $endsWithKeywords($args[$args.length - 1])) {
$args = $runtime.binder.bind(${gen.constant('parameters', literal(parameters))}, $args);
if ((${caller} = $args.pop()) === $ABSENT) ${caller} = undefined;
}
`;
  parameters.positional.forEach((name, index) => {
    writer.locals.set(name, `l_${name}`);
    code += `var l_${name} = $args[${index}];\n${store(scope, name, `l_${name}`)}`;
  });
  keywords.forEach(({ key, value }, offset) => {
    const index = positional.length + offset;
    const isGiven = `$args.length > ${index} && $args[${index}] !== $ABSENT`;
    code += `${slotOf(scope, nameOf(key))} = ${isGiven} ? $args[${index}] : ${writer.expression(value)};\n`;
  });
  return code;
}

function parametersOf(positional: string[], withDefaults: string[]): Parameters {
  const keywords = [...withDefaults, 'caller'];
  const all = [...positional, ...keywords];
  return { positional, keywords, repeats: new Set(all).size < all.length };
}
