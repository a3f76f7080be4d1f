import type { Callable } from '../internals.js';

type Keywords = Record<string, unknown>;

/** Binds a call's arguments to a macro's parameters as Nunjucks does, without building arrays on the way. */
export function makeMacro(names: readonly string[], keywordNames: readonly string[], body: Callable): Callable {
  return function macro(...args) {
    const last = args.length === 0 ? undefined : args[args.length - 1];
    const hasKeywords = Boolean(last) && Object.hasOwn(last as object, '__keywords');
    const count = hasKeywords ? args.length - 1 : args.length;
    if (count === names.length) return body.apply(this, args);

    const keywords = (hasKeywords ? last : {}) as Keywords;
    // Surplus arguments fill the parameters that have defaults, and keywords fill the missing ones.
    for (let i = names.length; i < count && i - names.length < keywordNames.length; i++) {
      keywords[keywordNames[i - names.length] as string] = args[i];
    }
    for (let i = count; i < names.length; i++) {
      const name = names[i] as string;
      args[i] = keywords[name];
      delete keywords[name];
    }
    // The body has no parameter after this one, so what follows in args does not matter.
    args[names.length] = keywords;
    return body.apply(this, args);
  };
}
