/* `target.key` and `target[key]`. */
import { loopPropertyOf } from '../analysis/find-scopes.js';
import { nameIfSymbol, textOf } from '../analysis/tree.js';
import type { Node, NodeWith } from '../internals.js';
import { literal } from '../rendering/code-writer.js';
import { lookupTarget } from '../rendering/general-constructs.js';
import { loopProperty } from './for.js';
import type { Generator } from './generator.js';

export function property(node: NodeWith<'target' | 'val'>, gen: Generator): string {
  const { writer, scope } = gen;
  const ofLoop = loopPropertyOf(node);
  if (ofLoop && scope.kind === 'loop' && !scope.hasLoopObject && !writer.locals.lookup('loop')) {
    return loopProperty(scope, ofLoop);
  }

  const target = lookupTarget(node, writer);
  const name = textOf(node.val);
  if (name === undefined) return `$member(${target}, ${writer.expression(node.val)})`;
  return `${gen.constant('read', readerOf(parameterFor(node.target), literal(name)))}(${target})`;
}

/**
 * A function that reads one property. As in Nunjucks, a method is bound to its object, and a getter runs twice.
 *
 * Nunjucks sends every read through one shared function, where V8's inline caches cannot help. Spelling each read out
 * in place would make a large macro take V8 twice as long to optimize.
 */
function readerOf(object: string, key: string): string {
  return `(${object}) => {
if (${object} == null) return undefined;
var first = ${object}[${key}];
return typeof first === "function" || first instanceof Promise ? $methodOrPromise(first, ${object}, ${key}) : ${object}[${key}];
}`;
}

/** A name for the target. It gives `user.id` and `order.id` a function each, so that each meets fewer shapes of object. */
function parameterFor(target: Node & { val?: Node }): string {
  return `_${(nameIfSymbol(target) ?? textOf(target.val) ?? '').replace(/\W/g, '')}`;
}
