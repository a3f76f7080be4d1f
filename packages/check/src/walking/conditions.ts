import { child, descendants, nameIfSymbol, type Node, type NodeWith } from '#nunjucks';
import type { Value } from '../values/value.js';
import type { Position, Use } from './position.js';

/** A condition's value, and the positions of the code that depends on it. */
export interface Condition {
  readonly value: Value;
  readonly whenTrue: Position;
  readonly whenFalse: Position;
}

/** Evaluates a condition. A name that it finds missing is optional in both branches. */
export function test(node: Node, position: Position, outer?: Use): Condition {
  const missing = new Set<string>();
  const value = position.walk.evaluate(node, position, { kind: 'tested', missing });
  const branch = { ...position, isBranch: true };
  if (missing.size === 0) return { value, whenTrue: branch, whenFalse: branch };

  if (outer?.kind === 'tested') for (const name of missing) outer.missing.add(name);
  const open = { ...branch, guards: new Set([...(position.guards ?? []), ...missing]) };
  const guarded = { ...open, isGuarded: true };
  return asksForAbsence(node)
    ? { value, whenTrue: open, whenFalse: guarded }
    : { value, whenTrue: guarded, whenFalse: open };
}

/** Whether some code tests a variable itself, as in `if name`, `name or "x"` and `name | default("x")`. */
export function testsVariable(body: Node, name: string): boolean {
  return descendants(body).some((node) => testedBy(node).some((each) => nameIfSymbol(each) === name));
}

function testedBy(node: Node): (Node | undefined)[] {
  switch (node.typename) {
    case 'If':
    case 'InlineIf':
      return [child(node, 'cond')];
    case 'And':
      return [child(node, 'left'), child(node, 'right')];
    case 'Or':
    case 'Is':
      return [child(node, 'left')];
    case 'Not':
      return [child(node, 'target')];
    case 'Filter':
      return hasFallback(nameIfSymbol(child(node, 'name'))) ? [child(node, 'args')?.children?.[0]] : [];
    default:
      return [];
  }
}

/** Whether a filter is `default`, which expects that its input may be missing. */
export function hasFallback(filter: string | undefined): boolean {
  return filter === 'default' || filter === 'd';
}

function asksForAbsence(node: Node): boolean {
  const { target, right, children } = node as NodeWith<'target' | 'right'>;
  if (node.typename === 'Group' && children?.[0]) return asksForAbsence(children[0]);
  if (node.typename === 'Not') return !asksForAbsence(target);
  return node.typename === 'Is' && (right.value === 'undefined' || right.value === 'falsy');
}
