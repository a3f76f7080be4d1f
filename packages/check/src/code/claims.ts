import type TS from 'typescript';
import type { Code } from './code.js';

/** A recursive generic type can lead to ever new types. */
const MAX_TYPES = 50_000;
const REQUEST_PARTS = ['Body', 'Query', 'Param', 'Headers', 'Session'];

/**
 * Finds the properties of the interfaces that the application claims for data from outside, as in `get<Book>(url)` or
 * `JSON.parse(text) as Book`. Such an interface often lists only what the TypeScript reads, and the data has more.
 */
export function findClaimedProperties(code: Code): Set<TS.Node> {
  const { ts, checker } = code;
  const types = new Set<TS.Type>();
  const visit = (node: TS.Node): void => {
    const isOfRequest = ts.isParameter(node) && REQUEST_PARTS.some((name) => code.decoratorsOf(node).has(name));
    if (isOfRequest || (ts.isCallExpression(node) && choosesResult(code, node)))
      types.add(checker.getTypeAtLocation(node));
    const given = typedExpressionOf(code, node);
    const expected = given && isUntyped(code, given) ? checker.getContextualType(given) : undefined;
    if (expected) types.add(expected);
    ts.forEachChild(node, visit);
  };
  for (const file of code.project.files) if (!file.isDeclarationFile) visit(file);

  // What such data contains comes from outside too.
  const properties = new Set<TS.Node>();
  for (const type of types) {
    if (types.size > MAX_TYPES) break;
    const parts = type.isUnionOrIntersection() ? type.types : typeArgumentsOf(code, type);
    const indexed = type.getStringIndexType();
    for (const part of indexed ? [...parts, indexed] : parts) types.add(part);
    for (const property of type.getProperties()) {
      const declaration = property.declarations?.[0];
      if (!declaration || properties.has(declaration) || !isWrittenByHand(code, declaration)) continue;
      properties.add(declaration);
      types.add(checker.getTypeOfSymbol(property));
    }
  }
  return properties;
}

/** Whether a function returns whatever type its caller asks for, because no argument is of that type. */
function choosesResult({ ts, checker }: Code, call: TS.CallExpression): boolean {
  const declaration = checker.getResolvedSignature(call)?.declaration;
  if (!declaration || ts.isJSDocSignature(declaration)) return false;
  // An object of options may mention the type, as for a handler of errors, without giving the result.
  const inputs = declaration.parameters.filter(({ name }) => !ts.isObjectBindingPattern(name));
  return (declaration.typeParameters ?? []).some(({ name }) => {
    const mentions = (node: TS.Node | undefined): boolean =>
      node !== undefined && (ts.isIdentifier(node) ? node.text === name.text : !!ts.forEachChild(node, mentions));
    return mentions(declaration.type) && !inputs.some(({ type }) => mentions(type));
  });
}

/** The expression to which a cast, a `return` or a declaration gives a type. */
function typedExpressionOf({ ts }: Code, node: TS.Node): TS.Expression | undefined {
  if (ts.isAssertionExpression(node) || ts.isReturnStatement(node)) return node.expression;
  if (ts.isArrowFunction(node)) return ts.isBlock(node.body) ? undefined : node.body;
  return ts.isVariableDeclaration(node) && node.type ? node.initializer : undefined;
}

/** Whether an expression is `any` or `unknown`, also in a promise or an array. A literal is the application's own. */
function isUntyped(code: Code, expression: TS.Expression): boolean {
  const { ts, checker } = code;
  const inner = code.unwrap(expression);
  if (ts.isArrayLiteralExpression(inner) || ts.isObjectLiteralExpression(inner)) return false;
  const type = checker.getAwaitedType(checker.getTypeAtLocation(expression));
  return !!type && ((type.getNumberIndexType() ?? type).flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) !== 0;
}

function typeArgumentsOf({ checker }: Code, type: TS.Type): readonly TS.Type[] {
  const own = 'target' in type && 'typeParameters' in (type.target as TS.Type);
  return [...(type.aliasTypeArguments ?? []), ...(own ? checker.getTypeArguments(type as TS.TypeReference) : [])];
}

/** A type that is generated from a schema lists every property, and so does a class. */
function isWrittenByHand({ ts, project }: Code, declaration: TS.Node): boolean {
  const file = declaration.getSourceFile();
  const header = file.text.slice(0, file.getStart());
  return ts.isPropertySignature(declaration) && project.files.has(file) && !/generated/i.test(header);
}
