import { withContextPath } from '../url/context-url.js';
import { toValidUrl } from '../url/percent-encode.js';
import type { RequestLocation } from '../url/request-location.js';
import { spellValue } from '../url/simple-value.js';
import { expandUriTemplate } from '../url/uri-template.js';
import { appendQuery } from '../url/url-parts.js';
import { LinkValues } from './link-values.js';
import { badArgument, type TemplateArguments } from './template-arguments.js';

/** The `url` helper: a path with its placeholders filled, the context path in front, and a query. */
export function linkToPath(location: RequestLocation, given: TemplateArguments): string {
  const [path] = given.positional;
  if (path === undefined || path === null) throw badArgument('The path of url()', 'a string', path);
  const template = spellValue(path);
  const values = new LinkValues('url', given);
  const used: string[] = [];
  const lookUp = (name: string): unknown => {
    used.push(name);
    return values.variable(name);
  };
  const url = withContextPath(expandUriTemplate(template, lookUp, 'utf-8'), template, location);
  return appendQuery(toValidUrl(url), values.queryWithout(used));
}
