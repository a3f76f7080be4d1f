import type { GlobalPrefix, PrefixRules } from './request-location.js';
import { tryDecode } from './url-parts.js';
import type { RouteTable, ServedPath } from './route-table.js';

/**
 * The global prefix as the router applies it. Nest matches an exclusion against a route's declared path, without its
 * URI version, so only the routes can say which URLs are outside the prefix.
 */
export class ServedPrefix implements PrefixRules {
  constructor(
    private readonly configured: GlobalPrefix,
    private readonly routes: () => RouteTable,
  ) {}

  get path(): string {
    return this.configured.path;
  }

  get hasVariables(): boolean {
    return /[:*{]/.test(this.path);
  }

  excludes(path: string, method: string): boolean {
    if (!this.path) return false;
    const { unprefixedPaths, prefixedPaths } = this.routes();
    if (unprefixedPaths.some(serves(path, method))) return true;
    // An excluded path that no controller serves may belong to another library, or be a static file.
    if (!this.configured.excludes(path, method)) return false;
    // A versioned route can look excluded by its whole path and still be served under the prefix.
    const looksExcluded = ({ pattern }: ServedPath): boolean => this.configured.excludes(pattern.source, method);
    return !prefixedPaths.filter(looksExcluded).some(serves(path, method));
  }

  matchIn(path: string, method: string): string | undefined {
    if (!this.path) return '';
    const matched = this.#startOf(path);
    if (matched === undefined) return undefined;
    // An excluded route can look prefixed: "/health" under ":tenant", or "/api/docs" under "api".
    const { unprefixedPaths, prefixedPaths } = this.routes();
    const excluded = unprefixedPaths.find(serves(path, method));
    if (!excluded) return matched;
    return !excluded.pattern.isFixed && prefixedPaths.some(serves(path.slice(matched.length) || '/', method))
      ? matched
      : undefined;
  }

  #startOf(path: string): string | undefined {
    const start = path.split('/', this.path.split('/').length).join('/');
    const matches = this.hasVariables
      ? this.routes().prefix.read(start) !== undefined
      : tryDecode(start)?.toLowerCase() === this.path.toLowerCase();
    return matches ? start : undefined;
  }
}

function serves(path: string, method: string): (route: ServedPath) => boolean {
  return ({ pattern, httpMethod }) =>
    (httpMethod === 'ALL' || httpMethod === method || (httpMethod === 'GET' && method === 'HEAD')) &&
    pattern.read(path) !== undefined;
}
