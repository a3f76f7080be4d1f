import { describeValue, quote } from '../base/describe.js';
import { ViewResolutionError } from '../base/view-resolution-error.js';
import { isLocalUrl } from './destination.js';
import { percentEncode } from './percent-encode.js';
import { urlTextOf } from './simple-value.js';
import { dotsOf, splitUrl } from './url-parts.js';

const PLACEHOLDER = /\{([^/{}?#]+)\}/g;
const AUTHORITY = /^(?:[^/]*:)?\/\/[^/]*/;

/**
 * Fills the `{name}` placeholders of `template`. Each value is encoded for the place where it stands, so it cannot
 * add a segment, a parameter, a scheme or a host.
 */
export function expandUriTemplate(template: string, lookUp: (name: string) => unknown, charset: string): string {
  if (!template.includes('{')) return template;
  const fill = (text: string, place: Parameters<typeof percentEncode>[1]): string =>
    text.replace(PLACEHOLDER, (_, name: string) =>
      percentEncode(valueOf(name, lookUp(name), template), place, charset),
    );

  const { path } = splitUrl(template);
  const authority = AUTHORITY.exec(path)?.[0] ?? '';
  const segments = path
    .slice(authority.length)
    .split('/')
    .map((segment, index) => {
      const filled = fill(segment, index === 0 ? 'firstSegment' : 'segment');
      // Browsers resolve the segments `.` and `..`, even when they are encoded as %2E.
      if (filled !== segment && dotsOf(filled)) throw refuse(template, `the path segment ${quote(filled)}`);
      return filled;
    });
  const url = fill(authority, 'component') + segments.join('/') + fill(template.slice(path.length), 'component');
  if (!isLocalUrl(url) && isLocalUrl(template.replace(PLACEHOLDER, '_'))) {
    throw refuse(template, `${quote(url)}, which leaves this site`);
  }
  return url;
}

function valueOf(name: string, value: unknown, template: string): string {
  const text = urlTextOf(value);
  if (text !== undefined) return text;
  const found = value === undefined ? 'has no value' : `cannot be ${describeValue(value)}`;
  throw new ViewResolutionError(
    'MISSING_URI_VARIABLE',
    `The placeholder {${name}} in ${quote(template)} ${found}. Give it a string, number, boolean or date in the model.`,
  );
}

function refuse(template: string, result: string): ViewResolutionError {
  const message = `The placeholders of ${quote(template)} would make ${result}. Validate their values first.`;
  return new ViewResolutionError('INVALID_REDIRECT', message);
}
