import type { Frame, Node, NodeWith } from '../internals.js';
import { GuardedCompiler } from '../rendering/guarded-compiler.js';

const literal = JSON.stringify;

/**
 * Writes property reads, filter and test look-ups and calls so that V8 sees each name at its own place in the code.
 * Nunjucks sends them all through a few shared functions, where no inline cache can help.
 */
export class TunedCompiler extends GuardedCompiler {
  /** The reader function of each property name. */
  readonly #readers = new Map<string, string>();

  override getCode(): string {
    const readers = [...this.#readers].map(([property, reader]) => {
      const key = literal(property);
      // Nunjucks reads the property twice too, which a getter could tell.
      const read = `typeof o[${key}] === "function" ? $runtime.memberLookup(o, ${key}) : o[${key}]`;
      return `function ${reader}(o) { return o === undefined || o === null ? undefined : ${read}; }\n`;
    });
    return readers.join('') + super.getCode();
  }

  override compileLookupVal(node: NodeWith<'target' | 'val'>, frame: Frame): void {
    const { typename, value: property } = node.val;
    if (typename !== 'Literal' || typeof property !== 'string') return super.compileLookupVal(node, frame);
    const reader = this.#readers.get(property) ?? `$read${this.#readers.size}`;
    this.#readers.set(property, reader);
    this._emit(`${reader}((`);
    this._compileExpression(node.target, frame);
    this._emit('))');
  }

  override compileFunCall(node: NodeWith<'name' | 'args'>, frame: Frame): void {
    this._emit(`(${this.mark(node)}, $runtime.callable(`);
    this._compileExpression(node.name, frame);
    this._emit(`, ${literal(this._getNodeName(node.name))}).call(context${node.args.children?.length ? ', ' : ''}`);
    this._compileAggregate(node.args, frame);
    this._emit('))');
  }

  override compileIs(node: Node & { right: Node & { name?: Node } }, frame: Frame): void {
    const name = literal(String((node.right.name ?? node.right).value));
    this.withOpening(`(env.tests[${name}] || env.getTest(${name})).call(context, `, () => super.compileIs(node, frame));
  }

  override _emitLoopBindings(node: Node, items: string, index: string, length: string): void {
    this._emitLine(`if (frame.setLoop) frame.setLoop(${index}, ${length}); else {`);
    super._emitLoopBindings(node, items, index, length);
    this._emitLine('}');
  }

  protected override filterNamed(name: string): string {
    return `(env.filters[${literal(name)}] || ${super.filterNamed(name)})`;
  }
}
