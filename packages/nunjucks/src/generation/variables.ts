/* The code that opens a scope, and that reads and writes its variables. */
import { chainOf, type Scope } from '../analysis/scope.js';
import type { ExpressionCompiler } from './expression-compiler.js';

const literal = JSON.stringify;

/** Where a scope keeps one of its variables. */
export function slotOf(scope: Scope, name: string): string {
  return scope.hasFrame ? `$slots${scope.id}[${scope.slots.get(name)}]` : `$${scope.id}_${name}`;
}

/** A statement that gives a variable of this very scope a value, if the variable has a place. */
export function store(scope: Scope, name: string, value: string): string {
  return scope.names.has(name) ? `${slotOf(scope, name)} = ${value};\n` : '';
}

/** Statements that give a scope its variables, all unset, and make its frame the current one if it has a frame. */
export function enter(scope: Scope, compiler: ExpressionCompiler): string {
  const { id, kind, hasFrame } = scope;
  const names = [...scope.names];
  // Nunjucks' code has just pushed a frame for a block, which is not needed.
  const around = kind === 'block' ? 'frame.parent' : 'frame';
  const outer = scope.parent || kind === 'macro' || kind === 'root' ? '' : `var $outer${id} = ${around};\n`;
  if (!hasFrame) return outer + names.map((name) => `var ${slotOf(scope, name)} = undefined;\n`).join('');

  const slots = `var $slots${id} = [${names.map(() => 'undefined').join(', ')}];\n`;
  const variables = `${compiler.constant('names', literal(names))}, $slots${id}`;
  if (kind === 'root') return `${slots}var $outer${id} = frame.declare(${variables});\n`;
  if (kind !== 'macro') return `${outer}${slots}frame = new $Frame(${around}, ${kind !== 'loop'}, ${variables});\n`;
  return `${slots}${scope.sharesCurrentFrame ? '' : 'var '}frame = new $Frame(undefined, false, ${variables});\n`;
}

/**
 * An expression for a name: the first value that is not `undefined`, from the inside out. With `found`, the context is
 * asked only once, and `found` gains the variable that keeps the answer.
 */
export function read(scope: Scope, name: string, compiler: ExpressionCompiler, found?: Set<string>): string {
  const outer = scope.kind === 'dynamic' ? 'frame' : outerOf(scope);
  const finder = compiler.constant('find', finderOf(name));
  let beyond = `${finder}(context, ${outer})`;
  if (found && !outer) {
    const value = `${finder}_value`;
    found.add(value);
    beyond = `(${value} === $UNSET ? ${value} = ${beyond} : ${value})`;
  }
  const tests = slotsOf(scope, name).map((slot) => `${slot} !== undefined ? ${slot} : `);
  return tests.length > 0 ? `(${tests.join('')}${beyond})` : beyond;
}

/**
 * A function that looks for a name in the frames beyond the known scopes, and then as `Context.lookup` does. Most such
 * searches find nothing, and V8 remembers that only where the code has the name itself.
 */
function finderOf(name: string): string {
  const key = literal(name);
  return `(c, frame) => {
var value = frame?.lookup(${key});
if (value !== undefined || (value = c.assigned(${key})) !== $UNSET) return value;
if (c.model !== undefined && ${key} in c.model) return c.model[${key}];
if (${key} in c.env.globals || ${key} in (c.defaults ?? $NONE) || ${key} in (c.job.helpers ?? $NONE)) return c.lookup(${key});
}`;
}

/** Statements for `{% set %}`. In a loop it writes to the nearest scope that has the name, if any does. */
export function write(scope: Scope, name: string, value: string): string {
  const key = literal(name);
  const [own, ...others] = slotsOf(scope, name) as [string, ...string[]];
  const outer = outerOf(scope);
  const assignBeyond = `$assign(${outer}, ${key}, ${value})`;
  if (scope.kind === 'root') {
    // The top level of a template that is imported with context writes through, as a loop does.
    const inFrame = `if (frame.isolateWrites || ${own} !== undefined || !${assignBeyond}) ${own} = ${value};\n`;
    const exported = name.startsWith('_') ? '' : `context.addExport(${key});\n`;
    return `${inFrame}context.setVariable(${key}, ${value});\n${exported}`;
  }
  if (scope.kind !== 'loop' || (others.length === 0 && !outer)) return `${own} = ${value};\n`;
  const known = [own, ...others].map((slot) => `if (${slot} !== undefined) ${slot} = ${value};\nelse `);
  return `${known.join('')}${outer ? `if (!${assignBeyond}) ` : ''}${own} = ${value};\n`;
}

function slotsOf(innermost: Scope, name: string): string[] {
  if (innermost.kind === 'dynamic') return [];
  return chainOf(innermost)
    .filter((scope) => scope.names.has(name))
    .map((scope) => slotOf(scope, name));
}

/** The variable with the frame that lies beyond the known scopes. Beyond a macro there is none. */
function outerOf(scope: Scope): string | undefined {
  if (scope.parent) return outerOf(scope.parent);
  return scope.kind === 'macro' ? undefined : `$outer${scope.id}`;
}
