import ts from 'typescript';
import { calledName, keyOf } from '../project/syntax.js';
import { sentenceCase } from '../project/words.js';

export interface Choice {
  readonly value: string;
  readonly label: string;
}

/** The node that an expression stands for, through casts, constants and imports. */
function resolve(checker: ts.TypeChecker, node: ts.Node, depth = 0): ts.Node {
  if (depth > 20) return node;
  if (ts.isAsExpression(node) || ts.isSatisfiesExpression(node) || ts.isParenthesizedExpression(node))
    return resolve(checker, node.expression, depth + 1);
  if (!ts.isIdentifier(node) && !ts.isPropertyAccessExpression(node)) return node;

  const symbol = checker.getSymbolAtLocation(node);
  const declaration = (symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol)
    ?.valueDeclaration;
  if (!declaration) return node;
  const hasValue = ts.isVariableDeclaration(declaration) || ts.isPropertyAssignment(declaration);
  return hasValue && declaration.initializer ? resolve(checker, declaration.initializer, depth + 1) : declaration;
}

/** The value of a decorator's argument, if it is known without running the code. */
export function constantOf(checker: ts.TypeChecker, argument: ts.Node): string | number | RegExp | undefined {
  const node = resolve(checker, argument);
  if (ts.isRegularExpressionLiteral(node)) {
    const end = node.text.lastIndexOf('/');
    return new RegExp(node.text.slice(1, end), node.text.slice(end + 1).replace('g', ''));
  }
  const type = checker.getTypeAtLocation(node);
  return type.isStringLiteral() || type.isNumberLiteral() ? type.value : undefined;
}

/** The choices of an enum, or of a union of literal types. */
export function choicesOfTypes(types: readonly ts.Type[]): Choice[] | undefined {
  return allOrNone(
    types.map((type) => {
      if (!type.isStringLiteral() && !type.isNumberLiteral()) return undefined;
      const value = String(type.value);
      return { value, label: type.flags & ts.TypeFlags.EnumLiteral ? sentenceCase(type.symbol.name) : labelOf(value) };
    }),
  );
}

/** The choices in the argument of `@IsEnum` or `@IsIn`: an enum, an array, an object, or `Object.values` of one. */
export function choicesOfArgument(checker: ts.TypeChecker, argument: ts.Node): Choice[] | undefined {
  const node = resolve(checker, argument);
  const typesOf = (nodes: readonly ts.Node[]) => nodes.map((each) => checker.getTypeAtLocation(resolve(checker, each)));
  if (ts.isEnumDeclaration(node)) return choicesOfTypes(typesOf(node.members));
  if (ts.isArrayLiteralExpression(node)) return choicesOfTypes(typesOf(node.elements));
  if (ts.isCallExpression(node) && calledName(node) === 'values' && node.arguments[0])
    return choicesOfArgument(checker, node.arguments[0]);
  if (!ts.isObjectLiteralExpression(node)) return undefined;
  return allOrNone(
    node.properties.map((property) => {
      const value = ts.isPropertyAssignment(property) ? constantOf(checker, property.initializer) : undefined;
      return value === undefined ? undefined : { value: String(value), label: sentenceCase(keyOf(property) ?? '') };
    }),
  );
}

/** The label for a choice: `in_print` becomes `In print`. A value such as `USD` or `C++` is left unchanged. */
function labelOf(value: string): string {
  return /^[a-z][\w-]*$/.test(value) ? sentenceCase(value) : value;
}

function allOrNone(choices: readonly (Choice | undefined)[]): Choice[] | undefined {
  const known = choices.filter((choice) => choice !== undefined);
  return known.length > 0 && known.length === choices.length ? known : undefined;
}
