import type { IncomingHttpHeaders } from 'node:http';
import { isArrayBufferView } from 'node:util/types';
import { isRecord } from '../base/objects.js';
import type { Model } from '../base/model.js';
import { bindFields, type Binding } from './bind-fields.js';
import { Field } from './field.js';
import { GuardBody, needsNesting } from './guard-body.js';
import { MalformedFormError } from './limits.js';
import { pathInDto } from './locate.js';
import { normalizeFields } from './normalize.js';
import { readFields, readNames } from './read-fields.js';
import type { SentPart } from './sent-parts.js';
import type { GroupShape } from './shape.js';
import { UTC, type TimeZone } from './text-values.js';

/** How a browser has encoded a form, or `undefined` for any other body. */
export function formEncodingOf(headers: IncomingHttpHeaders): 'urlencoded' | 'multipart' | undefined {
  const type = /^\s*([^;\s]*)/.exec(headers['content-type'] ?? '')?.[1]?.toLowerCase();
  if (type === 'application/x-www-form-urlencoded') return 'urlencoded';
  return type === 'multipart/form-data' ? 'multipart' : undefined;
}

/** The parsed body of a form, or `undefined` if the request is no form or nothing has parsed it yet. */
export function parsedFormOf(headers: IncomingHttpHeaders, body: unknown): object | undefined {
  const encoding = formEncodingOf(headers);
  // A form of checkboxes, none of them ticked, has no bytes.
  const isEmpty = !Number(headers['content-length']) && !headers['transfer-encoding'];
  const parsed = body ?? (encoding === 'urlencoded' && isEmpty ? {} : undefined);
  return encoding && isParsed(parsed) ? parsed : undefined;
}

/**
 * The body or query of one request to a `@FormView` handler: nested for the guards, converted for the pipes, and kept
 * for the page that shows its errors.
 */
export class FormBody {
  #forGuards: GuardBody | undefined;
  /** Found before the guards, but thrown after them, so that a visitor without access is told that first. */
  #malformed: MalformedFormError | undefined;
  #fields: Field | undefined;

  /** @param sentParts Gives what the client has sent so far, if that is known. */
  constructor(
    private readonly shape: GroupShape,
    private readonly sentParts: () => readonly SentPart[] | undefined,
    private readonly normalizes = false,
  ) {}

  /** What guards and interceptors are to see in place of `parsed`, or `undefined` if that needs no change. */
  nest(parsed: object): Model | undefined {
    if (!this.normalizes && !needsNesting(parsed, this.shape)) return undefined;
    try {
      const sent = this.#sentNames();
      const fields = readFields(parsed, sent);
      if (this.normalizes) normalizeFields(fields);
      // Only the structure is wanted. The visitor's time zone may not be known until a guard has logged them in.
      bindFields(fields, this.shape, UTC);
      return (this.#forGuards = new GuardBody(fields, parsed, sent)).body;
    } catch (error) {
      if (!(error instanceof MalformedFormError)) throw error;
      this.#malformed = error;
      return undefined;
    }
  }

  /** Call this after the guards. It prepares the body for the interceptors, unless a guard has replaced the body. */
  leaveGuards(current: object | undefined): void {
    if (current === this.#forGuards?.body) this.#forGuards?.showAsParsed(this.normalizes);
  }

  /**
   * Converts the fields for the pipes. The paths in `unreadable` have property names and array positions, as a
   * validator's do.
   *
   * @throws MalformedFormError
   */
  bind(parsed: object, timeZone: TimeZone): Binding {
    if (this.#malformed) throw this.#malformed;
    const fields = (this.#fields = this.#read(parsed));
    const binding = bindFields(fields, this.shape, timeZone);
    return { ...binding, unreadable: binding.unreadable.map((one) => ({ ...one, path: pathInDto(fields, one.path) })) };
  }

  /**
   * The fields to show on a page, or `undefined` if they are past the limits.
   *
   * @param parsed Read if {@link bind} has not been called, as for a JSON body.
   */
  fieldsToShow(parsed: unknown): Field | undefined {
    return this.#fields ?? this.#forGuards?.fields ?? (isParsed(parsed) ? tryToRead(parsed) : new Field());
  }

  /**
   * Like {@link fieldsToShow}, for a multipart body that the upload interceptor has stopped reading. The text comes
   * from the recorded parts.
   */
  fieldsOnWire(): Field | undefined {
    const parts = this.#textParts();
    if (!parts?.every(({ text }) => text !== undefined)) return undefined;
    const body = Object.create(null) as Record<string, unknown[]>;
    for (const { name, text } of parts) (body[name] ??= []).push(text);
    return tryToRead(body);
  }

  #read(parsed: object): Field {
    const earlier = this.#forGuards;
    const fields = earlier?.read(parsed as Model) ?? readFields(parsed, this.#sentNames());
    if (this.normalizes && fields !== earlier?.fields) normalizeFields(fields, earlier?.fields);
    return fields;
  }

  #sentNames(): Field {
    return readNames(this.#textParts()?.map(({ name }) => name));
  }

  #textParts(): SentPart[] | undefined {
    return this.sentParts()?.filter(({ file }) => !file);
  }
}

function isParsed(body: unknown): body is object {
  return isRecord(body) && !isArrayBufferView(body) && !(Symbol.asyncIterator in body);
}

function tryToRead(body: object): Field | undefined {
  try {
    return readFields(body);
  } catch (error) {
    if (error instanceof MalformedFormError) return undefined;
    throw error;
  }
}
