import type { Awaitable } from '../base/awaitable.js';
import type { Model } from '../base/model.js';
import { is } from '../base/rules.js';

/** The folder whose templates an engine is about to render. */
export interface TemplateFolder {
  /** An absolute path. */
  readonly root: string;
  /** Edited files must show at the next rendering. Otherwise each is compiled once. */
  readonly reload: boolean;
}

/** Renders template files. Only `render` is required. */
export interface TemplateEngine {
  /** The text of the template at `file`, an absolute path. */
  render(file: string, model: Model): Awaitable<string>;
  /** Renders only the named blocks of a template. Without it, `fragment` is an error. */
  renderFragments?(file: string, model: Model, blocks: readonly string[]): Awaitable<string>;
  /** Called once for each folder that the engine serves. The engine that it returns renders that folder. */
  forFolder?(folder: TemplateFolder): TemplateEngine;
}

/** The check of an option that takes an engine. */
export const ENGINE_RULE = is.rule(
  'a TemplateEngine: an object with render(file, model), such as expressEngine(fn)',
  is.objectWith('render').test,
);

/** The engine that renders the templates of `folder`. */
export function bindEngine(engine: TemplateEngine, folder: TemplateFolder): TemplateEngine {
  return engine.forFolder?.(folder) ?? engine;
}
