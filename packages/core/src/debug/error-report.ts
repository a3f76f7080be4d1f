import { messageOf } from '../base/describe.js';
import { ViewResolutionError, type TemplateLocation, type ViewErrorCode } from '../base/view-resolution-error.js';
import { withoutPlace } from '../engines/template-failure.js';
import { remedyFor } from './remedies.js';

const MAX_CAUSES = 5;
const MAX_MESSAGE_LENGTH = 10_000;

/** What the error page tells of one thrown value. It takes only these fields, since others may hold a visitor's data. */
export interface ErrorReport {
  /** The error's class. */
  readonly name: string;
  readonly code: ViewErrorCode | undefined;
  /** The first sentence of the message, without the place. */
  readonly headline: string;
  /** The rest of the message. */
  readonly detail: string;
  /** The message's "Did you mean", if it has one. */
  readonly suggestion: string | undefined;
  readonly remedy: string | undefined;
  readonly place: TemplateLocation | undefined;
  readonly templates: readonly TemplateLocation[];
  readonly tried: readonly string[];
  /** The error and its causes, from the outside in. */
  readonly stacks: readonly Stack[];
}

/** An error's title, and the calls that led to it. */
export interface Stack {
  readonly title: string;
  readonly frames: readonly string[];
}

/** Takes any thrown value apart into what the error page shows. */
export function reportOf(error: unknown): ErrorReport {
  const own = error instanceof ViewResolutionError ? error : undefined;
  const place = own?.file === undefined ? undefined : { file: own.file, line: own.line, column: own.column };
  const whole = withoutPlace(textOf(error), place);
  const suggestion = own && / Did you mean "[^"\n]*"\?/.exec(whole)?.[0];
  const message = whole.replace(suggestion ?? '', '').trim();
  const end = /(?<=[.?])\s+(?=[A-Z])|\n/.exec(message)?.index ?? message.length;
  return {
    name: nameOf(error),
    code: own?.code,
    headline: message.slice(0, end) || 'An error without a message',
    detail: message.slice(end).trim(),
    suggestion: suggestion?.trim(),
    remedy: own && remedyFor(own.code, message),
    place,
    templates: own?.templates ?? [],
    tried: own?.tried ?? [],
    stacks: causesOf(error).map((each) => ({ title: `${nameOf(each)}: ${textOf(each)}`, frames: framesOf(each) })),
  };
}

function textOf(error: unknown): string {
  return messageOf(error).slice(0, MAX_MESSAGE_LENGTH);
}

function nameOf(error: unknown): string {
  const { name } = Object(error) as { name?: unknown };
  return typeof name === 'string' && stackOf(error) ? name : 'Thrown value';
}

function causesOf(error: unknown): unknown[] {
  const chain = [error];
  for (const each of chain) {
    const { cause } = Object(each) as { cause?: unknown };
    if (cause !== undefined && !chain.includes(cause) && chain.length <= MAX_CAUSES) chain.push(cause);
  }
  return chain;
}

function stackOf(error: unknown): string {
  const { stack } = Object(error) as { stack?: unknown };
  return typeof stack === 'string' ? stack : '';
}

function framesOf(error: unknown): string[] {
  return [...stackOf(error).matchAll(/^ +at (.+)$/gm)].map(([, frame = '']) => frame);
}
