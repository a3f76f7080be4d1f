import { resolve } from 'node:path';
import type TS from 'typescript';
import type { TypeScript } from '../project/load-typescript.js';
import type { Project } from '../project/project.js';
import type { SitePlace } from '../report/report.js';
import { append, indexSyntax, type Call, type SyntaxIndex } from './syntax-index.js';

export type Fn = TS.FunctionLikeDeclaration;

/** Answers questions about names in the application's source: what they refer to, and where they are used. */
export class Code {
  readonly ts: TypeScript;
  readonly checker: TS.TypeChecker;
  readonly index: SyntaxIndex;
  readonly #callsByName = new Map<string, Call[]>();
  readonly #references = new Map<string, Map<TS.Node | undefined, TS.Expression[]>>();

  constructor(readonly project: Project) {
    this.ts = project.ts;
    this.checker = project.checker;
    this.index = indexSyntax(project);
    for (const call of this.index.calls) append(this.#callsByName, this.nameOf(call.expression), call);
  }

  /** The calls of functions, methods or classes with one of these names. */
  callsOf(...names: string[]): Call[] {
    return names.flatMap((name) => this.#callsByName.get(name) ?? []);
  }

  /** The members of object literals that have one of these names. */
  propertiesNamed(...names: string[]): TS.ObjectLiteralElementLike[] {
    return names.flatMap((name) => this.index.properties.get(name) ?? []);
  }

  /** The last name of `a` or `a.b`, as it was exported if an import renames it. Empty for other expressions. */
  nameOf(expression: TS.Node): string {
    const { ts } = this;
    const node = this.unwrap(expression);
    if (ts.isPropertyAccessExpression(node)) return node.name.text;
    if (!ts.isIdentifier(node)) return '';
    const declaration = this.checker.getSymbolAtLocation(node)?.declarations?.[0];
    return (declaration && ts.isImportSpecifier(declaration) && declaration.propertyName?.text) || node.text;
  }

  /** The text of the import or `require` that gives the first name of `a.b.c`. Empty if there is none. */
  importOf(expression: TS.Node): string {
    const { ts } = this;
    const node = this.unwrap(expression);
    if (ts.isPropertyAccessExpression(node)) return this.importOf(node.expression);
    const declaration = this.checker.getSymbolAtLocation(node)?.declarations?.[0];
    const statement = ts.findAncestor(declaration, ts.isStatement);
    return /(?:from|require\(|import\()\s*['"]([^'"]+)['"]/.exec(statement?.getText() ?? '')?.[1] ?? '';
  }

  /** The expression without parentheses, casts, `!` and `await`. */
  unwrap(node: TS.Node): TS.Node {
    return this.#isWrapper(node) ? this.unwrap(node.expression) : node;
  }

  /** The outermost expression that {@link unwrap} would reduce to this one. */
  wrapped(node: TS.Node): TS.Node {
    return this.#isWrapper(node.parent) ? this.wrapped(node.parent) : node;
  }

  #isWrapper(node: TS.Node): node is TS.Node & { expression: TS.Expression } {
    const { ts } = this;
    return (
      ts.isParenthesizedExpression(node) ||
      ts.isAssertionExpression(node) ||
      ts.isSatisfiesExpression(node) ||
      ts.isNonNullExpression(node) ||
      ts.isAwaitExpression(node)
    );
  }

  /** The declaration that a name refers to, if it is in the application's own source. */
  declarationOf(node: TS.Node): TS.Declaration | undefined {
    const { ts, checker } = this;
    let symbol =
      ts.isShorthandPropertyAssignment(node.parent) && node.parent.name === node
        ? checker.getShorthandAssignmentValueSymbol(node.parent)
        : checker.getSymbolAtLocation(node);
    if (symbol && symbol.flags & ts.SymbolFlags.Alias) symbol = checker.getAliasedSymbol(symbol);
    // Of a function with overloads, the implementation counts.
    const declaration = symbol?.declarations?.find((each) => 'body' in each && each.body) ?? symbol?.valueDeclaration;
    const file = declaration?.getSourceFile();
    return file && this.project.files.has(file) && !file.isDeclarationFile ? declaration : undefined;
  }

  /** The expressions that refer to a declaration, such as `name` or `this.name`. */
  referencesTo(declaration: TS.Node): readonly TS.Expression[] {
    const { ts } = this;
    const { name } = declaration as TS.NamedDeclaration;
    if (!name || !ts.isMemberName(name)) return [];
    let byDeclaration = this.#references.get(name.text);
    if (!byDeclaration) {
      this.#references.set(name.text, (byDeclaration = new Map<TS.Node | undefined, TS.Expression[]>()));
      for (const each of this.index.identifiers.get(name.text) ?? []) {
        const { parent } = each;
        const isLast = (parent as TS.NamedDeclaration).name === each;
        if (isLast && ts.isPropertyAccessExpression(parent)) append(byDeclaration, this.declarationOf(parent), parent);
        else if (!isLast || ts.isShorthandPropertyAssignment(parent)) {
          append(byDeclaration, this.declarationOf(each), each);
        }
      }
    }
    return byDeclaration.get(declaration) ?? [];
  }

  /** The application's own function that an expression is, or names. */
  functionOf(expression: TS.Node): Fn | undefined {
    const node = this.unwrap(expression);
    if (this.isFunction(node)) return node;
    const declaration = this.declarationOf(node);
    if (!declaration || this.isFunction(declaration)) return declaration;
    const { initializer } = declaration as TS.VariableDeclaration;
    const value = initializer && this.unwrap(initializer);
    return value && this.isFunction(value) ? value : undefined;
  }

  isFunction(node: TS.Node): node is Fn {
    return this.ts.isFunctionLike(node) && 'body' in node && node.body !== undefined;
  }

  /** The calls of a function or a constructor. */
  callersOf(fn: Fn): Call[] {
    const { ts } = this;
    const named = ts.isFunctionDeclaration(fn) || ts.isMethodDeclaration(fn) ? fn : this.wrapped(fn).parent;
    return this.referencesTo(named).flatMap((reference) => {
      const { parent } = reference;
      return ts.isCallOrNewExpression(parent) && parent.expression === reference ? parent : [];
    });
  }

  /** The expressions that a function returns. */
  returnsOf({ body }: Fn): TS.Expression[] {
    const { ts } = this;
    if (!body || !ts.isBlock(body)) return body ? [body] : [];
    const found: TS.Expression[] = [];
    const visit = (node: TS.Node): void => {
      if (ts.isReturnStatement(node) && node.expression) found.push(node.expression);
      else if (!ts.isFunctionLike(node)) ts.forEachChild(node, visit);
    };
    visit(body);
    return found;
  }

  /** The assignment whose left side an expression is. */
  assignmentTo(target: TS.Node): TS.BinaryExpression | undefined {
    const { ts } = this;
    const { parent } = target;
    if (!ts.isBinaryExpression(parent) || parent.left !== target) return undefined;
    const { kind } = parent.operatorToken;
    return kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment ? parent : undefined;
  }

  /** The decorators of a class, a member or a parameter, by name, each with its arguments. */
  decoratorsOf(node: TS.Node): Map<string, readonly TS.Expression[]> {
    const { ts } = this;
    const decorators = (ts.canHaveDecorators(node) && ts.getDecorators(node)) || [];
    return new Map(
      decorators.map(({ expression }): [string, readonly TS.Expression[]] =>
        ts.isCallExpression(expression)
          ? [this.nameOf(expression.expression), expression.arguments]
          : [this.nameOf(expression), []],
      ),
    );
  }

  /** Where a node is, labelled with the method or function around it. */
  placeOf(node: TS.Node): SitePlace {
    const names: string[] = [];
    for (let each: TS.Node | undefined = node; each; each = each.parent) {
      const isNamed = this.isFunction(each) || this.ts.isClassLike(each) || this.ts.isInterfaceDeclaration(each);
      const { name } = each as TS.NamedDeclaration;
      if (isNamed && name) names.unshift(name.getText());
    }
    const file = node.getSourceFile();
    const { line } = file.getLineAndCharacterOfPosition(((node as TS.NamedDeclaration).name ?? node).getStart());
    return { label: names.slice(-2).join('.'), file: resolve(file.fileName), line: line + 1 };
  }
}
