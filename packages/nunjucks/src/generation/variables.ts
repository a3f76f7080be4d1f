/* Where a scope keeps its variables, and the code that reads one. */
import { chainOf, type Scope } from '../analysis/scope.js';
import { nameOf } from '../analysis/tree.js';
import type { Node } from '../internals.js';
import { literal } from '../rendering/code-writer.js';
import type { Generator } from './generator.js';

/**
 * A name in an expression. Parameters, loop variables, macros and imports are JavaScript variables, as in Nunjucks.
 * Any other name gives the first value that is not `undefined`, from the innermost scope out to the context.
 */
export function variable(node: Node, gen: Generator): string {
  const name = nameOf(node);
  const local = gen.writer.locals.lookup(name) as string | undefined;
  if (local) return local;
  const tests = slotsOf(gen.scope, name).map((slot) => `${slot} !== undefined ? ${slot} : `);
  return tests.length > 0 ? `(${tests.join('')}${lookUpOutside(name, gen)})` : lookUpOutside(name, gen);
}

/** An expression that looks a name up in the frames outside the known scopes, and then in the context. */
function lookUpOutside(name: string, gen: Generator): string {
  const outer = gen.scope.kind === 'dynamic' ? 'frame' : outerFrameOf(gen.scope);
  const finder = gen.constant('find', finderOf(name));
  const lookUp = `${finder}(context, ${outer})`;
  if (!gen.cachedLookups || outer) return lookUp;
  const cache = `${finder}_value`;
  gen.cachedLookups.add(cache);
  return `(${cache} === $UNSET ? ${cache} = ${lookUp} : ${cache})`;
}

/**
 * A function that does what `Context.lookup` does, for one name. Most lookups find nothing, and V8 can cache that a
 * property is absent only where the code spells out the property's name.
 */
function finderOf(name: string): string {
  const key = literal(name);
  return `(c, frame) => {
var value = frame?.lookup(${key});
if (value !== undefined || (value = c.assigned(${key})) !== $UNSET) return value;
if (c.model !== undefined && ${key} in c.model) return $unawaited(c.model[${key}], ${key});
if (${key} in c.env.globals || ${key} in (c.defaults ?? $NONE) || ${key} in (c.job.helpers ?? $NONE)) return c.lookup(${key});
}`;
}

/** Statements that declare the variables of the current scope, all unset, and push its frame if it has one. */
export function enterScope(gen: Generator): string {
  const { scope } = gen;
  const { id, kind } = scope;
  const names = [...scope.names];
  const outer = scope.parent || kind === 'macro' || kind === 'root' ? '' : `var $outer${id} = frame;\n`;
  if (!scope.hasFrame) return outer + names.map((name) => `var ${slotOf(scope, name)} = undefined;\n`).join('');

  const slots = `var $slots${id} = [${names.map(() => 'undefined').join(', ')}];\n`;
  const variables = `${gen.constant('names', literal(names))}, $slots${id}`;
  if (kind === 'root') return `${slots}var $outer${id} = frame.declare(${variables});\n`;
  if (kind !== 'macro') return `${outer}${slots}frame = new $Frame(frame, ${kind !== 'loop'}, ${variables});\n`;
  return `${slots}${scope.sharesCurrentFrame ? '' : 'var '}frame = new $Frame(undefined, false, ${variables});\n`;
}

/** Statements that give a macro or an import its name. `id` is the JavaScript variable that holds it. */
export function define(name: string, id: string, { writer, scope }: Generator): string {
  writer.locals.set(name, id);
  if (scope.kind === 'root') return `context.setTopLevel(${literal(name)}, ${id}, false);\n`;
  if (!writer.locals.parent) return `context.setVariable(${literal(name)}, ${id});\n`;
  return scope.kind === 'dynamic' ? `frame.set(${literal(name)}, ${id});\n` : store(scope, name, id);
}

/** Where a scope keeps one of its variables: in its frame, or in a JavaScript variable. */
export function slotOf(scope: Scope, name: string): string {
  return scope.hasFrame ? `$slots${scope.id}[${scope.slots.get(name)}]` : `$${scope.id}_${name}`;
}

/** Where each known scope that has a name keeps it, from the innermost scope out. */
export function slotsOf(innermost: Scope, name: string): string[] {
  if (innermost.kind === 'dynamic') return [];
  return chainOf(innermost)
    .filter((scope) => scope.names.has(name))
    .map((scope) => slotOf(scope, name));
}

/** A statement that assigns a variable of `scope`, or nothing if no code could read it from there. */
export function store(scope: Scope, name: string, value: string): string {
  return scope.names.has(name) ? `${slotOf(scope, name)} = ${value};\n` : '';
}

/** The JavaScript variable with the frame outside the known scopes. A macro sees no such frame. */
export function outerFrameOf(scope: Scope): string | undefined {
  if (scope.parent) return outerFrameOf(scope.parent);
  return scope.kind === 'macro' ? undefined : `$outer${scope.id}`;
}
