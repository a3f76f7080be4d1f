/* Which exceptions refuse a form, and what they say of its fields. */
import { HttpException } from '@nestjs/common';
import {
  isRecord,
  nameAsSent,
  problemsByField,
  problemsInList,
  problemsInResponse,
  stepsOf,
  type Binding,
  type Problem,
  type SentPart,
} from '#core';
import { FormException, isFormException, problemsOfFormException } from './form.exception.js';
import type { PipeFailure } from './pipe-watch.js';
import { filesIn } from './uploaded-files.js';

/** The statuses that mean invalid input. Any other, such as 403 or 404, does not bring the form back. */
const INVALID_INPUT_STATUSES = [400, 409, 413, 415, 422];

/** The uploads of a request. */
export interface Uploads {
  /** What `@UploadedFile()` and `@UploadedFiles()` start from. */
  readonly values: readonly unknown[];
  /** The pipes on those parameters, as instances or classes. */
  readonly pipes: readonly unknown[];
  readonly parts: readonly SentPart[];
}

export function isRefusal(error: unknown): error is HttpException {
  return error instanceof HttpException && INVALID_INPUT_STATUSES.includes(error.getStatus());
}

const UNREADABLE = {
  number: { code: 'isNumber', text: 'must be a number' },
  date: { code: 'isDate', text: 'must be a date' },
  value: { code: 'isNotEmpty', text: 'should not be empty' },
};

/**
 * The exception for values that could not be converted and have no validation rule. Its messages are class-validator's.
 */
export function refuseUnreadable({ unreadable }: Binding): FormException {
  const entries = unreadable.map(({ path, expected }) => {
    const { code, text } = UNREADABLE[expected];
    return [path.join('.'), { message: `${path.at(-1)} ${text}`, code }] as const;
  });
  return new FormException(Object.fromEntries(entries));
}

/** The problems that a pipe found in the form or an upload. `undefined` if it crashed, or checked another parameter. */
export function problemsOfPipe(failure: PipeFailure, from: 'body' | 'query', uploads: Uploads): Problem[] | undefined {
  const { error, metadata } = failure;
  if (isFormException(error)) return problemsOfFormException(error);
  const field = metadata?.type === from ? (metadata.data ?? '') : uploadFieldOf(failure, uploads);
  const problems = field === undefined ? undefined : problemsOf(failure);
  const start = stepsOf(field ?? '');
  return problems?.map((problem) => ({ ...problem, path: [...start, ...problem.path] }));
}

function problemsOf({ error, factoryInput }: PipeFailure): Problem[] | undefined {
  // The application's own pipe may throw a schema's error, such as a ZodError, without wrapping it.
  const known = problemsInList(factoryInput ? factoryInput.errors : isRecord(error) && error.issues);
  if (known.length > 0) return known;
  if (isRefusal(error) || (factoryInput && error instanceof HttpException)) return problemsOfException(error);
  return typeof factoryInput?.errors === 'string' ? problemsByField({ '': factoryInput.errors }) : undefined;
}

function problemsOfException(error: HttpException): Problem[] {
  const problems = problemsInResponse(error.getResponse());
  return problems.length > 0 ? problems : [{ path: [], message: error.message }];
}

/**
 * The name of the file input that a pipe was checking. `''` if it is unknown, and `undefined` if the pipe was not
 * checking an upload.
 */
function uploadFieldOf({ pipe, value, metadata, file }: PipeFailure, uploads: Uploads): string | undefined {
  // Nest gives an upload the type 'custom', as it does any custom parameter decorator.
  if (metadata?.type !== 'custom') return undefined;
  const isOwn = uploads.pipes.some((given) => given === pipe || (typeof given === 'function' && pipe instanceof given));
  if (!isOwn && (value === undefined || !uploads.values.includes(value))) return undefined;
  const names = fieldNamesIn(file ?? value).map((name) => sentNameOf(name, uploads.parts));
  // With no file, the input is known only from the empty part that a browser sends for it.
  return onlyOne(names.length > 0 ? names : uploads.parts.map(({ name }) => name));
}

function sentNameOf(parsedName: string, parts: readonly SentPart[]): string {
  return nameAsSent(parsedName, (name) => parts.some((part) => part.name === name));
}

function fieldNamesIn(value: unknown): string[] {
  return filesIn(value).flatMap(({ fieldname }) => (typeof fieldname === 'string' ? [fieldname] : []));
}

/** The problem that an upload interceptor found: a file's size, the number of files, or its `fileFilter`'s error. */
export function problemsOfUpload(error: unknown, parts: readonly SentPart[]): Problem[] | undefined {
  const chosen = parts.filter(({ file }) => file?.size !== undefined);
  if (!isRefusal(error) || chosen.length === 0) return undefined;
  // Find the field in Multer's error, or else at the end of the message, since Nest 11 drops the cause. If neither
  // names it, blame a 413 on the largest file.
  const named =
    isRecord(error.cause) && typeof error.cause.field === 'string' ? sentNameOf(error.cause.field, parts) : undefined;
  const suffixed = chosen.find(({ name }) => error.message.endsWith(` - ${name}`))?.name;
  const largest = chosen.reduce((a, b) => ((b.file?.size ?? 0) > (a.file?.size ?? 0) ? b : a)).name;
  const field = named ?? suffixed ?? (error.getStatus() === 413 ? largest : onlyOne(chosen.map(({ name }) => name)));
  return problemsOfException(error).map((problem) => ({
    ...problem,
    path: problem.path.length > 0 ? problem.path : stepsOf(field),
    message: suffixed ? problem.message.replace(` - ${suffixed}`, '') : problem.message,
  }));
}

function onlyOne(names: readonly string[]): string {
  return new Set(names).size === 1 ? (names[0] as string) : '';
}
