import { describeValue } from './describe.js';
import { didYouMean } from './near-name.js';
import { isRecord } from './objects.js';
import { ViewResolutionError } from './view-resolution-error.js';

export interface Rule {
  /** Completes "must be …". */
  readonly expected: string;
  readonly test: (value: unknown) => boolean;
}

/** One rule for each option, so that the compiler notices an option that nothing checks. */
export type Rules<Options> = { readonly [Key in keyof Options]-?: Rule };

export function invalidOption(message: string): ViewResolutionError {
  return new ViewResolutionError('INVALID_OPTION', message);
}

/**
 * Throws for the first option that breaks its rule. `undefined` stands for the default.
 * Unknown keys are refused only when `closed`: a user's subclass may pass options of its own to `super`.
 */
export function checkOptions(owner: string, options: unknown, rules: Record<string, Rule>, closed = true): void {
  if (!isRecord(options)) throw invalidOption(`${owner} takes an object of options, not ${describeValue(options)}.`);
  for (const key of Object.keys(options)) {
    const rule = Object.hasOwn(rules, key) ? rules[key] : undefined;
    const value = options[key];
    if (!rule && closed) throw invalidOption(`${owner} has no option "${key}".${didYouMean(key, Object.keys(rules))}`);
    if (rule && value !== undefined && !rule.test(value)) {
      const found = key === 'secret' ? '' : `, not ${describeValue(value)}`;
      throw invalidOption(`Option "${key}" of ${owner} must be ${rule.expected}${found}.`);
    }
  }
}
