import { ViewResolutionError } from '../base/view-resolution-error.js';
import { MemoryPort } from '../request/memory-port.js';
import { RequestState } from '../request/request-state.js';
import { pathOfRoute, type LinkOrigin } from '../urls/route-path.js';
import type { Controller, Route } from '../urls/route-table.js';
import type { ViewRuntime } from '../runtime/view-runtime.js';
import { withContextPath } from '../urls/context-url.js';
import { currentUrl } from '../urls/current-url.js';
import { tryParseUrl } from '../urls/destination.js';
import { toValidUrl } from '../urls/percent-encode.js';
import type { RequestLocation } from '../urls/request-location.js';
import { spellValue } from '../urls/simple-value.js';
import { expandUriTemplate } from '../urls/uri-template.js';
import { encodedPairs, LinkValues, queryEntries } from './link-values.js';
import {
  badArgument,
  takeObjectKeyword,
  objectArgument,
  textArgument,
  unwrapText,
  type TemplateArguments,
} from './template-arguments.js';

/** Following a link with one of these schemes runs no script. A relative URL takes the scheme of its page. */
const SAFE_SCHEMES = ['http:', 'https:', 'mailto:', 'tel:'];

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
  return values.addQueryTo(toValidUrl(url), used);
}

/** The `url.current` helper: the URL of the client's own request, with some query values replaced. */
export function linkToCurrentPage(
  { port, location }: RequestState,
  { positional, keywords }: TemplateArguments,
): string {
  if (!port.request) {
    const message = 'url.current() needs a request. Give renderToString the option "request".';
    throw new ViewResolutionError('REQUEST_REQUIRED', message);
  }
  if (positional.length > 1) {
    throw new ViewResolutionError('INVALID_ARGUMENT', 'url.current() takes its changes in one object, as { page: 2 }.');
  }
  const changes =
    takeObjectKeyword(keywords, 'changes') ?? objectArgument(positional[0], 'The changes of url.current()');
  const replacements = new Map<string, string[]>();
  for (const [name, value] of queryEntries(changes, Object.entries(keywords ?? {}))) {
    replacements.set(name, [...(replacements.get(name) ?? []), ...encodedPairs('url.current', name, value)]);
  }
  return currentUrl(location, replacements);
}

/** The `url.safe` helper. The URL is stored data, so a bad one makes a dead link and does not fail the page. */
export function safeLink(given: unknown): string {
  const url = given instanceof URL ? given.href : unwrapText(given);
  const isSafe =
    typeof url === 'string' && SAFE_SCHEMES.includes(tryParseUrl(url, 'https://page.invalid/')?.protocol ?? '');
  return isSafe ? url : 'about:invalid';
}

/** The `route` helper: the URL of the handler that a template names. */
export function linkToNamedRoute({ runtime, location }: RequestState, given: TemplateArguments): string {
  const { routes } = runtime;
  const route = routes.named(textArgument(given.positional[0], 'The name of route()'));
  return linkToRoute(route, { location, prefix: routes.prefix }, new LinkValues('route', given));
}

/** The URL of a handler for `ViewRenderer.routeUrl`, where there is no request. */
export function routeUrl(
  runtime: ViewRuntime,
  controller: Controller,
  method: string,
  variables?: object,
  query?: object,
): string {
  const { routes } = runtime;
  const { location } = new RequestState(runtime, new MemoryPort());
  const values = new LinkValues('routeUrl', { positional: [method, variables, query], keywords: undefined });
  return linkToRoute(routes.of(controller, method), { location, prefix: routes.prefix }, values);
}

function linkToRoute(route: Route, origin: LinkOrigin, values: LinkValues): string {
  const { path, used } = pathOfRoute(route, origin, values.variable);
  return values.addQueryTo(path, used);
}
