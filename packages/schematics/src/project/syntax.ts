import ts from 'typescript';

export function parse(path: string, text: string): ts.SourceFile {
  return ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true);
}

/** Every node below `root` that passes `test`, in the order of the text. */
export function findAll<T extends ts.Node>(root: ts.Node, test: (node: ts.Node) => node is T): T[] {
  const found: T[] = [];
  root.forEachChild(function visit(node) {
    if (test(node)) found.push(node);
    node.forEachChild(visit);
  });
  return found;
}

/** The identifiers in the code. Words in comments and strings are not among them. */
export function namesIn(root: ts.Node): string[] {
  return findAll(root, ts.isIdentifier).map(({ text }) => text);
}

/** The last name of what is called: `create` for `NestFactory.create()`. */
export function calledName({ expression }: ts.CallExpression): string {
  return (ts.isPropertyAccessExpression(expression) ? expression.name : expression).getText();
}

export function decoratorCalls(node: ts.Node): ts.CallExpression[] {
  const decorators = ts.canHaveDecorators(node) ? (ts.getDecorators(node) ?? []) : [];
  return decorators.map(({ expression }) => expression).filter(ts.isCallExpression);
}

/** The value of the property `name`, if `node` is an object literal that assigns one. */
export function propertyOf(node: ts.Node | undefined, name: string): ts.Expression | undefined {
  if (!node || !ts.isObjectLiteralExpression(node)) return undefined;
  return node.properties.filter(ts.isPropertyAssignment).find((each) => keyOf(each) === name)?.initializer;
}

/** The key of an object literal's member. A spread and a computed key have none. */
export function keyOf({ name }: ts.ObjectLiteralElementLike): string | undefined {
  return name && !ts.isComputedPropertyName(name) ? name.text : undefined;
}

export interface Imported {
  /** The name in the module that it comes from. */
  readonly name: string;
  readonly from: string;
}

/** Where a file imports `localName` from, as a value and by name. */
export function importOf(file: ts.SourceFile, localName: string): Imported | undefined {
  const specifier = findAll(file, ts.isImportSpecifier).find(({ name }) => name.text === localName);
  const from = specifier?.parent.parent.parent.moduleSpecifier;
  if (!specifier || !from || !ts.isStringLiteral(from) || ts.isTypeOnlyImportDeclaration(specifier)) return undefined;
  return { name: (specifier.propertyName ?? specifier.name).text, from: from.text };
}

/** A string literal in single quotes, which means the same in TypeScript and in Nunjucks. */
export function quote(text: string): string {
  return `'${text.replace(/['\\]/g, '\\$&').replaceAll('\n', '\\n').replaceAll('\r', '\\r')}'`;
}
