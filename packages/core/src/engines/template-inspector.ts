import type { TemplateEngine } from './template-engine.js';

/** Something in a template that fails whenever its line runs. */
export interface ViewProblem {
  /** The template's absolute path. */
  readonly file: string;
  /** From 1. A fault of the whole file, such as its encoding, is on line 1. */
  readonly line: number;
  /** What is wrong, and often what was meant. */
  readonly message: string;
}

/** What one template shows without being run. */
export interface Inspection {
  readonly problems: readonly ViewProblem[];
  /** The files that it extends, includes or imports by a literal name. */
  readonly references: readonly string[];
}

/** Says why `route(name)` would fail, if it would. */
export type RouteCheck = (name: string) => string | undefined;

/**
 * Starts one check of an engine's folder. `checkRoute` is absent when `helpers` is off, and calls of `route` are then
 * not checked.
 */
export type Inspector = (checkRoute: RouteCheck | undefined) => (file: string) => Inspection;

/** The inspector is stored on the `render` function. So `{ ...engine, render }` with a user's own `render` has none. */
const INSPECTOR = Symbol.for('nest-view-resolution.inspector');

/** Marks an engine as one that can check its templates, and that tells `debug` of every file it reads. */
export function withInspector(engine: TemplateEngine, inspector: Inspector): TemplateEngine {
  Object.assign((engine as { render: object }).render, { [INSPECTOR]: inspector });
  return engine;
}

/** What {@link withInspector} gave an engine. */
export function inspectorOf(engine: TemplateEngine): Inspector | undefined {
  return (engine as { render: { [INSPECTOR]?: Inspector } }).render[INSPECTOR];
}
