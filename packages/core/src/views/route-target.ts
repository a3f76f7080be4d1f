import { buffer } from 'node:stream/consumers';
import { quote } from '../base/describe.js';
import { StatusError, ViewResolutionError } from '../base/view-resolution-error.js';
import { isPersonal } from '../request/cache-control.js';
import { cachingIn, cachingOf, invitesSharedCaches, limitCaching } from '../request/caching.js';
import type { Exchange } from '../request/exchange.js';
import type { TargetResponse } from '../request/http-port.js';
import type { RequestState } from '../request/request-state.js';
import { appendQuery } from '../urls/url-parts.js';
import type { DispatchTarget } from './dispatch-target.js';
import { appendIncluded } from './included-body.js';
import { withOuterNonces } from './included-nonces.js';

const MAX_DEPTH = 16;

/**
 * Request headers that are meant for the whole response. An included target that got them would answer 304, 412 or with
 * a range.
 */
const OUTER_ONLY = ['if-match', 'if-none-match', 'if-modified-since', 'if-unmodified-since', 'if-range', 'range'];
const HOP_BY_HOP = ['connection', 'keep-alive', 'transfer-encoding', 'trailer'];
const ABOUT_THE_BODY = ['content-type', 'content-length', 'content-encoding'];

/** Runs the request through the application again, at `target`. */
export function callRoute(target: DispatchTarget, exchange: Exchange, include: boolean): Promise<TargetResponse> {
  checkDepth(target, exchange);
  const { port, location } = exchange;
  const headers = { ...port.headers };
  if (include) {
    for (const name of OUTER_ONLY) delete headers[name];
    headers['accept-encoding'] = 'identity';
  }
  // The page of a refused form is a plain GET, which must not come back as 304.
  const withoutBody = exchange.root.refusedForm !== undefined;
  if (withoutBody) for (const name of [...OUTER_ONLY, ...ABOUT_THE_BODY, 'transfer-encoding']) delete headers[name];
  // The answer to HEAD must have the length and the ETag of the whole body.
  const method = withoutBody || (include && port.method === 'HEAD') ? 'GET' : port.method;
  const prefix = location.prefixFor(target.path, method);
  const path = prefix && target.path === '/' ? prefix : prefix + target.path;
  const url = appendQuery(appendQuery(path, target.query), location.query);
  return port.route({ from: exchange.state, include, withoutBody, method, url, headers });
}

/** Sends the target's answer to the client. The sender's headers stay unless the target sets them too. */
export function relay({ status, headers, body }: TargetResponse, exchange: Exchange): void {
  const senderCaching = cachingOf(exchange);
  exchange.send(body);
  exchange.output.relayed = true;
  exchange.setStatus(status);
  for (const name of ABOUT_THE_BODY) exchange.replaceHeader(name, undefined);
  // The length comes last: Node garbles the accents of a Content-Disposition that follows it.
  const { 'content-length': length, ...others } = headers;
  for (const [name, value] of Object.entries({ ...others, 'content-length': length })) {
    if (value !== undefined && !HOP_BY_HOP.includes(name)) exchange.setHeader(name, value);
  }
  // The sender or the target may have set a CDN header that the other has not, so both limit the result.
  limitCaching(exchange, cachingIn(headers));
  limitCaching(exchange, senderCaching);
}

/** Adds a route's body to the response. Of its headers, only those that limit caching count. */
export async function includeRoute(target: DispatchTarget, exchange: Exchange): Promise<void> {
  const { status, headers, body } = await callRoute(target, exchange, true);
  const fail = (problem: string, cause?: unknown): Error => {
    const message = `The included route ${quote(target.path)} ${problem}. An include needs a complete 2xx answer.`;
    if (exchange.root.loopReported) return new StatusError(500, 'DISPATCH_LOOP', message);
    // The client has left, which ends the target and is nobody's fault.
    if (exchange.port.closed) return new StatusError(500, 'INCLUDE_FAILED', message);
    return new ViewResolutionError('INCLUDE_FAILED', message, { cause });
  };
  const coding = headers['content-encoding'] ?? 'identity';
  if (status >= 300 || coding !== 'identity') {
    body.destroy();
    throw fail(status >= 300 ? `answered ${status}` : `answered with Content-Encoding ${coding}`);
  }
  const bytes = await buffer(body).catch((cause: unknown) => Promise.reject(fail('broke off', cause)));
  const caching = cachingIn(headers);
  if (exchange.port.headersSent && isPersonal(caching['cache-control'] ?? '') && invitesSharedCaches(exchange)) {
    const message =
      `The included route ${quote(target.path)} is private, and the response has already told shared caches to keep ` +
      'it. Set "Cache-Control: private" before writing to the response.';
    throw new ViewResolutionError('INCLUDE_FAILED', message);
  }
  // The whole response varies by every request header that the included part varies by.
  if (headers.vary) exchange.setHeader('Vary', headers.vary);
  limitCaching(exchange, caching);
  appendIncluded(exchange, withOuterNonces(bytes, headers, exchange.port), headers['content-type']?.toString());
}

function checkDepth(target: DispatchTarget, exchange: Exchange): void {
  const chain = [target.path];
  for (let link: RequestState | undefined = exchange.state; link; link = link.sender) {
    chain.unshift(link.location.path);
  }
  if (chain.length <= MAX_DEPTH + 1) return;
  exchange.root.loopReported = true;
  throw new ViewResolutionError(
    'DISPATCH_LOOP',
    `Forwards and includes may go ${MAX_DEPTH} deep. Break the cycle in: ${chain.join(' -> ')}`,
  );
}
