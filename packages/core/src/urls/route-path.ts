import { quote } from '../base/describe.js';
import { ViewResolutionError } from '../base/view-resolution-error.js';
import { toValidUrl } from './percent-encode.js';
import type { RequestLocation } from './request-location.js';
import { checkUrlLength } from './url-length.js';
import { tryDecode } from './url-parts.js';
import type { FilledPath, LookUp, RoutePattern, Unfilled } from './route-pattern.js';
import type { Route } from './route-table.js';

/** What a link needs to know of the request and the application in which it is made. */
export interface LinkOrigin {
  readonly location: RequestLocation;
  /** The global prefix. */
  readonly prefix: RoutePattern;
}

/** The path that a client must ask for, and the names of the variables in it. */
export interface RoutePath {
  readonly path: string;
  readonly used: readonly string[];
}

/** The first path of a route that the variables fill. Each of `lookUps` is tried on all paths before the next one. */
export function pathOfRoute(route: Route, origin: LinkOrigin, ...lookUps: LookUp[]): RoutePath {
  let needs: string[] = [];
  for (const lookUp of lookUps) {
    needs = [];
    for (const { pattern, prefixed } of route.paths) {
      const base = prefixed ? prefixedBase(origin, lookUp) : { path: origin.location.bases.unprefixed, values: [] };
      const own = 'missing' in base ? base : pattern.fill(lookUp);
      if ('missing' in own) {
        needs.push(`"${own.missing}" in ${quote((prefixed ? origin.prefix.source : '') + pattern.source)}`);
      } else return join(base as FilledPath, own, prefixed && origin.prefix.source !== '');
    }
  }
  const message = `The route ${quote(route.name)} has no value for ${needs.join(', nor for ')}.`;
  throw new ViewResolutionError('MISSING_URI_VARIABLE', `${message} Give it among the variables, and not empty.`);
}

/** The part before a path under the global prefix. A variable of the prefix defaults to its value in this request. */
function prefixedBase({ location, prefix }: LinkOrigin, lookUp: LookUp): FilledPath | Unfilled {
  const { prefixed, unprefixed } = location.bases;
  // The bases are equal when `contextPath` replaces the prefix. A proxy adds it then, so there is nothing to fill.
  if (prefix.isFixed || prefixed === unprefixed) return { path: prefixed, values: [] };
  const current = location.prefix === undefined ? undefined : prefix.read(location.prefix);
  const filled = prefix.fill((name, required) => lookUp(name, required) ?? tryDecode(current?.[name] ?? ''));
  return 'missing' in filled ? filled : { path: unprefixed + filled.path, values: filled.values };
}

function join(base: FilledPath, own: FilledPath, hasPrefix: boolean): RoutePath {
  // Nest serves the root under a prefix as "/api", and to Fastify "/api/" is another path.
  const rest = hasPrefix && own.path === '/' ? '' : own.path;
  // A client can choose part of the base, through a parameter in the mount path, so it is encoded.
  const path = (base.path && toValidUrl(base.path)) + rest || '/';
  checkUrlLength(path);
  return { path, used: [...base.values, ...own.values].map(([name]) => name) };
}
