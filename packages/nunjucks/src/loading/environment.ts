import { isAsyncFunction, isPromise } from 'node:util/types';
import nunjucks from 'nunjucks';
import { markHandled } from '#core';
import type { Callable, Callback, Environment } from '../internals.js';
import type { NunjucksEngineOptions } from '../options.js';
import { json } from '../rendering/json.js';
import { OWN_LOADER, prepareLoaders } from './added-loaders.js';
import { addHelperFilters } from './helper-filters.js';
import type { TemplateFiles } from './template-files.js';

/** A real Nunjucks environment, which holds the options, filters, tests, globals and extensions. */
export function createEnvironment(files: TemplateFiles, reload: boolean, options: NunjucksEngineOptions): Environment {
  const env = new nunjucks.Environment(loaderOf(files, reload), { ...options.nunjucks }) as Environment;
  prepareLoaders(env);

  env.addFilter('json', json);
  for (const [name, filter] of Object.entries(options.filters ?? {}) as [string, Callable][]) {
    if (isAsyncFunction(filter)) env.addFilter(name, withCallback(filter), true);
    else env.addFilter(name, refusingPromises(name, filter));
  }
  for (const [name, value] of Object.entries(options.globals ?? {})) env.addGlobal(name, value);
  options.configure?.(env);
  addHelperFilters(env);
  prepareLoaders(env);
  return env;
}

/** Serves `env.render()` and `env.renderString()`, which filters and extensions may call. Pages do not use it. */
function loaderOf(files: TemplateFiles, reload: boolean): nunjucks.ILoader {
  const loader = {
    [OWN_LOADER]: true,
    isRelative: (name: string) => files.isRelative(name),
    resolve: (parentFile: string, name: string) => files.qualify(name, parentFile),
    getSource(name: string) {
      const path = files.find(name);
      return path === undefined ? null : { src: files.read(path), path, noCache: reload };
    },
  };
  return loader as nunjucks.ILoader;
}

function withCallback(filter: Callable): Callable {
  return function (...args) {
    const callback = args.pop() as Callback<unknown>;
    return (filter.apply(this, args) as Promise<unknown>).then((result) => callback(null, result));
  };
}

function refusingPromises(name: string, filter: Callable): Callable {
  return function (...args) {
    const result = filter.apply(this, args);
    if (typeof result !== 'object' || !isPromise(result)) return result;
    void markHandled(result);
    throw new Error(
      `the filter "${name}" returned a promise. Declare it as an async function, or wrap it in one, to have it awaited.`,
    );
  };
}
