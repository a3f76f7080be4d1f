/** A URL reference cut at its first `?` and `#`. Those two characters are in none of the parts. */
export interface UrlParts {
  /** Everything before the query, with the scheme and host if there are any. */
  readonly path: string;
  /** `undefined` without a `?`. */
  readonly query: string | undefined;
  /** `undefined` without a `#`. */
  readonly fragment: string | undefined;
}

/** Cuts a URL into its parts, and decodes nothing. */
export function splitUrl(url: string): UrlParts {
  const [rest, fragment] = cut(url, '#');
  const [path, query] = cut(rest, '?');
  return { path, query, fragment };
}

/** Adds encoded parameters to a URL's query, before its fragment. */
export function appendQuery(url: string, parameters: string): string {
  if (!parameters) return url;
  const { path, query = '', fragment } = splitUrl(url);
  const separator = query === '' || query.endsWith('&') ? '' : '&';
  return `${path}?${query}${separator}${parameters}${fragment === undefined ? '' : `#${fragment}`}`;
}

/** The URL without the query parameters of these decoded names. The rest keeps its spelling. */
export function withoutParameters(url: string, names: readonly string[]): string {
  const { path, query, fragment } = splitUrl(url);
  const pairs = query?.split('&') ?? [];
  const kept = pairs.filter((pair) => !names.includes(parameterNameOf(pair)));
  if (kept.length === pairs.length) return url;
  return appendQuery(fragment === undefined ? path : `${path}#${fragment}`, kept.join('&'));
}

/** The decoded name of a `name=value` pair. */
export function parameterNameOf(pair: string): string {
  const name = cut(pair, '=')[0].replaceAll('+', ' ');
  return tryDecode(name) ?? name;
}

/** Decodes percent-escapes; `undefined` if they are not valid UTF-8. */
export function tryDecode(text: string): string | undefined {
  try {
    return decodeURIComponent(text);
  } catch {
    return undefined;
  }
}

/** 1 for the path segment `.`, 2 for `..`, and 0 for any other. Browsers and routers read `%2e` as a dot too. */
export function dotsOf(segment: string): 0 | 1 | 2 {
  return /^(?:\.|%2e)$/i.test(segment) ? 1 : /^(?:\.|%2e){2}$/i.test(segment) ? 2 : 0;
}

function cut(text: string, mark: string): [string, string | undefined] {
  const at = text.indexOf(mark);
  return at === -1 ? [text, undefined] : [text.slice(0, at), text.slice(at + 1)];
}
