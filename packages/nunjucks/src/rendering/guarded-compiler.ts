import { Compiler, type Environment, type Frame, type Node, type NodeWith } from '../internals.js';
import type { Execution } from './execution.js';

const STATEMENTS = new Set(
  `Output Set If IfAsync For AsyncEach AsyncAll Switch Block Extends Include Import FromImport
   FilterAsync CallExtension CallExtensionAsync`.split(/\s+/),
);
const CAN_WAIT = new Set(['IfAsync', 'AsyncEach', 'AsyncAll', 'CallExtensionAsync']);

/** Their bodies run in the middle of an expression, which goes on afterwards. */
const RETURNS = new Set(['Macro', 'Caller', 'Capture', 'CallExtension']);

const literal = JSON.stringify;

/**
 * Nunjucks' code generator, changed only in how templates find one another and how they fail:
 * the file and line of an error are exact, the first error ends the rendering, and an async call that Nunjucks
 * cannot wait for is an error. The code sees its `Program` as `$self` and the `Execution` as `$run`.
 */
export class GuardedCompiler extends Compiler {
  readonly #file: string;
  readonly #env: Environment;
  readonly #execution: Execution;
  /** The innermost node being compiled. */
  #node: Node | undefined;
  #extendsTag: Node | undefined;

  constructor(file: string, env: Environment, execution: Execution) {
    super(file, env.opts.throwOnUndefined);
    this.#file = file;
    this.#env = env;
    this.#execution = execution;
  }

  override compile(node: Node, frame?: Frame): void {
    const isText = node.typename === 'Output' && node.children?.every((child) => child.typename === 'TemplateData');
    if (STATEMENTS.has(node.typename) && !isText) this._emit(`${this.mark(node)};`);
    if (node.typename === 'Extends') this.#extendsTag = node;
    const outer = this.#node;
    this.#node = node;
    super.compile(node, frame);
    this.#node = outer;
  }

  /** A layout runs after the rest of the top level, and it is still the `extends` tag that leads to it. */
  override _compileChildren(node: Node, frame: Frame): void {
    super._compileChildren(node, frame);
    if (node.typename === 'Root' && this.#extendsTag) this._emitLine(`${this.mark(this.#extendsTag)};`);
  }

  override compileNodeList(node: Node, frame: Frame): void {
    const [first, ...rest] = node.children ?? [];
    // In a call block, Nunjucks moves an async filter out twice and leaves its variable where a statement belongs.
    if (first?.typename !== 'Symbol' || !rest.some(({ typename }) => STATEMENTS.has(typename)))
      super.compileNodeList(node, frame);
    else this._emitLine(`${this.mark(first)}; $run.cannotWait("a filter");`);
  }

  override _compileExpression(node: Node, frame: Frame): void {
    const owner = this.#node as Partial<NodeWith<'target' | 'val'>> | undefined;
    // Only a macro's default values are compiled with the macro as the innermost node. They run before its body.
    const canFail = owner?.typename === 'Macro' && node.typename !== 'Literal' && node.children?.length !== 0;
    const hasJson = owner?.target === node && owner.val?.value === 'json' && owner.val.typename === 'Literal';
    if (canFail) this._emit(`$run.back($run.at, (${this.mark(node)}, `);
    if (hasJson) this._emit('$runtime.ownerOfJson((');
    super._compileExpression(node, frame);
    if (canFail || hasJson) this._emit('))');
  }

  override compileFunCall(node: Node, frame: Frame): void {
    this.withOpening(`(${this.mark(node)}, `, () => super.compileFunCall(node, frame));
  }

  override compileFilter(node: NodeWith<'name'>, frame: Frame): void {
    const name = String(node.name.value);
    // Nunjucks missed this one when it gave the async filters their callbacks.
    const isAsync = this.#env.asyncFilters.includes(name);
    const callee = isAsync ? `$run.cannotWait(${literal(`the filter "${name}"`)})` : this.filterNamed(name);
    this.withOpening(`${callee}.call(context, `, () => super.compileFilter(node, frame));
  }

  override compileFilterAsync(node: NodeWith<'name'>, frame: Frame): void {
    const name = String(node.name.value);
    const opening = `$run.awaiting(${literal(`the filter "${name}"`)}, ${this.filterNamed(name)}, context, 0)(`;
    this.withOpening(opening, () => super.compileFilterAsync(node, frame));
  }

  override compileCallExtensionAsync(
    node: Node & { extName: string; prop: string; contentArgs: unknown[] },
    frame: Frame,
  ): void {
    const extension = `env.getExtension(${literal(node.extName)})`;
    const label = literal(`the extension "${node.extName}"`);
    const opening = `$run.awaiting(${label}, ${extension}[${literal(node.prop)}], ${extension}, ${node.contentArgs.length})(`;
    this.withOpening(opening, () => super.compileCallExtensionAsync(node, frame));
  }

  override compileInclude(node: NodeWith<'template'> & { ignoreMissing?: boolean }, frame: Frame): void {
    const output = this._tmpid();
    this.emitLink(node, frame, Boolean(node.ignoreMissing));
    this._emitLine(`.include(context, frame, ${this._makeCallback(output)}`);
    this._emitLine(`${this.buffer} += ${output};`);
    this._addScopeLevel();
  }

  /** Opens a callback that has the template in the variable that is returned. */
  override _compileGetTemplate(node: NodeWith<'template'>, frame: Frame): string {
    const template = this._tmpid();
    this._emit('$run.pass(');
    this.emitLink(node, frame, false);
    if (node.typename !== 'Extends') this._emit('.importedBy(context)');
    this._emitLine(`, function(${template}) {`);
    return template;
  }

  override _makeCallback(result?: string): string {
    const error = this._tmpid();
    return `function(${error}${result ? `, ${result}` : ''}) {\nif (${error}) $run.raise(${error});`;
  }

  override _emitFuncBegin(_node: Node, name: string): void {
    this.buffer = 'output';
    this._scopeClosers = '';
    this._emitLine(`function ${name}(env, context, frame, runtime, cb) {\nvar output = "";`);
  }

  override _emitFuncEnd(noReturn?: boolean): void {
    if (!noReturn) this._emitLine(`cb(null, ${this.buffer});`);
    this._closeScopeLevels();
    this._emitLine('}');
    this.buffer = null;
  }

  /** Compiles the body of a tag. */
  override _withScopedSyntax(emitBody: () => void): void {
    const owner = this.#node?.typename ?? '';
    const waits = this.mayMeetAsync && !CAN_WAIT.has(owner) && this._tmpid();
    const caller = RETURNS.has(owner) && this._tmpid();
    if (waits) this._emitLine(`var ${waits} = $run.waits;`);
    if (caller) this._emitLine(`var ${caller} = $run.at;`);
    super._withScopedSyntax(emitBody);
    if (waits) this._emitLine(`if (${waits} !== $run.waits) $run.cannotWait();`);
    if (caller) this._emitLine(`$run.at = ${caller};`);
  }

  /** Whether this template, or one that it uses, could have to wait. */
  protected get mayMeetAsync(): boolean {
    return this.#env.asyncFilters.length > 0 || this.#env.extensionsList.length > 0;
  }

  /** An expression that records the place of `node`. */
  protected mark(node: Node & { args?: Node }): string {
    const lineno = node.lineno ?? node.args?.lineno;
    return `$run.at = ${this.#execution.site(this.#file, typeof lineno === 'number' ? lineno + 1 : undefined)}`;
  }

  protected filterNamed(name: string): string {
    return `env.getFilter(${literal(name)})`;
  }

  /** Lets Nunjucks compile a node, then swaps the first piece that it wrote. */
  protected withOpening(opening: string, compile: () => void): void {
    const first = this.codebuf.length;
    compile();
    this.codebuf[first] = opening;
  }

  /** Writes an expression for the template that a tag names. */
  emitLink(node: NodeWith<'template'>, frame: Frame, ignoreMissing: boolean): void {
    this._emit('$self.link(');
    this._compileExpression(node.template, frame);
    this._emit(`, ${ignoreMissing}, context)`);
  }
}
