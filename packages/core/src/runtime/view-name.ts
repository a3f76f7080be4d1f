import { StatusError } from '../base/view-resolution-error.js';
import { quote } from '../base/describe.js';
import { didYouMean } from '../base/near-name.js';
import { canEscape } from '../files/can-escape.js';
import { tryDecode } from '../urls/url-parts.js';
import { isUrlName } from './view-resolver.js';

/** Whether `name` fits `pattern`, in which `*` stands for any characters. Never backtracks. */
export function matchesPattern(pattern: string, name: string): boolean {
  const [first = '', ...rest] = pattern.split('*');
  const last = rest.pop();
  if (last === undefined) return pattern === name;
  if (!name.startsWith(first)) return false;
  let at = first.length;
  for (const part of rest) {
    at = name.indexOf(part, at);
    if (at === -1) return false;
    at += part.length;
  }
  return name.length - last.length >= at && name.endsWith(last);
}

/** Whether a name stays in its folder and has no `./` or `//`, which would fill the cache with copies of one view. */
export function isPlainName(name: string): boolean {
  return name !== '' && !canEscape(name) && !/(?:^|\/)\.\/|\/\//.test(name);
}

/** A sentence that suggests the known name which was most likely meant, with a leading space; empty if none is near. */
export function suggestViewName(name: string, knownNames: readonly string[]): string {
  // Express renders `home/index` for `home`.
  const index = `${name}/index`;
  return knownNames.includes(index) ? ` Did you mean ${quote(index)}?` : didYouMean(name, knownNames);
}

/** The view name for a request path: `/books/list.html` gives `books/list`, and `/` gives `index`. */
export function defaultViewName(path: string): string {
  const segments = tryDecode(path)?.split('/').filter(Boolean);
  const last = segments?.pop() ?? 'index';
  const dot = last.lastIndexOf('.');
  const name = segments && [...segments, dot > 0 ? last.slice(0, dot) : last].join('/');
  if (name === undefined || isUrlName(name)) {
    throw new StatusError(400, 'INVALID_VIEW_NAME', `The request path ${quote(path)} cannot name a view.`);
  }
  return name;
}
