import type { Node, NodeWith } from '../internals.js';
import { namesDefinedBy } from './library.js';
import { chainOf, LOOP_PROPERTIES, type LoopProperty, type Scope } from './scope.js';
import {
  childrenOf,
  loopVariablesOf,
  nameOf,
  signatureOf,
  textOf,
  type ForNode,
  type FromImportNode,
  type MacroNode,
  type SetNode,
} from './tree.js';
import { needsStockScoping, needsStockLoop } from './stock-scoping.js';

/** The top level of a template, or one block: one function of the generated code, with one `frame` variable. */
interface Unit {
  readonly scopes: Scope[];
  /** Whether it has a `call` block or a custom tag with a body. Other code decides when those bodies run. */
  hasDetachedBody: boolean;
  /** The names that the bodies of custom tags assign. They land in whichever scope is current when the body runs. */
  readonly floatingNames: Set<string>;
}

/** Where a node is in its template. */
interface Position {
  readonly unit: Unit;
  readonly scope: Scope;
  /** The set that collects the names assigned here. */
  readonly names: Set<string>;
  /** Whether a macro or an import goes into the frame here. Elsewhere it goes into the context. */
  readonly definesInFrame: boolean;
  /** Whether this is the `else` of a loop, where `loop` can refer to the enclosing loop. */
  readonly isInElse: boolean;
}

/** The scope that each node opens, or `undefined` if the template's variables must stay on the general path. */
export function findScopes(root: Node): ReadonlyMap<Node, Scope> | undefined {
  const finder = new ScopeFinder();
  finder.visitUnit(root, 'root');
  return finder.needsStockScoping ? undefined : finder.scopes;
}

/** The property in `loop.index` and the like, or `undefined` for any other node. */
export function loopPropertyOf(node: Node): LoopProperty | undefined {
  const { target, val } = node as NodeWith<'target' | 'val'>;
  if (node.typename !== 'LookupVal' || target.typename !== 'Symbol' || target.value !== 'loop') return undefined;
  return LOOP_PROPERTIES.find((property) => property === textOf(val));
}

class ScopeFinder {
  readonly scopes = new Map<Node, Scope>();
  needsStockScoping = false;
  /**
   * Parameters and loop variables. They are JavaScript variables, and need a slot only if a frame or `set` uses one.
   */
  readonly #bound = new Map<Scope, readonly string[]>();

  visitUnit(node: Node, kind: 'root' | 'block'): void {
    const unit: Unit = { scopes: [], hasDetachedBody: false, floatingNames: new Set() };
    const at = this.#open(node, kind, unit, undefined, false);
    at.scope.hasFrame = kind === 'root';
    this.#visitAll(kind === 'root' ? childrenOf(node) : [(node as NodeWith<'body'>).body], at);
    for (const scope of unit.scopes) {
      scope.sharesCurrentFrame = unit.hasDetachedBody;
      scope.hasFrame ||= unit.hasDetachedBody;
      scope.hasLoopObject ||= scope.hasFrame;
      for (const name of unit.floatingNames) scope.names.add(name);
      if (scope.hasFrame) for (const name of this.#bound.get(scope) ?? []) scope.names.add(name);
      if (scope.kind === 'loop' && scope.hasLoopObject) scope.names.add('loop');
      if (scope.hasFrame) for (const name of scope.names) scope.slots.set(name, scope.slots.size);
    }
  }

  #visitAll(nodes: readonly Node[], at: Position): void {
    for (const node of nodes) this.#visit(node, at);
  }

  #visit(node: Node, at: Position): void {
    if ((this.needsStockScoping ||= needsStockScoping(node))) return;
    switch (node.typename) {
      case 'Symbol':
        if (node.value === 'loop') needLoopObject(at.scope);
        return;
      case 'LookupVal':
        if (!loopPropertyOf(node) || at.isInElse) break;
        at.scope.readsLoop = true;
        return;
      case 'Pair':
        return this.#visit((node as NodeWith<'value'>).value, at);
      case 'Set':
        for (const target of (node as SetNode).targets) this.#assign(nameOf(target), at);
        break;
      case 'For':
        return needsStockLoop(node as ForNode)
          ? this.#visitDynamicLoop(node, at)
          : this.#visitLoop(node as ForNode, at);
      case 'AsyncEach':
      case 'AsyncAll':
        return this.#visitDynamicLoop(node, at);
      case 'Macro':
      case 'Caller':
        return this.#visitMacro(node as MacroNode, at);
      case 'CallExtension':
      case 'CallExtensionAsync':
        return this.#visitExtension(node, at);
      case 'Import':
      case 'FromImport':
        if ((node as FromImportNode).withContext) needFrames(at.scope);
        if (at.definesInFrame) for (const name of namesDefinedBy(node)) this.#assign(name, at);
        break;
      case 'Block':
        needFrames(at.scope);
        return this.visitUnit(node, 'block');
      case 'Include':
      case 'Super':
        needFrames(at.scope);
    }
    this.#visitAll(childrenOf(node), at);
  }

  #visitLoop(node: ForNode, at: Position): void {
    this.#visit(node.arr, at);
    const inside = this.#open(node, 'loop', at.unit, at.scope.kind === 'dynamic' ? undefined : at.scope, true);
    const names = loopVariablesOf(node).map(nameOf);
    this.#bound.set(inside.scope, names);
    if (names.includes('loop')) this.#assign('loop', inside);
    this.#visit(node.body, inside);
    if (node.else_) this.#visit(node.else_, { ...inside, isInElse: true });
  }

  #visitDynamicLoop(node: Node, at: Position): void {
    needFrames(at.scope);
    this.#visitAll(childrenOf(node), this.#open(node, 'dynamic', at.unit, undefined, true));
  }

  #visitMacro(node: MacroNode, at: Position): void {
    const isCaller = node.typename === 'Caller';
    if (isCaller) at.unit.hasDetachedBody = true;
    else if (at.definesInFrame) this.#assign(nameOf(node.name), at);
    const inside = this.#open(node, isCaller ? 'caller' : 'macro', at.unit, undefined, isCaller);
    const { positional, keywords } = signatureOf(node);
    this.#bound.set(inside.scope, positional.map(nameOf));
    for (const name of ['caller', ...keywords.map(({ key }) => nameOf(key))]) inside.names.add(name);
    this.#visitAll([...keywords.map(({ value }) => value), node.body], inside);
  }

  #visitExtension(node: Node, at: Position): void {
    const hasBody = (node as Node & { contentArgs: unknown[] }).contentArgs.some(Boolean);
    if (!hasBody) return this.#visitAll(childrenOf(node), at);
    at.unit.hasDetachedBody = true;
    const inside = this.#open(node, 'dynamic', at.unit, undefined, at.definesInFrame);
    this.#visitAll(childrenOf(node), { ...inside, names: at.unit.floatingNames });
  }

  #assign(name: string, at: Position): void {
    at.names.add(name);
    if (name === 'loop') needLoopObject(at.scope);
    // A `set` in a loop writes to the nearest scope that has the name.
    for (const scope of chainOf(at.scope)) if (this.#bound.get(scope)?.includes(name)) scope.names.add(name);
  }

  #open(node: Node, kind: Scope['kind'], unit: Unit, parent: Scope | undefined, definesInFrame: boolean): Position {
    // An extension can put one node in two places in the tree, and a node can open only one scope.
    this.needsStockScoping ||= this.scopes.has(node);
    const names = new Set<string>();
    const id = this.scopes.size;
    const scope: Scope = {
      id,
      kind,
      parent,
      names,
      hasFrame: false,
      slots: new Map(),
      readsLoop: false,
      hasLoopObject: false,
      sharesCurrentFrame: false,
    };
    this.scopes.set(node, scope);
    unit.scopes.push(scope);
    return { unit, scope, names, definesInFrame, isInElse: false };
  }
}

function needFrames(innermost: Scope): void {
  for (const scope of chainOf(innermost)) scope.hasFrame = true;
}

function needLoopObject(innermost: Scope): void {
  for (const scope of chainOf(innermost)) scope.hasLoopObject = true;
}
