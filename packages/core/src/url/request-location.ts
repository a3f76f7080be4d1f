import { splitUrl, tryDecode } from './url-parts.js';

/** The application's global prefix. */
export interface GlobalPrefix {
  /** `''` or `/api`. A segment such as `:tenant` stands for any. */
  readonly path: string;
  excludes(path: string, method: string): boolean;
}

/** Where a request stands, inside the application and as its client sees it. All paths are still encoded. */
export interface RequestLocation {
  /** The path within the application: no mount path, no global prefix. */
  readonly path: string;
  readonly query: string;
  readonly contextPath: string;
  /** The path in the client's address bar. */
  readonly requestUri: string;
  /** What a client must put before a route under the global prefix, and before one that is excluded from it. */
  readonly bases: { readonly prefixed: string; readonly unprefixed: string };
  /** What the router expects before `path`: the global prefix, unless the path is excluded from it. */
  prefixFor(path: string, method: string): string;
  /** What a client must put before `path`. */
  contextPathFor(path: string): string;
}

export function locate(
  port: { readonly url: string; readonly mountPath: string },
  globalPrefix: GlobalPrefix,
  configured: string | undefined,
): RequestLocation {
  // A request line may hold a whole URL.
  const { path: received, query = '' } = splitUrl(port.url.replace(/^https?:\/\/[^/?#]*/i, ''));
  const routed = received.slice(port.mountPath.length) || '/';
  const matched = matchPrefix(routed, globalPrefix.path);
  const prefix = matched ?? globalPrefix.path;
  const prefixed = configured ?? port.mountPath + prefix;
  const unprefixed = prefix && prefixed.endsWith(prefix) ? prefixed.slice(0, -prefix.length) : prefixed;
  const contextPath = matched === undefined ? unprefixed : prefixed;
  const path = routed.slice(matched?.length ?? 0);
  return {
    path: path || '/',
    query,
    contextPath,
    requestUri: configured === undefined ? received : contextPath + path || '/',
    bases: { prefixed, unprefixed },
    prefixFor: (target, method) => (globalPrefix.excludes(target, method) ? '' : prefix),
    contextPathFor: (target) => (globalPrefix.excludes(target, 'GET') ? unprefixed : prefixed),
  };
}

/** The start of `path` that is the prefix, as the request spelled it. */
function matchPrefix(path: string, prefix: string): string | undefined {
  if (!prefix) return '';
  const wanted = prefix.split('/');
  const found = path.split('/', wanted.length);
  const matches = wanted.every((segment, index) => {
    const actual = found[index];
    if (actual === undefined) return false;
    return segment.startsWith(':') ? actual !== '' : segment.toLowerCase() === tryDecode(actual)?.toLowerCase();
  });
  return matches ? found.join('/') : undefined;
}
