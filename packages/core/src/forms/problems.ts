import { isRecord } from '../base/objects.js';
import { stepsOf, type FieldPath } from './field-name.js';
import { MAX_ERRORS } from './limits.js';

/** An error as a validator sees it: an index in `path` is a position in the array that it was given. */
export interface Problem {
  /** Empty for the whole form. */
  readonly path: FieldPath;
  readonly message: string;
  readonly code?: string;
}

/** "Enter a title" helps more than "The title is too long", which an empty field fails too. */
const PRESENCE = ['isDefined', 'isNotEmpty', 'arrayNotEmpty'];

/**
 * The problems in a list of class-validator's errors or of Standard Schema's issues, and none in anything else.
 * Only paths, messages and codes are kept, since both lists also hold the submitted values.
 */
export function problemsInList(list: unknown): Problem[] {
  const problems: Problem[] = [];
  const add = (entries: unknown, parent: FieldPath): void => {
    for (const entry of Array.isArray(entries) ? (entries as unknown[]) : []) {
      if (problems.length >= MAX_ERRORS) return;
      if (!isRecord(entry)) continue;
      if (typeof entry.message === 'string') {
        const code = typeof entry.code === 'string' ? entry.code : undefined;
        problems.push({ path: pathOfIssue(entry.path), message: entry.message, code });
        continue;
      }
      const path = isStep(entry.property) ? [...parent, String(entry.property)] : parent;
      const failed = Object.entries(isRecord(entry.constraints) ? entry.constraints : {});
      failed.sort(([a], [b]) => Number(PRESENCE.includes(b)) - Number(PRESENCE.includes(a)));
      for (const [code, message] of failed) problems.push({ path, message: withoutArguments(String(message)), code });
      add(entry.children, path);
    }
  };
  add(list, []);
  return problems;
}

/** The problems in `{ field: message | messages }`, where the field `''` is the whole form. */
export function problemsByField(messages: object): Problem[] {
  return Object.entries(messages).flatMap(([name, given]) =>
    textsIn(given).map((message) => ({ path: stepsOf(name), message })),
  );
}

/** The problems in the response of an HTTP exception, by field where it has them so. */
export function problemsInResponse(response: unknown): Problem[] {
  const { message, errors, issues } = isRecord(response) ? response : { message: response, errors: [], issues: [] };
  for (const list of [errors, issues, message]) {
    const problems = problemsInList(list);
    if (problems.length > 0) return problems;
  }
  const byField = [message, errors].filter(isRecord).flatMap(problemsByField);
  return byField.length > 0 ? byField : problemsByField({ '': message });
}

/** nestjs-i18n's `i18nValidationMessage` puts the submitted value behind the key, where a page must not show it. */
function withoutArguments(message: string): string {
  return /^([\w.-]+)\|\{.*\}$/s.exec(message)?.[1] ?? message;
}

function pathOfIssue(path: unknown): FieldPath {
  if (!Array.isArray(path)) return typeof path === 'string' ? stepsOf(path) : [];
  return path
    .map((step: unknown) => (isRecord(step) ? step.key : step))
    .filter(isStep)
    .map(String);
}

function isStep(value: unknown): value is string | number {
  return typeof value === 'string' || typeof value === 'number';
}

function textsIn(value: unknown): string[] {
  return [value].flat().filter((item) => typeof item === 'string');
}
