import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';

/** The three forms in which Node gives a request's headers. */
type HeaderForms = Pick<IncomingMessage, 'headers' | 'rawHeaders' | 'headersDistinct'>;

/**
 * Turns `given` into the headers of an HTTP/1.1 request. A header that is unchanged since the client sent it keeps its
 * separate lines.
 */
export function targetHeaders(given: IncomingHttpHeaders, sentLines: readonly string[]): HeaderForms {
  const sent = linesByName(sentLines);
  const headers: IncomingHttpHeaders = {};
  const rawHeaders: string[] = [];
  const headersDistinct = Object.create(null) as HeaderForms['headersDistinct'];
  for (const [name, value] of Object.entries({ ...given, host: given.host ?? given[':authority'] })) {
    if (value === undefined || name.startsWith(':')) continue;
    Reflect.set(headers, name, value);
    const lines = sent.get(name);
    // Node joins repeated lines with a comma, or for cookies with a semicolon, or it keeps the first.
    const isAsSent =
      lines && [lines.values.join(', '), lines.values.join('; '), lines.values[0]].includes(String(value));
    const values = isAsSent ? lines.values : [value].flat().map(String);
    headersDistinct[name] = values;
    for (const line of values) rawHeaders.push(lines?.spelling ?? name, line);
  }
  return { headers, rawHeaders, headersDistinct };
}

/** The `Cookie` header without the cookies that `drops` picks; `undefined` if none is left. */
export function withoutCookies(
  header: string | undefined,
  drops: (name: string, value: string) => boolean,
): string | undefined {
  const kept = (header ?? '').split(';').filter((pair) => {
    const [name = '', ...value] = pair.trim().split('=');
    return !drops(name, value.join('='));
  });
  return kept.join(';').trim() || undefined;
}

/** Whether a browser would send a cookie with this `path` to `url`. */
export function isInCookiePath(url: string | undefined, path: string): boolean {
  return url?.startsWith(path) === true && (path.endsWith('/') || /^(?:[/?]|$)/.test(url.slice(path.length)));
}

function linesByName(rawHeaders: readonly string[]): Map<string, { spelling: string; values: string[] }> {
  const lines = new Map<string, { spelling: string; values: string[] }>();
  for (let index = 0; index + 1 < rawHeaders.length; index += 2) {
    const spelling = String(rawHeaders[index]);
    const entry = lines.get(spelling.toLowerCase()) ?? { spelling, values: [] };
    entry.values.push(String(rawHeaders[index + 1]));
    lines.set(spelling.toLowerCase(), entry);
  }
  return lines;
}
