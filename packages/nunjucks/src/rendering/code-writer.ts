import { Compiler, stockRuntime, type Environment, type Frame, type Node, type NodeWith } from '../internals.js';
import type { Execution } from './execution.js';

/** A parsed template, with what it is compiled for. */
export interface ParsedTemplate {
  readonly tree: Node;
  readonly file: string;
  readonly env: Environment;
  readonly execution: Execution;
}

/** For each kind of node, a function that returns its JavaScript. `never` lets each function declare its node type. */
export type Constructs<State> = Readonly<Partial<Record<string, (node: never, state: State) => string>>>;

/** The kinds of node that compile to statements. */
export const STATEMENTS = new Set(
  `Output Set If IfAsync For AsyncEach AsyncAll Switch Block Extends Include Import FromImport
   FilterAsync CallExtension CallExtensionAsync`.split(/\s+/),
);

/** Nunjucks can wait for an async call in the body of these tags only. */
const CAN_WAIT = new Set(['IfAsync', 'AsyncEach', 'AsyncAll', 'CallExtensionAsync']);

/** The body of these tags runs in the middle of an expression, whose line must be restored afterwards. */
const RUNS_IN_EXPRESSION = new Set(['Macro', 'Caller', 'Capture', 'CallExtension']);

/** A value as JavaScript source. */
export const literal: (value: unknown) => string = JSON.stringify;

/**
 * Turns nodes into JavaScript, and is the only subclass of Nunjucks' compiler. It asks `construct` for the code of each
 * node, and lets Nunjucks compile the nodes for which that gives `undefined`.
 *
 * Generated code sees its `Program` as `$self` and the `Execution` as `$run`. Each function has the scratch variable
 * `$o`. As in Nunjucks, a tag that may have to wait opens a callback with the rest of the enclosing body.
 */
export class CodeWriter extends Compiler {
  /** The template's names that are JavaScript variables at the current node, such as parameters and loop variables. */
  locals: Frame = new stockRuntime.Frame();
  /** The `extends` tag that was compiled last. */
  extendsTag: Node | undefined;

  readonly #construct: (node: Node) => string | undefined;
  /** The innermost node being compiled. */
  #node: Node | undefined;
  /** What Nunjucks has written during the innermost call of `#collect`. */
  #written = '';

  constructor(
    readonly template: ParsedTemplate,
    construct: (node: Node) => string | undefined,
  ) {
    super(template.file, template.env.opts.throwOnUndefined);
    this.#construct = construct;
  }

  /** Whether this template, or one that it uses, could make an async call. */
  get mayMeetAsync(): boolean {
    const { asyncFilters, extensionsList } = this.template.env;
    return asyncFilters.length > 0 || extensionsList.length > 0;
  }

  /** The code of any node. A statement first records its line. */
  code(node: Node, locals = this.locals): string {
    const mark = STATEMENTS.has(node.typename) && !isOnlyText(node) ? `${this.mark(node)};\n` : '';
    const [outerNode, outerLocals] = [this.#node, this.locals];
    this.#node = node;
    this.locals = locals;
    const code = this.#construct(node) ?? this.stockCode(node);
    this.#node = outerNode;
    this.locals = outerLocals;
    return mark + code;
  }

  /** The code that Nunjucks writes for a node. The nodes inside it still go through `construct`. */
  stockCode(node: Node): string {
    return this.#collect(() => super.compile(node, this.locals));
  }

  /** The code of a node that has to be an expression. Nunjucks throws if it is not one. */
  expression(node: Node, locals = this.locals): string {
    return this.#collect(() => this._compileExpression(node, locals));
  }

  /** The code of a node's children, with commas between them. */
  list({ children = [] }: Node): string {
    return children.map((child) => this.code(child)).join(', ');
  }

  /** The body of the current tag: the statements that `write` gives, with the callbacks that they opened closed. */
  body(write: () => string): string {
    const owner = this.#node?.typename ?? '';
    const waits = this.mayMeetAsync && !CAN_WAIT.has(owner) && this.newVariable();
    const line = RUNS_IN_EXPRESSION.has(owner) && this.newVariable();
    let code = this.closingCallbacks(write);
    if (line) code = `var $o, ${line} = $run.at;\n${code}$run.at = ${line};\n`;
    if (waits) code = `var ${waits} = $run.waits;\n${code}if (${waits} !== $run.waits) $run.cannotWait();\n`;
    return code;
  }

  /** The statements that `write` gives, followed by the end of each callback that they opened. */
  closingCallbacks(write: () => string): string {
    return this.#collect(() => super._withScopedSyntax(() => this._emit(write())));
  }

  /** Starts the last argument of a call: an error-first callback, which stays open until the enclosing body ends. */
  openCallback(result: string): string {
    this._addScopeLevel();
    return `${this._makeCallback(result)}\n`;
  }

  /** Declares the variable `buffer`, to which the statements that `write` gives add their output. */
  buffered(buffer: string, write: () => string): string {
    const outer = this.buffer;
    this.buffer = buffer;
    const code = write();
    this.buffer = outer;
    return `var ${buffer} = "";\n${code}`;
  }

  /** An expression for the `Program` that an `extends`, `include` or import tag names. */
  linkTo(tag: NodeWith<'template'> & { ignoreMissing?: boolean }): string {
    return `$self.link(${this.expression(tag.template)}, ${Boolean(tag.ignoreMissing)}, context)`;
  }

  /** The name of a JavaScript variable that is not in use yet. */
  newVariable(): string {
    return this._tmpid();
  }

  /** What an error message calls the function in a call, such as `user["greet"]`. */
  calleeName(callee: Node): string {
    return this._getNodeName(callee);
  }

  /** An expression that records the file and line of `node`, for the error message if the node fails. */
  mark(node: Node & { args?: Node }): string {
    const { execution, file } = this.template;
    const lineno = node.lineno ?? node.args?.lineno;
    return `$run.at = ${execution.site(file, typeof lineno === 'number' ? lineno + 1 : undefined)}`;
  }

  // The methods below are called by Nunjucks, while it compiles a node for `stockCode`.

  override compile(node: Node, locals?: Frame): void {
    this._emit(this.code(node, locals));
  }

  override _emit(code: string): void {
    this.#written += code;
  }

  override _withScopedSyntax(emitBody: () => void): void {
    this._emit(this.body(() => this.#collect(emitBody)));
  }

  /** For `extends` and imports: opens a callback that has the template in the variable whose name is returned. */
  override _compileGetTemplate(tag: NodeWith<'template'>): string {
    const variable = this.newVariable();
    const isExtends = tag.typename === 'Extends';
    if (isExtends) this.extendsTag = tag;
    this._emit(`$run.pass(${this.linkTo(tag)}${isExtends ? '' : '.importedBy(context)'}, function(${variable}) {\n`);
    return variable;
  }

  /** Throws an error instead of passing it on, so that the first error ends the rendering. */
  override _makeCallback(result?: string): string {
    const error = this.newVariable();
    return `function(${error}${result ? `, ${result}` : ''}) {\nvar $o;\nif (${error}) $run.raise(${error});`;
  }

  /** A macro's default values run before its body has recorded a line, so each records its own. */
  override _compileExpression(node: Node, locals: Frame): void {
    const canFail = node.typename !== 'Literal' && node.children?.length !== 0;
    if (this.#node?.typename !== 'Macro' || !canFail) return super._compileExpression(node, locals);
    this._emit(`$run.restoreSite($run.at, (${this.mark(node)}, `);
    super._compileExpression(node, locals);
    this._emit('))');
  }

  /** Sets all properties of `loop` in one call. Nunjucks makes seven, each of which splits a dotted name. */
  override _emitLoopBindings(_loop: Node, _items: string, index: string, length: string): void {
    this._emit(`frame.set("loop", $runtime.updateLoop(frame.get("loop"), ${index}, ${length}));\n`);
  }

  #collect(emit: () => void): string {
    const outer = this.#written;
    this.#written = '';
    emit();
    const code = this.#written;
    this.#written = outer;
    return code;
  }
}

/** The code of a whole template, for constructs that need no state but the writer. */
export function generateWith(constructs: Constructs<CodeWriter>, template: ParsedTemplate): string {
  const writer: CodeWriter = new CodeWriter(template, (node) => constructs[node.typename]?.(node as never, writer));
  return writer.code(template.tree);
}

function isOnlyText({ typename, children = [] }: Node): boolean {
  return typename === 'Output' && children.every((child) => child.typename === 'TemplateData');
}
