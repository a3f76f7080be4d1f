/*
 * Everything that this package uses of Nunjucks beyond its documented API, with types. These internals are why
 * package.json pins the exact version; differential.spec.ts must pass before the pin moves.
 */
import nunjucks from 'nunjucks';
// @ts-expect-error The step between parser and compiler is neither exported nor typed.
import untypedTransformer from 'nunjucks/src/transformer.js';

export type Callback<T = string> = (error: unknown, result?: T) => void;

/** A filter, test, global or macro: anything that a template can call. */
export type Callable = (this: unknown, ...args: unknown[]) => unknown;

export interface Node {
  readonly typename: string;
  /** From 0. Absent in nodes that an extension made. */
  readonly lineno?: number;
  readonly fields: readonly string[];
  readonly value?: unknown;
  readonly children?: readonly Node[];
}

/** A node with the fields of its kind. */
export type NodeWith<Field extends string> = Node & Readonly<Record<Field, Node>>;

/** The variables of one scope. The compiler has frames of its own, which map names to JavaScript variables. */
export interface Frame {
  readonly parent?: Frame;
  topLevel: boolean;
  push(isolateWrites?: boolean): Frame;
  get(name: string): unknown;
  lookup(name: string): unknown;
  resolve(name: string, forWrite?: boolean): Frame | undefined;
  set(name: string, value: unknown, resolveUp?: boolean): void;
}

export interface SafeString {
  readonly val: string;
  readonly length: number;
}

/** The helpers that generated code calls. */
export interface Runtime {
  readonly Frame: new () => Frame;
  readonly SafeString: new (text: string) => SafeString;
  readonly suppressValue: (value: unknown, autoescape: boolean) => unknown;
  readonly callWrap: (callee: unknown, name: string, context: unknown, args: unknown[]) => unknown;
  readonly asyncEach: (items: unknown, dimensions: number, turn: Callable, done: Callable) => void;
  readonly memberLookup: (target: unknown, key: unknown, ...slice: unknown[]) => unknown;
  readonly contextOrFrameLookup: (context: never, frame: Frame, name: string) => unknown;
  readonly fromIterator: (items: unknown) => unknown;
  readonly inOperator: (key: unknown, container: unknown) => boolean;
}

export interface Loader {
  readonly async?: boolean;
  cache?: object;
  getSource(name: string): unknown;
}

export interface Environment extends nunjucks.Environment {
  readonly loaders: Loader[];
  readonly opts: nunjucks.ConfigureOptions;
  readonly asyncFilters: readonly string[];
  readonly extensionsList: readonly { preprocess?: (source: string) => string }[];
  globals: Record<string, unknown>;
  filters: Record<string, Callable>;
  tests: Record<string, Callable>;
  addTest(name: string, test: Callable): this;
  getTest(name: string): Callable;
  getTemplate(name: string, eagerCompile?: boolean, parent?: unknown, ignoreMissing?: boolean): nunjucks.Template;
}

/** The code generator. It writes JavaScript in continuation-passing style, piece by piece, through `_emit`. */
export declare class StockCompiler {
  constructor(templateName: string, throwOnUndefined: boolean | undefined);
  /** The name of the variable that output is added to. */
  buffer: string | null;
  /** Whether the blocks are being compiled, after the top level. */
  inBlock: boolean;
  protected compile(node: Node, frame?: Frame): void;
  protected _addScopeLevel(): void;
  protected _compileExpression(node: Node, frame: Frame): void;
  protected _compileGetTemplate(node: Node, frame: Frame): string;
  protected _emit(code: string): void;
  protected _emitLoopBindings(node: Node, items: string, index: string, length: string): void;
  protected _getNodeName(node: Node): string;
  protected _makeCallback(result?: string): string;
  protected _tmpid(): string;
  protected _withScopedSyntax(emitBody: () => void): void;
}

/** Nunjucks' parser, with its lexer. Lines and columns count from 0. */
export interface Parser {
  readonly tokens: { readonly lineno: number; readonly colno: number; nextToken(): unknown; isFinished(): boolean };
  extensions: Environment['extensionsList'];
  peekToken(): { readonly lineno: number; readonly colno: number } | null;
  parseStatement(): Node | null;
  parseAsRoot(): Node;
}

const exposed = nunjucks as unknown as {
  compiler: { Compiler: typeof StockCompiler };
  lexer: { lex(source: string, options: object): Parser['tokens'] };
  parser: { Parser: new (tokens: Parser['tokens']) => Parser };
  nodes: { Node: new () => Node; Block: unknown; Extends: unknown };
  runtime: Runtime;
};
const transformer = untypedTransformer as { transform(root: Node, asyncFilters: readonly string[]): Node };

export const { Compiler } = exposed.compiler;
export const stockRuntime = exposed.runtime;
export const { SafeString } = stockRuntime;
const stockEnvironment: Record<'getFilter' | 'getTest', unknown> & Pick<Environment, 'filters' | 'tests'> =
  new nunjucks.Environment([]) as Environment;
const { getFilter: stockGetFilter, getTest: stockGetTest } = stockEnvironment;
export const { filters: stockFilters, tests: stockTests } = stockEnvironment;

/** Whether a field's value is part of the syntax tree. */
export function isNode(value: unknown): value is Node {
  return value instanceof exposed.nodes.Node;
}

/** Whether Nunjucks itself has this kind of node. */
export function isStockNodeType(typename: string): boolean {
  return typename in exposed.nodes;
}

/** A parser for a template, made as Nunjucks makes it. */
export function parserOf(source: string, env: Environment): Parser {
  const processed = env.extensionsList.reduce((text, { preprocess }) => (preprocess ? preprocess(text) : text), source);
  const parser = new exposed.parser.Parser(exposed.lexer.lex(processed, env.opts));
  parser.extensions = env.extensionsList;
  return parser;
}

/** The syntax tree that the compiler takes. */
export function parseTemplate(source: string, env: Environment): Node {
  return transformer.transform(parserOf(source, env).parseAsRoot(), env.asyncFilters);
}

/** The blocks at any depth inside a node, as Nunjucks finds them. */
export function blocksIn(node: Node): NodeWith<'name' | 'body'>[] {
  return findAll(node, exposed.nodes.Block) as NodeWith<'name' | 'body'>[];
}

/** For a template that extends another: each block's name, with the name of the top-level block that contains it. */
export function outermostBlocks(root: Node): [name: string, outermost: string][] {
  const nameOf = (block: Node): string => String((block as NodeWith<'name'>).name.value);
  const topLevel = (root.children ?? []).filter((node) => node.typename === 'Block');
  if (topLevel.length === 0 || findAll(root, exposed.nodes.Extends).length === 0) return [];
  return topLevel.flatMap((outer) =>
    [outer, ...blocksIn(outer)].map((block): [string, string] => [nameOf(block), nameOf(outer)]),
  );
}

function findAll(node: Node, type: unknown): Node[] {
  return (node as Node & { findAll(type: unknown): Node[] }).findAll(type);
}

/** The source, path and environment of a `nunjucks.Template` that was made from a string. */
export function sourceOf(value: unknown): { source: string; path: string; env: Environment } | undefined {
  if (!(value instanceof nunjucks.Template)) return undefined;
  const { tmplStr, path, env } = value as unknown as { tmplStr?: string; path?: string; env: Environment };
  // Nunjucks' stand-in for a missing template has no source and an empty path.
  const source = path === '' ? (tmplStr ?? '') : tmplStr;
  return source === undefined ? undefined : { source, path: path || '(a Template object)', env };
}

/** Whether `installJinjaCompat()` has been called. It replaces `memberLookup` and `contextOrFrameLookup`. */
export function hasJinjaCompat(): boolean {
  return 'compileSlice' in Compiler.prototype;
}

/** Whether `installJinjaCompat()` or a wrapped `getFilter` or `getTest` has changed how templates look things up. */
export function hasPatchedLookups(env: Environment): boolean {
  return hasJinjaCompat() || env.getFilter !== stockGetFilter || env.getTest !== stockGetTest;
}
