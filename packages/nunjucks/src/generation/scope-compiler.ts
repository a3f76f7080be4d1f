import { loopPropertyOf } from '../analysis/find-scopes.js';
import { canRunInLine, canStandAlone } from '../analysis/independence.js';
import { libraryOf, namesDefinedBy } from '../analysis/library.js';
import type { Scope } from '../analysis/scope.js';
import { isSelfContained } from '../analysis/statelessness.js';
import { nameOf, type ForNode, type FromImportNode, type MacroNode, type SetNode } from '../analysis/tree.js';
import { stockRuntime, type Frame, type Node, type NodeWith } from '../internals.js';
import { ExpressionCompiler } from './expression-compiler.js';
import { emitImport } from './imports.js';
import { countersOf, emitLoop, loopProperty } from './loops.js';
import { emitClosure, standAloneMacro } from './macros.js';
import { enter, read, store, write } from './variables.js';

const literal = JSON.stringify;

/**
 * Gives each variable the place that the analysis found for it. In a dynamic scope, Nunjucks' own code is written.
 *
 * `locals` is the frame that Nunjucks keeps while it compiles. It has the names that Nunjucks itself reads from
 * JavaScript variables, with no fall-through on `undefined`: parameters, loop variables, macros and imports.
 */
export class ScopeCompiler extends ExpressionCompiler {
  readonly #scopes: ReadonlyMap<Node, Scope>;
  #scope!: Scope;
  /** Code for each top-level macro that stands alone: its name and its function. */
  readonly #standAlone: string[] = [];
  /** In a self-contained macro: the variables that keep what it has found in its context. */
  #found: Set<string> | undefined;
  #topLevel = new Set<Node>();
  /** The top level or block whose function has been opened, but whose scope has not. */
  #pending: Scope | undefined;

  constructor(scopes: ReadonlyMap<Node, Scope>, ...rest: ConstructorParameters<typeof ExpressionCompiler>) {
    super(...rest);
    this.#scopes = scopes;
  }

  override compileRoot(root: Node, locals?: Frame): void {
    this.#topLevel = new Set(root.children);
    super.compileRoot(root, locals);
    const library = libraryOf(root, this.builtIns);
    if (!library) return;
    const macros = `new Map([${this.#standAlone.join(', ')}])`;
    this.constant('library', `$self.library = new $Library($self, ${literal(library)}, ${macros})`);
  }

  override _emitFuncBegin(node: Node, name: string): void {
    super._emitFuncBegin(node, name);
    this.#pending = this.#scope = this.#scopeOf(node);
  }

  override compile(node: Node, locals?: Frame): void {
    if (this.#pending) this._emit(enter(this.#pending, this));
    this.#pending = undefined;
    const scope = this.#scopes.get(node);
    if (scope?.kind === 'dynamic') this.#inside(scope, () => super.compile(node, locals));
    else super.compile(node, locals);
  }

  override compileSymbol(node: Node, locals: Frame): void {
    const name = nameOf(node);
    const local = locals.lookup(name) as string | undefined;
    this._emit(local ?? read(this.#scope, name, this, this.#found));
  }

  override compileLookupVal(node: NodeWith<'target' | 'val'>, locals: Frame): void {
    const property = loopPropertyOf(node);
    const scope = this.#scope;
    const isCounted = scope.kind === 'loop' && !scope.hasLoopObject && !locals.lookup('loop');
    if (property && isCounted) this._emit(loopProperty(scope, property));
    else super.compileLookupVal(node, locals);
  }

  override compileSet(node: SetNode, locals: Frame): void {
    if (this.#isDynamic) return super.compileSet(node, locals);
    const names = node.targets.map(nameOf);
    const targets = names.flatMap((name) => (locals.lookup(name) as string | undefined) ?? []);
    const value = this.#emitValue(node, locals);
    for (const target of targets) this._emitLine(`${target} = ${value};`);
    for (const name of names) this._emit(write(this.#scope, name, value));
  }

  override compileFor(node: ForNode, locals: Frame): void {
    const scope = this.#scopeOf(node);
    if (scope.kind === 'dynamic') return super.compileFor(node, locals);
    this._emit(`var ${countersOf(scope).items} = `);
    this._compileExpression(node.arr, locals);
    this._emitLine(';');
    this.#inside(scope, () => emitLoop(this, node, scope, locals.push()));
  }

  override compileCaller(node: MacroNode, locals: Frame): void {
    const scope = this.#scopeOf(node);
    this.#inside(scope, () => emitClosure(this, node, scope, locals.push(true)));
  }

  override compileMacro(node: MacroNode, locals: Frame): void {
    const scope = this.#scopeOf(node);
    const name = nameOf(node.name);
    const id = this._tmpid();
    this._emit(`var ${id} = `);
    this.#inside(scope, () => {
      const inner = new stockRuntime.Frame();
      if (scope.sharesCurrentFrame || !canStandAlone(node)) return emitClosure(this, node, scope, inner);
      this.#found = isSelfContained(node, this.builtIns) ? new Set() : undefined;
      const macro = standAloneMacro(this, node, scope, inner, this.#found);
      this.#found = undefined;
      this._emit(`${macro}.bind(context)`);
      if (this.#topLevel.has(node)) this.#standAlone.push(`[${literal(name)}, ${macro}]`);
    });
    this._emitLine(';');
    this.#define(name, id, locals);
    if (!locals.parent && !name.startsWith('_')) this._emitLine(`context.addExport(${literal(name)});`);
  }

  override compileImport(node: FromImportNode, locals: Frame): void {
    // Inside another tag, Nunjucks' callback decides how far the names reach.
    const values = emitImport(this, node, locals, this.#topLevel.has(node) && !this.mayMeetAsync);
    namesDefinedBy(node).forEach((name, index) => {
      const id = this._tmpid();
      this._emitLine(`var ${id} = ${values}[${index}];`);
      this.#define(name, id, locals);
    });
  }

  override compileFromImport(node: FromImportNode, locals: Frame): void {
    this.compileImport(node, locals);
  }

  /** Works out what a `set` tag assigns, and gives the variable that has it. */
  #emitValue({ value, body }: SetNode, locals: Frame): string {
    if (body && !value && canRunInLine(body)) {
      const output = this._pushBuffer();
      this.compile(body.body, locals);
      this._popBuffer();
      return output;
    }
    const id = this._tmpid();
    this._emit(`var ${id} = `);
    if (value) this._compileExpression(value, locals);
    else this.compile(body as Node, locals);
    this._emitLine(';');
    return id;
  }

  /** Gives a macro or an import its name. */
  #define(name: string, id: string, locals: Frame): void {
    locals.set(name, id);
    if (!locals.parent) this._emitLine(`context.setVariable(${literal(name)}, ${id});`);
    else if (this.#isDynamic) this._emitLine(`frame.set(${literal(name)}, ${id});`);
    else this._emit(store(this.#scope, name, id));
  }

  get #isDynamic(): boolean {
    return this.#scope.kind === 'dynamic';
  }

  #scopeOf(node: Node): Scope {
    return this.#scopes.get(node) as Scope;
  }

  #inside<T>(scope: Scope, emit: () => T): T {
    const outer = this.#scope;
    this.#scope = scope;
    const result = emit();
    this.#scope = outer;
    return result;
  }
}
