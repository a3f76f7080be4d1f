/* `target.key` and `target[key]`. */
import { loopPropertyOf } from '../analysis/find-scopes.js';
import { textOf } from '../analysis/tree.js';
import type { NodeWith } from '../internals.js';
import { literal } from '../rendering/code-writer.js';
import { lookupTarget } from '../rendering/general-constructs.js';
import { loopProperty } from './for.js';
import type { Generator } from './generator.js';

/**
 * Nunjucks sends every read through one shared function, where V8's inline caches cannot help. Here the code spells
 * the key out. As in Nunjucks, a method is bound to its object, and a getter runs twice.
 */
export function property(node: NodeWith<'target' | 'val'>, gen: Generator): string {
  const { writer, scope } = gen;
  const ofLoop = loopPropertyOf(node);
  if (ofLoop && scope.kind === 'loop' && !scope.hasLoopObject && !writer.locals.lookup('loop')) {
    return loopProperty(scope, ofLoop);
  }

  const target = lookupTarget(node, writer);
  const name = textOf(node.val);
  if (name === undefined) return `$member(${target}, ${writer.expression(node.val)})`;
  const key = literal(name);
  // Most values are absent or strings. Sparing those the call makes a page of components a tenth faster.
  const isSpecial = `($v = $o[${key}]) !== undefined && typeof $v !== "string" && $isSpecial($v)`;
  const value = `${isSpecial} ? $special($o, ${key}) : $o[${key}]`;
  return `(($o = ${target}) == null ? undefined : ${value})`;
}
