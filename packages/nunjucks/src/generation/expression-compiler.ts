import { textOf } from '../analysis/tree.js';
import type { Environment, Frame, Node, NodeWith } from '../internals.js';
import type { Execution } from '../rendering/execution.js';
import { GuardedCompiler } from '../rendering/guarded-compiler.js';
import { escapeHtml } from '../runtime/escape.js';
import { helpers } from '../runtime/runtime.js';
import { inlineTest, type BuiltIns } from './built-ins.js';

const literal = JSON.stringify;

/** `$o` holds the object whose property is being read. Each function has its own, which V8 can keep in a register. */
const DECLARE_TARGET = 'var $o;';

/** These compile to one JavaScript operand, and may give a safe string. Nunjucks puts no brackets around the others. */
const MAY_BE_SAFE = new Set(['Symbol', 'LookupVal', 'Filter', 'FunCall', 'Group']);

/**
 * Writes property reads, filter and test look-ups and calls so that V8 sees each name at its own place in the code.
 * Nunjucks sends them all through a few shared functions, where no inline cache can help. Variables stay as they are.
 */
export class ExpressionCompiler extends GuardedCompiler {
  /** What is worked out once, when the template is compiled: the name of each piece of code. */
  readonly #constants = new Map<string, string>();

  protected readonly builtIns: BuiltIns;
  readonly #throwsOnUndefined: boolean;

  constructor(builtIns: BuiltIns, file: string, env: Environment, execution: Execution) {
    super(file, env, execution);
    this.builtIns = builtIns;
    this.#throwsOnUndefined = Boolean(env.opts.throwOnUndefined);
  }

  override getCode(): string {
    const names = Object.keys(helpers).map((name) => `${name}: $${name}`);
    const constants = [...this.#constants].map(([code, name]) => `const ${name} = ${code};\n`);
    return `const { ${names.join(', ')} } = $runtime.helpers;\n${constants.join('')}${super.getCode()}`;
  }

  /** The name of a variable that holds the value of `code`. */
  constant(kind: string, code: string): string {
    const name = this.#constants.get(code) ?? `$${kind}${this.#constants.size}`;
    this.#constants.set(code, name);
    return name;
  }

  /** Gives the code that `emit` writes, instead of adding it to the template's. */
  capture(emit: () => void): string {
    const start = this.codebuf.length;
    emit();
    return this.codebuf.splice(start).join('');
  }

  override _emitFuncBegin(node: Node, name: string): void {
    super._emitFuncBegin(node, name);
    this._emitLine(DECLARE_TARGET);
  }

  override _addScopeLevel(): void {
    super._addScopeLevel();
    this._emitLine(DECLARE_TARGET);
  }

  override _pushBuffer(): string {
    this._emitLine(DECLARE_TARGET);
    return super._pushBuffer();
  }

  override compileLookupVal(node: NodeWith<'target' | 'val'>, frame: Frame): void {
    const property = textOf(node.val);
    if (property === undefined) return this.withOpening('$member((', () => super.compileLookupVal(node, frame));
    const key = literal(property);
    this._emit('(typeof ($o = ');
    this._compileExpression(node.target, frame);
    // Nunjucks reads the property twice too, which a getter could tell.
    this._emit(`)?.[${key}] === "function" ? $method($o, ${key}) : $o?.[${key}])`);
  }

  override compileFunCall(node: NodeWith<'name' | 'args'>, frame: Frame): void {
    const last = node.args.children?.at(-1);
    const hasKeywords = last?.typename === 'KeywordArgs';
    this._emit(`(${this.mark(node)}, ${hasKeywords ? '$runtime.binder.call(' : ''}$callable(`);
    this._compileExpression(node.name, frame);
    this._emit(`, ${literal(this._getNodeName(node.name))})${hasKeywords ? ', ' : '.call('}context${last ? ', ' : ''}`);
    this._compileAggregate(node.args, frame);
    this._emit('))');
  }

  override compileKeywordArgs(node: Node, frame: Frame): void {
    this._emit('{');
    this._compileAggregate(node, frame);
    this._emit(`${node.children?.length ? ', ' : ''}__keywords: true}`);
  }

  override compileIs(node: NodeWith<'left'> & { right: Node & { name?: Node; args?: Node } }, frame: Frame): void {
    const name = String((node.right.name ?? node.right).value);
    const key = literal(name);
    const isBound = this.builtIns.bindTestIfBuiltIn(name);
    const around = isBound && !node.right.args && inlineTest(name);
    if (around) {
      this._emit(around[0]);
      this.compile(node.left, frame);
      // Nunjucks' code ends like this too, with no brackets, which shows next to other operators.
      return this._emit(`${around[1]} === true`);
    }
    const test = isBound
      ? this.constant('test', `$self.toolchain.env.tests[${key}]`)
      : `(env.tests[${key}] || env.getTest(${key}))`;
    this.withOpening(`${test}.call(context, `, () => super.compileIs(node, frame));
  }

  override compileIn(node: Node, frame: Frame): void {
    this.withOpening('$isIn(', () => super.compileIn(node, frame));
  }

  override compileOutput(node: Node, frame: Frame): void {
    if (this.#throwsOnUndefined) return super.compileOutput(node, frame);
    for (const child of node.children ?? []) {
      if (child.typename === 'TemplateData') {
        if (child.value) this._emitLine(`${this.buffer} += ${literal(child.value)};`);
        continue;
      }
      const isPlain = givesPlainText(child);
      this._emit(`${this.buffer} += ${isPlain ? '' : '$print'}(`);
      this.compile(child, frame);
      this._emitLine(isPlain ? ');' : ', env.opts.autoescape);');
    }
  }

  override compileAdd(node: NodeWith<'left' | 'right'>, frame: Frame): void {
    this.#compileSum(node, ' + ', frame);
  }

  override compileConcat(node: NodeWith<'left' | 'right'>, frame: Frame): void {
    this.#compileSum(node, ' + "" + ', frame);
  }

  override _emitLoopBindings(_node: Node, _items: string, index: string, length: string): void {
    this._emitLine(`frame.set("loop", $updateLoop(frame.get("loop"), ${index}, ${length}));`);
  }

  protected override filterNamed(name: string): string {
    if (this.builtIns.bindFilterIfBuiltIn(name))
      return this.constant('filter', `$self.toolchain.env.filters[${literal(name)}]`);
    return `(env.filters[${literal(name)}] || ${super.filterNamed(name)})`;
  }

  #compileSum({ left, right }: NodeWith<'left' | 'right'>, operator: string, frame: Frame): void {
    this.#compileOperand(left, frame);
    this._emit(operator);
    this.#compileOperand(right, frame);
  }

  #compileOperand(node: Node, frame: Frame): void {
    if (!MAY_BE_SAFE.has(node.typename)) return this.compile(node, frame);
    this._emit('$operand(');
    this.compile(node, frame);
    this._emit(')');
  }
}

/** Whether an expression can only give a literal with nothing to escape, as `"on" if active` does. */
function givesPlainText(node: Node): boolean {
  const { body, else_ } = node as NodeWith<'body'> & { else_: Node | null };
  if (node.typename === 'InlineIf') return givesPlainText(body) && (else_ === null || givesPlainText(else_));
  const text = textOf(node);
  return text !== undefined && escapeHtml(text) === text;
}
