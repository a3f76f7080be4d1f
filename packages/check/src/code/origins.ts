import type TS from 'typescript';
import type { Code, Fn } from './code.js';
import type { Call } from './syntax-index.js';

/** For each function on the way to an expression, the call whose arguments its parameters stand for. */
export type Callers = ReadonlyMap<Fn, Call>;

/** An expression that cannot be followed any further. */
export interface Origin {
  readonly node: TS.Node;
  readonly callers: Callers;
}

export const NO_CALLERS: Callers = new Map();

const MAX_STEPS = 2000;

/**
 * Follows an expression back through variables, properties, branches, parameters and the application's own functions.
 *
 * @param passed Gets every node on the way.
 */
export function originsOf(code: Code, start: TS.Node, callers = NO_CALLERS, passed?: Set<TS.Node>): Origin[] {
  const active = new Set<TS.Node>();
  let steps = 0;
  const follow = (origin: Origin): Origin[] => {
    const node = code.unwrap(origin.node);
    if (active.has(node)) return [];
    passed?.add(node);
    active.add(node);
    const next = ++steps > MAX_STEPS ? undefined : stepBack(code, { ...origin, node }, follow);
    const found = next ? next.flatMap(follow) : [{ ...origin, node }];
    active.delete(node);
    return found;
  };
  return follow({ node: start, callers });
}

function stepBack(code: Code, { node, callers }: Origin, follow: (origin: Origin) => Origin[]): Origin[] | undefined {
  const { ts } = code;
  const here = (nodes: readonly TS.Node[]): Origin[] => nodes.map((each) => ({ node: each, callers }));
  const branches = branchesOf(code, node);
  if (branches) return here(branches);
  if (ts.isPropertyAssignment(node)) return here([node.initializer]);
  if (ts.isShorthandPropertyAssignment(node)) return here([node.name]);
  if (ts.isCallExpression(node)) {
    const fn = code.functionOf(node.expression);
    return fn && code.returnsOf(fn).map((each) => ({ node: each, callers: new Map(callers).set(fn, node) }));
  }
  if (ts.isElementAccessExpression(node)) {
    // A table of names, such as `VIEWS[step]`, may give any of them.
    const tables = follow({ node: node.expression, callers });
    const entries = tables.map((table) => entriesOf(code, table.node)?.map((each) => ({ ...table, node: each })));
    return tables.length > 0 && entries.every((each) => each !== undefined) ? entries.flat() : undefined;
  }
  if (!ts.isIdentifier(node) && !ts.isPropertyAccessExpression(node)) return undefined;

  const declaration = code.declarationOf(node);
  if (declaration && ts.isParameter(declaration)) return argumentsFor(code, declaration, callers);
  if (declaration && (code.isFunction(declaration) || ts.isShorthandPropertyAssignment(declaration))) {
    return here([declaration]);
  }
  const assigned = declaration && assignedTo(code, declaration);
  if (assigned) return here(assigned);
  if (!ts.isPropertyAccessExpression(node)) return undefined;
  // A property that an interface declares has its value in an object literal.
  const members = follow({ node: node.expression, callers }).map((owner) => {
    const member = ts.isObjectLiteralExpression(owner.node)
      ? owner.node.properties.find(({ name }) => name?.getText() === node.name.text)
      : undefined;
    return member && { ...owner, node: member };
  });
  return members.length > 0 && members.every((each) => each !== undefined) ? members : undefined;
}

function entriesOf({ ts }: Code, table: TS.Node): readonly TS.Node[] | undefined {
  const entries = ts.isObjectLiteralExpression(table)
    ? table.properties
    : ts.isArrayLiteralExpression(table)
      ? table.elements
      : [];
  return entries.length > 0 ? entries : undefined;
}

/** The operands of `a ? b : c`, `a ?? b` and `a || b` that can be the result. */
export function branchesOf({ ts }: Code, node: TS.Node): TS.Expression[] | undefined {
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
  if (!ts.isBinaryExpression(node)) return undefined;
  const { kind } = node.operatorToken;
  if (kind === ts.SyntaxKind.AmpersandAmpersandToken) return [node.right];
  const isChoice = kind === ts.SyntaxKind.BarBarToken || kind === ts.SyntaxKind.QuestionQuestionToken;
  return isChoice ? [node.left, node.right] : undefined;
}

/** Everything that is assigned to a variable or a property, or `undefined` if nothing is seen to be. */
export function assignedTo(code: Code, declaration: TS.Declaration): TS.Node[] | undefined {
  const { ts } = code;
  const { initializer } = declaration as TS.VariableDeclaration;
  const later = code.referencesTo(declaration).flatMap((reference) => {
    const assignment = code.assignmentTo(reference);
    if (!assignment) return [];
    return assignment.operatorToken.kind === ts.SyntaxKind.PlusEqualsToken ? assignment : assignment.right;
  });
  const all = initializer ? [initializer, ...later] : later;
  return all.length > 0 && !ts.isBindingElement(declaration) && !ts.isPropertySignature(declaration) ? all : undefined;
}

/** What the callers pass for a parameter, or `undefined` if no caller is seen. */
export function argumentsFor(code: Code, parameter: TS.ParameterDeclaration, callers: Callers): Origin[] | undefined {
  const fn = parameter.parent as Fn;
  const chosen = callers.get(fn);
  const calls = chosen ? [chosen] : code.callersOf(fn);
  const position = fn.parameters.indexOf(parameter);
  const isSpread = calls.some((call) => call.arguments?.some(code.ts.isSpreadElement));
  if (calls.length === 0 || parameter.dotDotDotToken || isSpread) return undefined;
  return calls.flatMap((call) => {
    const node = call.arguments?.[position] ?? parameter.initializer;
    return node ? { node, callers: new Map(callers).set(fn, call) } : [];
  });
}
