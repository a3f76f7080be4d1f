import type TS from 'typescript';
import { HOLE } from '../values/value.js';
import type { Code } from './code.js';
import { textsIn } from './strings.js';

/** One change to an object: `owner.key = value`, or `Object.assign(owner, value)`, which has no keys of its own. */
export interface Write {
  readonly owner: TS.Node;
  /** The keys that it may set. `undefined` stands for those of the value. */
  readonly keys: readonly string[] | undefined;
  readonly value: TS.Node;
}

/** Every write to an object in the application, by the expression that names the object. */
export function findWrites(code: Code): Map<TS.Node, Write[]> {
  const { ts, checker } = code;
  const writes = new Map<TS.Node, Write[]>();
  const add = (target: TS.Node, keys: Write['keys'], values: readonly TS.Node[]): void => {
    const owner = code.unwrap(target);
    writes.set(owner, [...(writes.get(owner) ?? []), ...values.map((value) => ({ owner, keys, value }))]);
  };
  const assign = (left: TS.Node, right: TS.Node): void => {
    if (ts.isPropertyAccessExpression(left)) add(left.expression, [left.name.text], [right]);
    else if (ts.isElementAccessExpression(left)) {
      const isIndex = checker.getTypeAtLocation(left.argumentExpression).flags & ts.TypeFlags.NumberLike;
      if (!isIndex) add(left.expression, textsIn(code, left.argumentExpression), [right]);
    } else for (const target of targetsIn(code, left)) assign(target, target);
  };
  for (const { left, right } of code.index.assignments) assign(left, right);
  for (const call of code.callsOf('assign', 'merge', 'extend', 'defaults', 'defineProperty', 'set')) {
    const [target, ...rest] = call.arguments ?? [];
    if (!target || !/^(?:(?:Object|Reflect|_|lodash)\.)?\w+$/.test(call.expression.getText())) continue;
    if (!/^(?:defineProperty|set)$/.test(code.nameOf(call.expression))) add(target, undefined, rest);
    else add(target, textsIn(code, rest[0]), [call]);
  }
  return writes;
}

/** The parts of the left side of `({ a: owner.a } = value)` or `[owner.a] = value`. */
function targetsIn({ ts }: Code, pattern: TS.Node): readonly TS.Node[] {
  if (ts.isObjectLiteralExpression(pattern)) return pattern.properties;
  if (ts.isArrayLiteralExpression(pattern)) return pattern.elements;
  if (ts.isPropertyAssignment(pattern)) return [pattern.initializer];
  return ts.isSpreadElement(pattern) || ts.isSpreadAssignment(pattern) ? [pattern.expression] : [];
}

/** Whether a write sets a key that is only known at run time. */
export function isComputed({ keys }: Write): boolean {
  return keys?.some((key) => key.includes(HOLE)) ?? false;
}
