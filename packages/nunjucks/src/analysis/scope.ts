/**
 * A part of a template for which Nunjucks makes a frame of variables at run time. Only the scope's own tags can add a
 * name to that frame, so the names are known before anything runs, and each can have a fixed slot.
 */
export interface Scope {
  /** Unique within the template. */
  readonly id: number;
  /** A `dynamic` scope keeps Nunjucks' lookup by name: an async loop, a `needsStockLoop`, or a custom tag's body. */
  readonly kind: 'root' | 'block' | 'macro' | 'caller' | 'loop' | 'dynamic';
  /** For a loop: the enclosing scope, unless that is dynamic. Frames further out are known only at run time. */
  readonly parent: Scope | undefined;
  /** The variables that the scope has to store. */
  readonly names: Set<string>;
  /** The index of each variable in the scope's frame. Empty if the scope has no frame. */
  readonly slots: Map<string, number>;
  /** Whether an include, block or call block can see the variables. If not, they are plain JavaScript variables. */
  hasFrame: boolean;
  /** For a loop: whether its body reads `loop.index` or the like. */
  readsLoop: boolean;
  /** For a loop: whether `loop` must exist as an object. If not, `loop.index` is computed from the counter. */
  hasLoopObject: boolean;
  /**
   * Nunjucks runs the body of a `call` or of an extension's tag in whichever frame of the same top level or block is
   * current at that moment. If the top level or block has one of these bodies, its macros must set the current frame.
   */
  sharesCurrentFrame: boolean;
}

/** The properties of `loop`. */
export const LOOP_PROPERTIES = ['index', 'index0', 'revindex', 'revindex0', 'first', 'last', 'length'] as const;

/** The name of a property of `loop`. */
export type LoopProperty = (typeof LOOP_PROPERTIES)[number];

/** The scope and its enclosing scopes, as far as they are known at compile time, innermost first. */
export function chainOf(scope: Scope): Scope[] {
  return scope.parent ? [scope, ...chainOf(scope.parent)] : [scope];
}
