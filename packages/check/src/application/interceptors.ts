import type TS from 'typescript';
import type { Code } from '../code/code.js';
import { isObject, type Expressions } from '../code/expressions.js';
import { originsOf } from '../code/origins.js';
import { dictionaryOf, type Value } from '../values/value.js';
import type { Layer } from './layer.js';

/** What the application's interceptors may add to any model. */
export function interceptorLayers(expressions: Expressions): Layer[] {
  const { code } = expressions;
  const { ts } = code;
  const bodies = (code.index.identifiers.get('intercept') ?? []).flatMap(({ parent }) =>
    ts.isMethodDeclaration(parent) || ts.isPropertyAssignment(parent) || ts.isPropertyDeclaration(parent)
      ? parent.parent
      : [],
  );
  const isInside = (node: TS.Node): boolean =>
    ts.findAncestor(node, (each) => bodies.includes(each as never)) !== undefined;
  if (bodies.length === 0) return [];

  const literals = new Set<TS.ObjectLiteralExpression>();
  const collect = (node: TS.Node): void => {
    for (const origin of originsOf(code, node)) {
      if (ts.isObjectLiteralExpression(origin.node)) literals.add(origin.node);
      // As in `of({ ... })` and `new ModelAndView(view, { ... })`.
      else if (ts.isCallOrNewExpression(origin.node) && isInside(origin.node))
        origin.node.arguments?.forEach(collectResults);
    }
  };
  const seen = new Set<TS.Node>();
  const collectResults = (node: TS.Node): void => {
    if (seen.has(node)) return;
    seen.add(node);
    const fn = code.functionOf(node);
    (fn ? code.returnsOf(fn) : [node]).forEach(collect);
  };
  for (const call of code.callsOf('map', 'mergeMap', 'switchMap', 'concatMap', 'of').filter(isInside)) {
    if (ts.isIdentifier(call.expression)) call.arguments?.forEach(collectResults);
  }

  const added = [...literals].flatMap(({ properties }) =>
    properties.flatMap((member): Layer | [] => {
      if (!ts.isSpreadAssignment(member)) {
        const key = 'text' in member.name ? member.name.text : undefined;
        return {
          node: member,
          value: key ? dictionaryOf([[key, expressions.valueOf(member)]]) : dictionaryOf([], [], true),
        };
      }
      return isHandlersResult(code, member.expression)
        ? []
        : { node: member, value: spreadOf(expressions, member.expression) };
    }),
  );
  const written = [...expressions.writes.values()]
    .flat()
    .filter(({ owner }) => isInside(owner) && isHandlersResult(code, owner))
    .map((write) => ({ node: write.owner, value: expressions.written([write]) }));
  return [...added, ...written];
}

function spreadOf(expressions: Expressions, node: TS.Node): Value {
  return dictionaryOf([], expressions.valueOf(node).filter(isObject));
}

/** Whether an expression is the value that an operator's callback is given, or that value's `model`. */
function isHandlersResult(code: Code, expression: TS.Node): boolean {
  const { ts } = code;
  return originsOf(code, expression).some(({ node }) => {
    if (ts.isPropertyAccessExpression(node)) return node.name.text === 'model';
    const declaration = code.declarationOf(node);
    return declaration !== undefined && ts.isParameter(declaration) && !ts.isMethodDeclaration(declaration.parent);
  });
}
