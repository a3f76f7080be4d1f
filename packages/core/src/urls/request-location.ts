import { splitUrl } from './url-parts.js';

/** The application's global prefix, as it was configured. */
export interface GlobalPrefix {
  /** `''` or `/api`. A segment such as `:tenant` stands for any. */
  readonly path: string;
  /** Whether `path` is served without the prefix. */
  excludes(path: string, method: string): boolean;
}

/** The global prefix, as it applies to URLs. */
export interface PrefixRules extends GlobalPrefix {
  /** Whether the prefix has a variable such as `:tenant`, whose value only a request can give. */
  readonly hasVariables: boolean;
  /** The part of a request's path that matches the prefix; `undefined` if the request is outside the prefix. */
  matchIn(path: string, method: string): string | undefined;
}

/** A request's URL, both as the application routes it and as the client sees it. All paths are still encoded. */
export interface RequestLocation {
  /** The path within the application: no mount path, no global prefix. */
  readonly path: string;
  /** The query that the application reads, without its `?`; `''` if there is none. */
  readonly query: string;
  /** The part before `path` in the client's address bar. */
  readonly contextPath: string;
  /** The path in the client's address bar. */
  readonly requestUri: string;
  /** The query in the client's address bar. It differs from `query` only if the URL was rewritten before routing. */
  readonly requestQuery: string;
  /** The global prefix with its variables filled, from this request or the one that forwarded it; else `undefined`. */
  readonly prefix: string | undefined;
  /** What a client must put before a route under the global prefix, and before one that is excluded from it. */
  readonly bases: { readonly prefixed: string; readonly unprefixed: string };
  /** What the router expects before `path`: the global prefix, unless the path is excluded from it. */
  prefixFor(path: string, method: string): string;
  /** What a client must put before `path`. */
  contextPathFor(path: string): string;
}

/** What {@link locate} reads of a request. */
interface RoutedRequest {
  readonly method: string;
  readonly url: string;
  readonly urlBeforeRewrite?: string | undefined;
  readonly mountPath: string;
  readonly dispatch?: { readonly from: { readonly location: RequestLocation } } | undefined;
}

/**
 * Splits a request's URL into the context path, the path within the application, and the query.
 *
 * @param configured The value of the `contextPath` option for this request.
 */
export function locate(
  port: RoutedRequest,
  globalPrefix: PrefixRules,
  configured: string | undefined,
): RequestLocation {
  const received = splitRequestUrl(port.url);
  const sent = port.urlBeforeRewrite === undefined ? received : splitRequestUrl(port.urlBeforeRewrite);
  const routed = received.path.slice(port.mountPath.length) || '/';
  const matched = globalPrefix.matchIn(routed, port.method);
  const known = matched ?? (globalPrefix.hasVariables ? port.dispatch?.from.location.prefix : globalPrefix.path);
  const prefix = known ?? globalPrefix.path;
  const prefixed = configured ?? port.mountPath + prefix;
  const unprefixed = prefix && prefixed.endsWith(prefix) ? prefixed.slice(0, -prefix.length) : prefixed;
  const contextPath = matched === undefined ? unprefixed : prefixed;
  const path = routed.slice(matched?.length ?? 0);
  return {
    path: path || '/',
    query: received.query ?? '',
    contextPath,
    requestUri: configured === undefined ? sent.path : contextPath + path || '/',
    requestQuery: sent.query ?? '',
    bases: { prefixed, unprefixed },
    prefix: known,
    // If the prefix's variables have no values, nothing is added, and the target's path must include the prefix.
    prefixFor: (target, method) => (globalPrefix.excludes(target, method) ? '' : (known ?? '')),
    contextPathFor: (target) => (known === undefined || globalPrefix.excludes(target, 'GET') ? unprefixed : prefixed),
  };
}

/** A request line may hold an absolute URL, as those sent to a proxy do. */
function splitRequestUrl(url: string): ReturnType<typeof splitUrl> {
  return splitUrl(url.replace(/^https?:\/\/[^/?#]*/i, ''));
}
