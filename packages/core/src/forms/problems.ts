import { isRecord } from '../base/objects.js';
import type { Model } from '../base/model.js';
import { stepsOf, type FieldPath } from './field-name.js';
import { MAX_ERRORS } from './limits.js';

/** An error as a validator sees it: an index in `path` is a position in the array that it was given. */
export interface Problem {
  /** Empty for the whole form. */
  readonly path: FieldPath;
  readonly message: string;
  readonly code?: string | undefined;
  /** The rule's arguments, if the error itself has them. */
  readonly values?: Readonly<Model> | undefined;
}

/**
 * The order of a field's errors: presence, then type, then the rest. An empty field fails most rules, and text in a
 * number field also fails its bounds, so the most basic error is shown first.
 */
const RULE_ORDER = [
  /^(?:isDefined|isNotEmpty|arrayNotEmpty|isNotEmptyObject)$/,
  /^is(?:Array|Object)$/,
  /^is(?:String|Int|Number|Boolean|Date|NumberString|BooleanString|DateString)$/,
  /^/,
];

/** The properties of an issue in which Zod and Valibot give a rule's arguments. Others may hold the submitted value. */
const BOUNDS = ['minimum', 'maximum', 'inclusive', 'exact', 'divisor', 'multipleOf', 'requirement'];

/**
 * The problems in a list of class-validator's errors or of Standard Schema's issues, and none in anything else.
 * The submitted values, which both lists also hold, are left out.
 */
export function problemsInList(list: unknown): Problem[] {
  const problems: Problem[] = [];
  const add = (entries: unknown, parent: FieldPath): void => {
    for (const entry of Array.isArray(entries) ? (entries as unknown[]) : []) {
      if (problems.length >= MAX_ERRORS) return;
      if (!isRecord(entry)) continue;
      if (typeof entry.message === 'string') {
        const code = typeof entry.code === 'string' ? entry.code : undefined;
        const bounds = BOUNDS.filter((key) => entry[key] !== undefined).map((key) => [key, entry[key]] as const);
        problems.push(formProblem(pathOfIssue(entry.path), entry.message, code, Object.fromEntries(bounds)));
        continue;
      }
      const path = isStep(entry.property) ? [...parent, String(entry.property)] : parent;
      const failed = Object.entries(isRecord(entry.constraints) ? entry.constraints : {});
      failed.sort(([a], [b]) => rankOf(a) - rankOf(b));
      for (const [code, message] of failed) problems.push(formProblem(path, String(message), code));
      add(entry.children, path);
    }
  };
  add(list, []);
  return problems;
}

/** The problems in `{ field: message | messages }`, where the field `''` is the whole form. */
export function problemsByField(messages: object): Problem[] {
  return Object.entries(messages).flatMap(([name, given]) =>
    textsIn(given).map((message) => formProblem(stepsOf(name), message)),
  );
}

/** The problems in the response of an HTTP exception, by field if the response lists them by field. */
export function problemsInResponse(response: unknown): Problem[] {
  const { message, errors, issues } = isRecord(response) ? response : { message: response, errors: [], issues: [] };
  for (const list of [errors, issues, message]) {
    const problems = problemsInList(list);
    if (problems.length > 0) return problems;
  }
  const byField = [message, errors].filter(isRecord).flatMap(problemsByField);
  return byField.length > 0 ? byField : problemsByField({ '': message });
}

/**
 * Makes a problem. nestjs-i18n's `i18nValidationMessage` gives `key|{"value":…,"constraints":…}`, where a page must not
 * show the submitted value. The key becomes the message, and the other arguments become `values`.
 */
export function formProblem(path: FieldPath, message: string, code?: string, values?: Readonly<Model>): Problem {
  const end = message.endsWith('}') ? message.search(/\|\{["}]/) : -1;
  if (end === -1) return { path, message, code, values };
  return { path, message: message.slice(0, end), code, values: values ?? argumentsIn(message.slice(end + 1)) };
}

function argumentsIn(json: string): Model | undefined {
  try {
    const values = JSON.parse(json) as Model;
    delete values.value;
    return values;
  } catch {
    return undefined; // class-validator replaces "$value" inside the JSON with text that it does not escape.
  }
}

function rankOf(code: string): number {
  return RULE_ORDER.findIndex((rules) => rules.test(code));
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
