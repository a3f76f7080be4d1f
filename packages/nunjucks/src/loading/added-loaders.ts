import { quote, ViewResolutionError } from '#core';
import type { Environment } from '../internals.js';

/** The loader that serves `root` and `searchPaths` has this key. */
export const OWN_LOADER = Symbol('own loader');

/** Gives each loader the cache that `env.getTemplate()` expects, without a prototype, so `constructor` is not a hit. */
export function prepareLoaders(env: Environment): void {
  for (const loader of env.loaders) loader.cache = Object.assign(Object.create(null) as object, loader.cache);
}

/**
 * Tags look in `root` and `searchPaths` only. For a name that is not there, this throws if a loader that `configure`
 * added has it, even under `ignore missing`, so that the template is not left out silently.
 */
export function refuseAddedLoaders(env: Environment, name: string, ignoreMissing: boolean): void {
  const mayHaveIt = env.loaders.some(
    (loader) => !(OWN_LOADER in loader) && (loader.async ? !ignoreMissing : loader.getSource(name)),
  );
  if (!mayHaveIt) return;
  throw new ViewResolutionError(
    'TEMPLATE_ERROR',
    `template not found: ${quote(name)}. Tags do not ask a loader that was added in "configure". Give them its ` +
      `template instead: env.addGlobal('stored', (name) => env.getTemplate(name)), and ` +
      `{% include stored(${quote(name)}) %}. The loader must be synchronous.`,
  );
}
