import type { Node } from '#nunjucks';
import type { Application } from '../sites/read-application.js';
import type { Template } from '../templates/template.js';
import type { Fingerprints } from '../values/fingerprints.js';
import type { Value } from '../values/value.js';
import type { Ledger } from './ledger.js';
import type { Scope } from './scope.js';
import type { Visits } from './visits.js';

/** Where a walk is, and what holds there. */
export interface Position {
  readonly walk: Walk;
  readonly template: Template;
  readonly scope: Scope;
  /** The page and the layouts that it extends so far, whose blocks override each other in this order. */
  readonly chain: readonly Template[];
  /** The block that `super()` refers to. */
  readonly block?: string;
  /** Inside a branch, where a `set` may not happen. */
  readonly isBranch?: boolean;
  /** The missing names that an enclosing condition has tested. */
  readonly guards?: ReadonlySet<string>;
  /** Behind a condition on something that is missing, so this code may never run with this model. */
  readonly isGuarded?: boolean;
  /** In a macro that nothing calls, or a block that is always overridden. Its variables cannot be judged. */
  readonly isUnused?: boolean;
  readonly isInMacro?: boolean;
  /** In a loop's second turn. */
  readonly isRepeat?: boolean;
}

/** What the parts of the walk share, and how they call each other. */
export interface Walk {
  readonly application: Application;
  readonly ledger: Ledger;
  readonly visits: Visits;
  readonly fingerprints: Fingerprints;
  /** Walks a statement, or a list of them. */
  run(node: Node, position: Position): void;
  evaluate(node: Node, position: Position, use?: Use): Value;
  /** Walks the next definition of the current block. */
  runSuper(position: Position): void;
}

/**
 * What happens to a value: it is printed or otherwise needed, handed on as it is, or only tested. A condition gathers
 * the names that it finds missing.
 */
export type Use = { readonly kind: 'needed' | 'passed' } | { readonly kind: 'tested'; readonly missing: Set<string> };

export const NEEDED: Use = { kind: 'needed' };
export const PASSED: Use = { kind: 'passed' };
