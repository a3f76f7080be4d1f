import type { Callable } from '../internals.js';

type Keywords = Record<string, unknown>;

/** The name of every function that is generated for a macro. */
export const MACRO_NAME = '$macro';

/** Stands for an argument that was not given, which is not the same as `undefined`. */
export const ABSENT = Symbol('absent');

/** The parameters of a macro, as generated code has them. */
export interface Parameters {
  readonly positional: readonly string[];
  /** Those with a default value, and then `caller`. */
  readonly keywords: readonly string[];
  /** Whether two parameters have the same name. Only the first of them may then get the keyword argument. */
  readonly repeats: boolean;
}

/** Whether the last argument holds keywords. */
export function endsWithKeywords(last: unknown): boolean {
  if (typeof last === 'object') return last !== null && Object.hasOwn(last, '__keywords');
  return typeof last === 'function' && Object.hasOwn(last, '__keywords');
}

/** Matches keyword arguments to parameters as Nunjucks does. A call without keywords needs none of this. */
export class KeywordBinder {
  /** The function being called, and the keyword object that the template created for that call. */
  #callee: Callable | undefined;
  #written: unknown;

  /** Makes a call whose last argument is keywords. */
  call(callee: Callable, context: unknown, ...args: unknown[]): unknown {
    this.#callee = callee;
    this.#written = args[args.length - 1];
    const result = callee.apply(context, args);
    this.#callee = this.#written = undefined;
    return result;
  }

  /** Gives a value for each parameter, in order. */
  bind({ positional, keywords, repeats }: Parameters, args: unknown[]): unknown[] {
    const count = args.length - 1;
    const given = args[count] as Keywords;
    // Nunjucks deletes the keywords that it uses for positional parameters, which is slow. We skip that when
    // the keyword object went straight from a template to a macro, since no other code can see it.
    const deletes =
      count < positional.length && (repeats || given !== this.#written || !this.#callee?.name.endsWith(MACRO_NAME));

    const values: unknown[] = [];
    for (let i = 0; i < positional.length; i++) {
      const name = positional[i] as string;
      values.push(i < count ? args[i] : given[name]);
      if (i >= count && deletes) delete given[name];
    }
    // Surplus arguments fill the parameters that have defaults, but never `caller`.
    for (let i = 0; i < keywords.length - 1 && positional.length + i < count; i++) {
      given[keywords[i] as string] = args[positional.length + i];
    }
    for (const name of keywords) values.push(Object.hasOwn(given, name) ? given[name] : ABSENT);
    return values;
  }
}
