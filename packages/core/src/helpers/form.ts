import type { FormError, RefusedForm } from '../forms/refused-form.js';
import { isTicked, toText } from '../forms/text-values.js';
import { isRecord } from '../base/objects.js';
import { itemsOf } from '../urls/simple-value.js';
import { readArguments, textArgument } from './template-arguments.js';

/** `form` in a template. Its members are its own, since Handlebars and Liquid read no others. */
export interface FormHelper {
  /** Whether this page shows a refused form. */
  readonly submitted: boolean;
  /** Every error, in the form's order. */
  readonly errors: readonly FormError[];
  /** `value(name, initial?)`: the text as it was typed, or `initial` if nothing was submitted. */
  readonly value: (...given: unknown[]) => string;
  /** `selected(name, option, initial?)`: whether a checkbox, radio button or option is on. */
  readonly selected: (...given: unknown[]) => boolean;
  /** `rows(name, initial?)`: the indexes of the rows that were sent, or those of `initial`, a list or a count. */
  readonly rows: (...given: unknown[]) => readonly string[];
  /** `error(name)`: the field's first message. */
  readonly error: (...given: unknown[]) => string | undefined;
}

/** The helper for a page that shows this refused form, or none. */
export function formHelper(form: RefusedForm | undefined): FormHelper {
  // A file or any other object in the body is not text for an input.
  const textsOf = (name: string): string[] => form?.valuesOf(name).filter(isPrimitive).map(toText) ?? [];
  const chosen = new Map<string, Set<string>>();
  const members: FormHelper = {
    submitted: form !== undefined,
    errors: [...(form?.errors ?? [])],
    value: helper('value', (name, initial) => (form ? (textsOf(name).at(-1) ?? '') : toText(initial))),
    selected: helper('selected', (name, option, initial) => {
      if (!form) return isInitial(option, initial);
      // Kept, since a select asks once for each of its options.
      if (!chosen.has(name)) chosen.set(name, new Set(textsOf(name)));
      return option === undefined
        ? isTicked(textsOf(name).at(-1) ?? '')
        : chosen.get(name)?.has(toText(option)) === true;
    }),
    rows: helper('rows', (name, initial) => (form ? [...form.rowsOf(name)] : initialRows(initial))),
    error: helper('error', (name) => form?.firstMessageOf(name)),
  };
  return form ? notingUse(members, form) : members;
}

/**
 * The same helper, which notes on the form when a template uses it, and when it learns that it was refused. To get the
 * helper is no use of it, since some engines copy every value.
 */
function notingUse(members: FormHelper, form: RefusedForm): FormHelper {
  const read = <Answer>(answer: Answer): Answer => {
    form.wasRead = true;
    return answer;
  };
  const told = <Answer>(answer: Answer): Answer => {
    if (answer !== undefined) form.wasTold = true;
    return read(answer);
  };
  return {
    get submitted() {
      return told(members.submitted);
    },
    get errors() {
      return told(members.errors);
    },
    value: (...given) => read(members.value(...given)),
    selected: (...given) => read(members.selected(...given)),
    rows: (...given) => read(members.rows(...given)),
    error: (...given) => told(members.error(...given)),
  };
}

function helper<Result>(member: string, run: (name: string, ...rest: unknown[]) => Result) {
  return (...given: unknown[]): Result => {
    const [name, ...rest] = readArguments(given).positional;
    return run(textArgument(name, `The name in form.${member}()`), ...rest);
  };
}

function isInitial(option: unknown, initial: unknown): boolean {
  if (initial === undefined || initial === null) return false;
  const text = toText(option);
  // Of two radio buttons for a boolean, the one with the value `false` is on when the boolean is not.
  if (typeof initial === 'boolean') return text === 'false' ? !initial : initial;
  return itemsOf(initial).some((item) => toText(item) === text);
}

function initialRows(initial: unknown): string[] {
  if (typeof initial === 'number') return Array.from({ length: initial }, (_, index) => String(index));
  return Array.isArray(initial) || isRecord(initial) ? Object.keys(initial) : [];
}

function isPrimitive(value: unknown): boolean {
  return typeof value !== 'object' && typeof value !== 'function';
}
