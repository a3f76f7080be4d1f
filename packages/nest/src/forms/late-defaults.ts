/*
 * An unticked box is `false` in the body, and an empty list is `[]`. A `@Transform` expects text, and could turn these
 * values into `true` or throw. So they are taken out of what a pipe gets, and set on what it makes.
 */
import { isPending, isRecord, type Binding } from '#core';
import { validationOptionsOf } from '../nest-internals.js';
import type { AroundPipe, PipeCall } from './pipe-watch.js';

type LateDefault = Binding['lateDefaults'][number];
type Step = LateDefault['steps'][number];

/** Keeps the defaults of a form from the transforms that one pipe runs. */
export function withLateDefaults(all: readonly LateDefault[], call: PipeCall): AroundPipe {
  // For `@Body('address')` the pipe has only that part of the form.
  const field = call.metadata?.data;
  const own = field
    ? all.flatMap((one) => (one.steps[0]?.input === field ? [{ ...one, steps: one.steps.slice(1) }] : []))
    : all;
  // An earlier pipe may have set another value.
  const defaults = own.filter(({ steps, value }) => steps.length > 0 && valueAt(call.value, steps) === value);
  const options = validationOptionsOf(call.pipe);
  const isValidationPipe = options !== undefined && !options.isList;
  // Any other pipe cannot be reached between its transforms and its rules, so it needs the required values beforehand.
  const withheld = defaults.filter(({ isOptional }) => isValidationPipe || isOptional);
  return {
    transform: (proceed) =>
      andThen(proceed(withheld.reduce((value, { steps }) => without(value, steps), call.value)), (result) => {
        for (const one of defaults) {
          const holder = holderOf(result, one);
          // A value in a plain object from the application's own pipe is that pipe's decision, not a transform's.
          if (isValidationPipe || !isPlain(holder) || valueAt(result, one.steps) === undefined) set(result, one);
        }
      }),
    validate(instance, proceed) {
      for (const one of withheld) set(instance, one);
      // Without `transform: true`, the pipe may run the transforms again to make a plain object.
      return andThen(proceed(), () => {
        for (const one of withheld) {
          const holder = holderOf(instance, one);
          if (holder) delete holder[keyIn(holder, one.steps.at(-1) as Step)];
        }
      });
    },
  };
}

function andThen(result: unknown, use: (value: unknown) => void): unknown {
  const pass = (value: unknown): unknown => (use(value), value);
  return isPending(result) ? Promise.resolve(result).then(pass) : pass(result);
}

function set(root: unknown, one: LateDefault): void {
  const holder = holderOf(root, one);
  if (holder) Reflect.set(holder, keyIn(holder, one.steps.at(-1) as Step), one.value);
}

/** A copy that lacks one value. The pipes of other parameters share the original. */
function without(holder: unknown, [step, ...rest]: readonly Step[]): unknown {
  const empty: unknown = Array.isArray(holder) ? [] : Object.create(Object.getPrototypeOf(holder) as object | null);
  const copy = Object.assign(empty as Record<string, unknown>, holder);
  const key = keyIn(copy, step as Step);
  if (rest.length > 0) copy[key] = without(copy[key], rest);
  else delete copy[key];
  return copy;
}

function holderOf(root: unknown, { steps }: LateDefault): Record<string, unknown> | undefined {
  const holder = valueAt(root, steps.slice(0, -1));
  return isRecord(holder) ? holder : undefined;
}

function valueAt(root: unknown, steps: readonly Step[]): unknown {
  return steps.reduce((holder, step): unknown => {
    if (typeof holder !== 'object' || holder === null) return undefined;
    const key = keyIn(holder, step);
    return Object.hasOwn(holder, key) ? Reflect.get(holder, key) : undefined;
  }, root);
}

/** An instance has the property's name. A plain object has the name of the input, unless `@Expose` is one-way. */
function keyIn(holder: object, { name, input }: Step): string {
  return isPlain(holder) && (Object.hasOwn(holder, input) || !Object.hasOwn(holder, name)) ? input : name;
}

function isPlain(value: object | undefined): boolean {
  const prototype = value && (Object.getPrototypeOf(value) as object | null);
  return !prototype || Object.getPrototypeOf(prototype) === null;
}
