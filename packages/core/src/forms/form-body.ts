import type { IncomingHttpHeaders } from 'node:http';
import { isArrayBufferView } from 'node:util/types';
import type { Model } from '../base/model.js';
import { isRecord } from '../base/objects.js';
import { bindFields } from './bind-fields.js';
import { Field } from './field.js';
import { MalformedFormError } from './limits.js';
import type { Problem } from './problems.js';
import { readFields } from './read-fields.js';
import { RefusedForm } from './refused-form.js';
import type { SentPart, SentParts } from './sent-parts.js';
import type { GroupShape } from './shape.js';

/** How a browser has encoded a form, or `undefined` for any other body. */
export function formEncodingOf(headers: IncomingHttpHeaders): 'urlencoded' | 'multipart' | undefined {
  const type = /^\s*([^;\s]*)/.exec(headers['content-type'] ?? '')?.[1]?.toLowerCase();
  if (type === 'application/x-www-form-urlencoded') return 'urlencoded';
  return type === 'multipart/form-data' ? 'multipart' : undefined;
}

/** The body of one request to a form's handler, from before the pipes until it is shown again. */
export class FormBody {
  readonly #headers: IncomingHttpHeaders;
  readonly #sent: SentParts | undefined;
  #fields: Field | undefined;

  constructor(headers: IncomingHttpHeaders, sent: SentParts | undefined) {
    this.#headers = headers;
    this.#sent = sent;
  }

  /** The file inputs that the client sent, empty ones too. */
  get fileParts(): SentPart[] {
    return this.#sent?.parts?.filter(({ file }) => file) ?? [];
  }

  get #textParts(): SentPart[] | undefined {
    return this.#sent?.parts?.filter(({ file }) => !file);
  }

  /**
   * The body for the pipes, or `undefined` if it is no form or nothing has parsed it.
   *
   * @throws MalformedFormError
   */
  bind(parsed: unknown, shape: GroupShape): Model | undefined {
    const encoding = formEncodingOf(this.#headers);
    // A form of checkboxes, none of them ticked.
    const isEmpty = !Number(this.#headers['content-length']) && !this.#headers['transfer-encoding'];
    const body = parsed ?? (encoding === 'urlencoded' && isEmpty ? {} : undefined);
    if (!encoding || !isParsed(body)) return undefined;
    const textNames = this.#textParts?.map(({ name }) => name);
    this.#fields = readFields(body, textNames);
    return bindFields(this.#fields, shape);
  }

  /**
   * The form with these problems, or `undefined` if its input is past the limits.
   *
   * @param parsed The request's body, which gives the input if {@link bind} has not read it, as when it is JSON.
   */
  refuse(problems: readonly Problem[], parsed: unknown): RefusedForm | undefined {
    const fields = this.#fields ?? (isParsed(parsed) ? tryToRead(parsed) : new Field());
    const sentNames = this.#sent?.parts?.map(({ name }) => name);
    return fields && new RefusedForm(fields, problems, sentNames);
  }

  /** The same for a multipart body that the platform's parser has given up on. Its text is taken from the wire. */
  refuseUpload(problems: readonly Problem[]): RefusedForm | undefined {
    const textParts = this.#textParts;
    if (!textParts?.every(({ text }) => text !== undefined)) return undefined;
    const body = Object.create(null) as Record<string, unknown[]>;
    for (const { name, text } of textParts) (body[name] ??= []).push(text);
    return this.refuse(problems, body);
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
