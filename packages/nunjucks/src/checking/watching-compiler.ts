import { child, descendants, lineOf, nameIfSymbol, namesBoundBy, textOf } from '../analysis/tree.js';
import type { Environment, Frame, Node, NodeWith } from '../internals.js';
import type { Execution } from '../rendering/execution.js';
import { GuardedCompiler } from '../rendering/guarded-compiler.js';
import { requiredReads } from './required-reads.js';
import type { BlockSite, ReadSite } from './watching-runtime.js';

const literal = JSON.stringify;

/** Compiles a template for `debug`: the same code, which also tells the watching runtime what it reads and defines. */
export class WatchingCompiler extends GuardedCompiler {
  readonly #file: string;
  #required = new Set<Node>();
  /** A name that the template gives a value somewhere is spelled as its author meant, even where it has none. */
  #ownNames = new Set<string>();

  constructor(file: string, env: Environment, execution: Execution) {
    super(file, env, execution);
    this.#file = file;
  }

  override _compileChildren(node: Node, frame: Frame): void {
    if (node.typename !== 'Root') return super._compileChildren(node, frame);
    this.#required = requiredReads(node);
    this.#ownNames = new Set(['caller', ...descendants(node).flatMap(namesBoundBy)]);
    this._emitLine(`runtime.noteBlocks(context, ${literal(this.#blocksOf(node))});`);
    super._compileChildren(node, frame);
    this._emitLine('if (!parentTemplate) runtime.checkBlocks(context);');
  }

  override compileSymbol(node: Node, frame: Frame): void {
    const name = String(node.value);
    if (this.#ownNames.has(name)) return super.compileSymbol(node, frame);
    this._emit(`runtime.checkName(${this.#site(node, name)}, context, frame, `);
    super.compileSymbol(node, frame);
    this._emit(')');
  }

  override compileLookupVal(node: NodeWith<'val'>, frame: Frame): void {
    const key = textOf(node.val);
    // A key that is worked out is data, and no slip of the author's.
    if (key === undefined) return super.compileLookupVal(node, frame);
    this.withOpening(`runtime.checkedMember(${this.#site(node, key)}, context, (`, () =>
      super.compileLookupVal(node, frame),
    );
  }

  protected override filterNamed(name: string): string {
    return `runtime.filterNamed(env, ${literal(name)})`;
  }

  #site(node: Node, name: string): string {
    const isOptional = !this.#required.has(node);
    const site: ReadSite = { file: this.#file, line: lineOf(node), name, owner: ownerOf(node), isOptional };
    return literal(site);
  }

  #blocksOf(root: Node): BlockSite[] {
    const outermost = new Set(descendants(root, (node) => !isBlock(node)));
    return descendants(root)
      .filter(isBlock)
      .map((block) => ({
        file: this.#file,
        line: lineOf(block),
        name: nameIfSymbol(child(block, 'name')) ?? '',
        isNested: !outermost.has(block),
      }));
  }
}

function isBlock(node: Node): boolean {
  return node.typename === 'Block';
}

/** What the template writes before a property, such as `event.venue.`; empty if that is no plain path. */
function ownerOf(node: Node): string {
  const target = child(node, 'target');
  if (!target) return '';
  const name = nameIfSymbol(target) ?? textOf(child(target, 'val'));
  return name === undefined ? '' : `${ownerOf(target)}${name}.`;
}
