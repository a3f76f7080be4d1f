import { describeValue, quote } from '../base/describe.js';
import { didYouMean } from '../base/near-name.js';
import { ViewResolutionError } from '../base/view-resolution-error.js';
import { RoutePattern } from './route-pattern.js';

/** A controller's class. */
export interface Controller {
  readonly name: string;
}

/** One handler, as one module serves it. */
export interface RouteDefinition {
  /** The name of the module's class. */
  readonly module: string;
  readonly controller: Controller;
  /** The name of the handler. */
  readonly method: string;
  /** `GET`, `POST` and so on, or `ALL`. */
  readonly httpMethod: string;
  /** In the router's order. `path` is without the global prefix; `prefixed` is false if the prefix excludes it. */
  readonly paths: readonly { readonly path: string; readonly prefixed: boolean }[];
}

/** A handler, with every path that leads to it. */
export interface Route {
  /** `BooksController.detail` */
  readonly name: string;
  readonly paths: readonly { readonly pattern: RoutePattern; readonly prefixed: boolean }[];
}

/** One path that the router serves, without the global prefix. */
export interface ServedPath {
  readonly pattern: RoutePattern;
  readonly httpMethod: string;
}

interface Entry {
  readonly definition: RouteDefinition;
  readonly route: Route;
}

/** An application's handlers, by `Controller.method` and by `Module.Controller.method`. */
export class RouteTable {
  /** The global prefix, as a pattern. */
  readonly prefix: RoutePattern;
  /** The paths under the global prefix. */
  readonly prefixedPaths: ServedPath[] = [];
  /** The paths that are excluded from it. */
  readonly unprefixedPaths: ServedPath[] = [];
  readonly #entries = new Map<string, Entry[]>();

  constructor(definitions: readonly RouteDefinition[] = [], prefix = '') {
    this.prefix = new RoutePattern(prefix);
    for (const definition of definitions) {
      const name = nameOf(definition);
      const paths = definition.paths.map(({ path, prefixed }) => ({ pattern: new RoutePattern(path), prefixed }));
      for (const { pattern, prefixed } of paths) {
        (prefixed ? this.prefixedPaths : this.unprefixedPaths).push({ pattern, httpMethod: definition.httpMethod });
      }
      for (const key of [name, fullNameOf(definition)]) {
        this.#entries.set(key, [...(this.#entries.get(key) ?? []), { definition, route: { name, paths } }]);
      }
    }
  }

  /** The error that {@link named} would throw, with a near name in its message; `undefined` if the route exists. */
  problemWith(name: string): ViewResolutionError | undefined {
    const entries = this.#entries.get(name);
    if (!entries) {
      return new ViewResolutionError('ROUTE_NOT_FOUND', `No route is named ${quote(name)}.${this.#suggest(name)}`);
    }
    if (entries.every(({ definition }) => definition.controller === entries[0]?.definition.controller))
      return undefined;
    const choices = [...new Set(entries.map(({ definition }) => `"${fullNameOf(definition)}"`))];
    const remedy = choices.length > 1 ? `Write ${choices.join(' or ')}.` : 'Rename one of the classes.';
    return new ViewResolutionError('AMBIGUOUS_ROUTE', `Several controllers have the route ${quote(name)}. ${remedy}`);
  }

  /** The route that a template names. Throws if there is none, or more than one. */
  named(name: string): Route {
    const problem = this.problemWith(name);
    if (problem) throw problem;
    return merge(name, this.#entries.get(name) ?? []);
  }

  /** The route of a class's method, whatever other classes have the same name. Throws if there is none. */
  of(controller: Controller, method: string): Route {
    const name = routeNameOf(controller, method);
    const entries = this.#entries.get(name)?.filter(({ definition }) => definition.controller === controller);
    if (entries?.length) return merge(name, entries);
    const remedy = 'The method needs a decorator such as @Get(), and its class must be in the controllers of a module.';
    throw new ViewResolutionError('ROUTE_NOT_FOUND', `${quote(name)} is no route. ${remedy}`);
  }

  #suggest(name: string): string {
    const all = [...this.#entries.values()].flat().map(({ definition }) => definition);
    const names = new Set(all.map(nameOf));
    const withSuffix = name.replace('.', 'Controller.');
    if (names.has(withSuffix)) return ` Did you mean "${withSuffix}"?`;
    const near = didYouMean(name, this.#entries.keys()) || didYouMean(withSuffix, names);
    if (near) return near;
    const [owner] = name.split('.');
    const methods = new Set(all.filter(({ controller }) => controller.name === owner).map(({ method }) => method));
    if (methods.size > 0) return ` ${owner} has ${[...methods].join(', ')}.`;
    const [example] = names;
    return example
      ? ` A name is a class and its method, such as "${example}".`
      : ' This application has no controller.';
  }
}

/** `BooksController.detail`. The arguments are checked, since an import cycle can leave the class `undefined`. */
export function routeNameOf(controller: Controller, method: string): string {
  if (typeof controller === 'function' && typeof method === 'string') return `${controller.name}.${method}`;
  const found = `${describeValue(controller)} and ${describeValue(method)}`;
  throw new ViewResolutionError('INVALID_ARGUMENT', `A route is a controller class and a method's name, not ${found}.`);
}

/** A controller that several modules list is still one route. */
function merge(name: string, entries: readonly Entry[]): Route {
  const [first] = entries;
  return first && entries.length === 1 ? first.route : { name, paths: entries.flatMap(({ route }) => route.paths) };
}

function nameOf({ controller, method }: RouteDefinition): string {
  return `${controller.name}.${method}`;
}

function fullNameOf(definition: RouteDefinition): string {
  return `${definition.module}.${nameOf(definition)}`;
}
