import { isMap, isPromise, isSet } from 'node:util/types';
import { describeValue, messageOf } from '../base/describe.js';
import { ViewResolutionError } from '../base/view-resolution-error.js';
import { markHandled, type Model } from '../base/model.js';
import { isRecord } from '../base/objects.js';

/**
 * The attributes after a round trip through JSON, as every store returns them. It throws for a value that JSON would
 * silently empty, such as a `Map`.
 */
export function toFlashAttributes(attributes: unknown): Model {
  let problem: string | undefined;
  // The walk continues after a problem, so that every promise in the attributes is marked as handled.
  const refuseLossy = (key: string, value: unknown): unknown => {
    const isLossy = isMap(value) || isSet(value) || isPromise(value) || ['function', 'bigint'].includes(typeof value);
    if (!isLossy) return value;
    problem ??= `${key ? `"${key}"` : 'the whole'} is ${describeValue(markHandled(value))}`;
    return undefined;
  };
  let copy: unknown;
  try {
    copy = JSON.parse(JSON.stringify(attributes, refuseLossy) ?? 'null');
  } catch (cause) {
    throw invalid(messageOf(cause), cause);
  }
  if (problem) throw invalid(problem);
  if (isRecord(copy)) return copy;
  const message = `Flash attributes must be an object of named values, not ${describeValue(attributes)}.`;
  throw new ViewResolutionError('INVALID_FLASH', message);
}

function invalid(problem: string, cause?: unknown): ViewResolutionError {
  const message = `Flash attributes must be JSON values: ${problem}. Convert the value first.`;
  return new ViewResolutionError('INVALID_FLASH', message, { cause });
}
