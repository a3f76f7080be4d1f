import type { TemplateJob, ViewHelpers } from '#core';
import type { Callable, Environment } from '../internals.js';

type Name = keyof ViewHelpers['t'];

/** The filters `date` and `number`. Each calls the member of that name of the rendering's `t` helper. */
const FILTERS: ReadonlyMap<string, Callable> = new Map(
  (['date', 'number'] as const).map((name) => [name, filterOf(name)]),
);

/** Adds each filter unless the application has one of that name, so call it after the application's `configure`. */
export function addHelperFilters(env: Environment): void {
  for (const [name, filter] of FILTERS) if (!hasFilter(env, name)) env.addFilter(name, filter);
}

/** Why the filter fails in an application without `helpers`; `undefined` if it does not depend on that option. */
export function needsHelpers(env: Environment, name: string): string | undefined {
  return FILTERS.has(name) && env.filters[name] === FILTERS.get(name) ? notFound(name) : undefined;
}

function filterOf(name: Name): Callable {
  return function (...given) {
    // Read from the job, since a model or a template may have its own "t".
    const helpers = (this as { job?: TemplateJob } | undefined)?.job?.helpers as Partial<ViewHelpers> | undefined;
    if (!helpers?.t) throw new Error(notFound(name));
    return (helpers.t[name] as (...given: unknown[]) => string)(...given);
  };
}

function notFound(name: string): string {
  return `filter not found: "${name}". It comes with the option "helpers" of ViewResolutionModule.`;
}

/** An application may have replaced `getFilter`, so the table of filters alone does not tell. */
function hasFilter(env: Environment, name: string): boolean {
  try {
    return typeof env.getFilter(name) === 'function';
  } catch {
    return false;
  }
}
