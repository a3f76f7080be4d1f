/**
 * A part of a template for which Nunjucks makes a frame of variables at run time. Only the scope's own tags can add a
 * name to that frame, so the names are known before anything runs, and each can have a fixed place.
 */
export interface Scope {
  /** Unique within the template. */
  readonly id: number;
  /** A `dynamic` scope is on the general path: an async or unusual loop, or the body of an extension's tag. */
  readonly kind: 'root' | 'block' | 'macro' | 'caller' | 'loop' | 'dynamic';
  /** Of a loop: the scope around it, unless that is dynamic. What lies beyond is known only at run time. */
  readonly parent: Scope | undefined;
  /** The variables that need a place. */
  readonly names: Set<string>;
  /** The place of each of them in the scope's frame, if it has one. */
  readonly slots: Map<string, number>;
  /** Other code can see the variables, so they are kept in a frame. Otherwise they are JavaScript locals. */
  hasFrame: boolean;
  /** Of a loop: `loop.index` or the like is read in it. */
  readsLoop: boolean;
  /** Of a loop: `loop` is used as an object, so `loop.index` cannot be worked out from the counter. */
  hasLoopObject: boolean;
  /**
   * Nunjucks runs the body of a `call` or of an extension's tag in whichever frame of the same top level or block is
   * current at that moment. Where there is such a body, a macro must make its frame the current one.
   */
  sharesCurrentFrame: boolean;
}

/** The properties of `loop`. */
export const LOOP_PROPERTIES = ['index', 'index0', 'revindex', 'revindex0', 'first', 'last', 'length'] as const;

/** The name of a property of `loop`. */
export type LoopProperty = (typeof LOOP_PROPERTIES)[number];

/** The scope and those around it that are known at compile time, from the inside out. */
export function chainOf(scope: Scope): Scope[] {
  return scope.parent ? [scope, ...chainOf(scope.parent)] : [scope];
}
