import { isRecord } from '../base/objects.js';
import type { FormInput } from '../forms/form-input.js';
import type { FormError, RefusedForm } from '../forms/refused-form.js';
import { isTicked, readsAs, toText, type TimeZone } from '../forms/text-values.js';
import type { Exchange } from '../request/exchange.js';
import { itemsOf } from '../urls/simple-value.js';
import { readArguments, textArgument } from './template-arguments.js';

/**
 * `form` in a template. Each parameter after the first may also be given by its name, as in `type='date'`.
 * The members are own properties, since Handlebars and Liquid read no others.
 */
export interface FormHelper {
  /** Whether this page shows a refused form. */
  readonly submitted: boolean;
  /** Every error: those of the whole form, then in the order of the fields. */
  readonly errors: readonly FormError[];
  /**
   * The text as it was typed, or `initial` if no field of this name was sent.
   *
   * @param type The input's type. `date`, `datetime-local`, `month` and `time` spell a `Date` as that input needs.
   */
  readonly value: (name: string, initial?: unknown, type?: string) => string;
  /** Whether the checkbox, radio button or option with the value `option` is on. `initial` is a value or a list. */
  readonly selected: (name: string, option?: unknown, initial?: unknown) => boolean;
  /** The indexes of the rows that were sent, or else those of `initial`, which is a list or a count. */
  readonly rows: (name: string, initial?: unknown) => readonly string[];
  /** The field's first message. The name `''` is the whole form. */
  readonly error: (name: string) => string | undefined;
  /** `form` for the form of one handler, named as in `route`. It is not submitted if another handler's form was. */
  readonly of: (routeName: string) => FormHelper;
}

/** The helper for one rendering. */
export function formHelper(exchange: Exchange): FormHelper {
  const { state, root, runtime } = exchange;
  const refused = root.refusedForm;
  const search = state.searchInput ?? root.searchInput;
  const timeZone: TimeZone = () => exchange.timeZone;
  const of = member('of', [], (routeName): FormHelper => {
    const { routes } = runtime;
    const { paths } = routes.named(routeName);
    // Controllers of different modules can share a name, but not the objects of their paths.
    const isNamed = ({ handler }: FormInput): boolean =>
      routes.of(handler.controller, handler.methodName).paths.some((path) => paths.includes(path));
    if (refused && isNamed(refused.input)) return helper;
    return membersOf(search && isNamed(search) ? search : undefined, undefined, timeZone, of);
  });
  const members = membersOf(refused?.input ?? search, refused, timeZone, of);
  const helper = refused ? notingUse(members, refused) : members;
  return helper;
}

function membersOf(
  input: FormInput | undefined,
  refused: RefusedForm | undefined,
  timeZone: TimeZone,
  of: FormHelper['of'],
): FormHelper {
  // A file or any other object in the body is not text for an input.
  const sentOf = (name: string): unknown[] | undefined => input?.valuesOf(name)?.filter(isPrimitive);
  // Remembered, since a select asks once for each of its options.
  const choices = new Map<string, Set<unknown>>();
  const isChosen = (name: string, text: string): boolean => {
    const chosen =
      choices.get(name) ?? new Set(sentOf(name)?.map((one) => (typeof one === 'boolean' ? one : toText(one))));
    choices.set(name, chosen);
    // A JSON body has booleans where a form has the text of an option.
    return chosen.has(text) || (text !== '' && chosen.has(isTicked(text)));
  };
  return {
    submitted: refused !== undefined,
    errors: [...(refused?.errors ?? [])],
    value: member('value', ['initial', 'type'], (name, initial, type) => {
      const sent = sentOf(name);
      return sent ? toText(sent.at(-1)) : toText(initial, timeZone, type);
    }),
    selected: member('selected', ['option', 'initial'], (name, option, initial) => {
      if (option === undefined) return input ? isTicked(toText(sentOf(name)?.at(-1))) : initial === true;
      const text = toText(option, timeZone);
      if (input) return isChosen(name, text);
      return initial !== undefined && itemsOf(initial).some((stored) => readsAs(text, stored, timeZone));
    }),
    rows: member('rows', ['initial'], (name, initial) => (input ? [...input.rowsOf(name)] : initialRows(initial))),
    error: member('error', [], (name) => refused?.firstMessageOf(name)),
    of,
  };
}

/**
 * Wraps the helper so that the form records whether a template used it, and whether it showed the refusal. Merely
 * reading `form` does not count, since some engines copy every value of a model.
 */
function notingUse(members: FormHelper, form: RefusedForm): FormHelper {
  const read = <Answer>(answer: Answer): Answer => {
    form.wasRead = true;
    return answer;
  };
  const told = <Answer>(answer: Answer): Answer => {
    if (answer !== undefined) form.wasRefusalShown = true;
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
    of: members.of,
  };
}

/** A member that takes a name, and then these parameters by position or by keyword. */
function member<Result>(
  memberName: string,
  parameters: readonly string[],
  run: (name: string, ...rest: unknown[]) => Result,
): (...given: unknown[]) => Result {
  const what = `The name in form.${memberName}()`;
  return (...given) => {
    const { positional, keywords } = readArguments(given);
    const rest = parameters.map((key, at) => (keywords && key in keywords ? keywords[key] : positional[at + 1]));
    return run(textArgument(positional[0], what), ...rest);
  };
}

function initialRows(initial: unknown): string[] {
  if (typeof initial === 'number') return Array.from({ length: initial }, (_, index) => String(index));
  return Array.isArray(initial) || isRecord(initial) ? Object.keys(initial) : [];
}

function isPrimitive(value: unknown): boolean {
  return typeof value !== 'object' && typeof value !== 'function';
}
