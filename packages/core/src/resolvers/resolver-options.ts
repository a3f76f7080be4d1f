import { assignModel } from '../base/model.js';
import { checkOptions, type Rule } from '../base/check-options.js';

/** Marks options as checked. Its value says whether the resolver is of a built-in class, and not of a user's subclass. */
const CHECKED = Symbol('checked options');

/**
 * Checks a resolver's options, and gives a copy that the constructors of its base classes do not check again.
 * Unknown keys are refused unless `target` is a user's subclass, which may pass options of its own to `super`.
 *
 * @param target The constructor's `new.target`.
 * @param own The class whose constructor is calling.
 */
export function checkResolverOptions<Options extends object>(
  target: { readonly name: string },
  own: object,
  options: Options,
  rules: Record<string, Rule>,
): Options {
  if (CHECKED in Object(options)) return options;
  checkOptions(target.name, options, rules, target === own);
  return Object.assign(assignModel({}, options), { [CHECKED]: target === own }) as Options;
}

/** Whether the options belong to a built-in resolver. A user's subclass may look for its views anywhere. */
export function isBuiltIn(options: object): boolean {
  return Reflect.get(options, CHECKED) === true;
}
