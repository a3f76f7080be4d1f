import { HttpException } from '@nestjs/common';
import { Exchange, loadErrorHtml, RenderTrace, ViewResolutionError, wantsErrorPage, wholePageHeaders } from '#core';
import type { NodeRequestState } from '../platform/request-state.js';
import { addReloadScript } from './reload-page.js';

/** Headers that described the response which failed, and so must not go out with the error page. */
const STALE_HEADERS = ['Content-Disposition', 'Content-Length', 'ETag', 'Last-Modified', 'Location'];

/**
 * The error to show on the debug page, or `undefined` if the exception is no programming mistake. An `HttpException` is
 * an answer that the application chose, unless it only wraps one of this library's errors.
 */
export function mistakeIn(exception: unknown, status: number): { error: unknown } | undefined {
  if (status !== 500) return undefined;
  if (!(exception instanceof HttpException)) return { error: exception };
  return exception.cause instanceof ViewResolutionError ? { error: exception.cause } : undefined;
}

/**
 * Answers a browser with the error page of `debug`, and tells whether it did. It runs no template, resolver or
 * `sharedModel`, since any of them may be what is broken.
 *
 * @param inErrorPage The error came from the application's own error page for `status`.
 */
export async function sendDebugPage(
  state: NodeRequestState,
  thrown: unknown,
  status: number,
  inErrorPage = false,
): Promise<boolean> {
  const { errorPageHtml, errorPagePolicy } = await loadErrorHtml();
  const { port, root } = state;
  const exchange = new Exchange(state);
  const trace = (root.trace ??= new RenderTrace());
  // The including page learns only the status of a failed include, so the error is kept for its debug page.
  if (state.included) trace.includedFailure = { error: mostTelling(thrown, trace), modelKeys: trace.modelKeys };
  if (!wantsErrorPage(exchange)) return false;

  const error = mostTelling(thrown, trace);
  const { modelKeys } = error === thrown ? trace : (trace.includedFailure ?? trace);
  const { file, tried = [] } = error instanceof ViewResolutionError ? error : {};
  for (const path of [file ?? [], tried].flat()) trace.addFile(path);

  const request = { method: root.port.method, path: root.location.requestUri, status, modelKeys, inErrorPage };
  const html = errorPageHtml(error, request);
  const headers = {
    'Content-Type': 'text/html; charset=utf-8',
    'Content-Security-Policy': errorPagePolicy(),
    'Cache-Control': 'no-store',
    ...wholePageHeaders(exchange),
  };
  for (const name of STALE_HEADERS) port.setHeader(name, undefined);
  for (const [name, value] of Object.entries(headers)) port.setHeader(name, value);
  port.status = status;
  await port.write(addReloadScript(html, exchange, 'contents'));
  return true;
}

function mostTelling(error: unknown, { includedFailure }: RenderTrace): unknown {
  const isIncludeFailure =
    error instanceof ViewResolutionError && /^(?:INCLUDE_FAILED|DISPATCH_LOOP)$/.test(error.code);
  return isIncludeFailure && includedFailure ? includedFailure.error : error;
}
