import { messageOf } from '../base/describe.js';
import { ViewResolutionError, type TemplateLocation, type ViewErrorDetails } from '../base/view-resolution-error.js';
import { hasMethod } from '../base/objects.js';

/** Where a template failed, and the tags that led there. */
export type FailurePlace = TemplateLocation & Pick<ViewErrorDetails, 'templates'>;

/**
 * The error to throw for something thrown in a template. `where` is the place, or only the file. An error of this
 * library keeps its class and code, and gains the place unless it has one. An `HttpException` from a filter or getter
 * passes as it is, and so keeps its status.
 */
export function templateFailure(cause: unknown, where: FailurePlace | string): Error {
  const place = typeof where === 'string' ? { file: where } : where;
  if (cause instanceof ViewResolutionError) return cause.file === undefined ? addPlace(cause, place) : cause;
  if (hasMethod(cause, 'getStatus')) return cause as Error;
  return new ViewResolutionError('TEMPLATE_ERROR', `${describePlace(place)}: ${messageOf(cause)}`, { ...place, cause });
}

function addPlace(error: ViewResolutionError, place: FailurePlace): Error {
  const message = `${describePlace(place)}: ${error.message}`;
  // Loggers print the stack, which starts with the message as it was.
  const stack = error.stack?.replace(error.message, () => message);
  const known = Object.entries(place).filter(([, value]) => value !== undefined);
  return Object.assign(error, { message, stack }, Object.fromEntries(known));
}

function describePlace({ file, line, column }: TemplateLocation): string {
  if (line === undefined) return file;
  return column === undefined ? `${file}, line ${line}` : `${file}, line ${line}, column ${column}`;
}

/** A template error's message without its leading `file, line 3, column 7: `. */
export function withoutPlace(message: string, place: TemplateLocation | undefined): string {
  if (!place || !message.startsWith(place.file)) return message;
  return /^(?:, line \d+)?(?:, column \d+)?: (.*)/s.exec(message.slice(place.file.length))?.[1] ?? message;
}
