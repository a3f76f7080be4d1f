import { messageOf } from '../errors/describe.js';
import { ViewResolutionError } from '../errors/view-resolution-error.js';
import { hasMethod } from '../options/check-options.js';

/**
 * The error to throw for something thrown at `place` in a template. This library's own errors pass as they are, and
 * so does an `HttpException` from a filter or getter, which keeps its status that way.
 */
export function templateFailure(cause: unknown, place: string): Error {
  const passes = cause instanceof ViewResolutionError || hasMethod(cause, 'getStatus');
  return passes
    ? (cause as Error)
    : new ViewResolutionError('TEMPLATE_ERROR', `${place}: ${messageOf(cause)}`, { cause });
}
