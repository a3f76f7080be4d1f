/*
 * The binder gives an unticked box the value `false`, and an unsent list `[]`. A `@Transform` expects text, and could
 * turn these defaults into `true` or throw. So they are removed from a pipe's input, and set on its result.
 */
import { isPending, isRecord, type Binding } from '#core';
import { validationOptionsOf } from '../nest-internals.js';
import type { AroundPipe, PipeCall } from './pipe-watch.js';

type LateDefault = Binding['lateDefaults'][number];
type Step = LateDefault['steps'][number];

/** Hides the defaults from the transforms of one pipe, and sets them afterwards. */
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
  // Only ValidationPipe has a hook between transforming and validating. Other pipes must get the defaults of required
  // properties in their input, or they would refuse the form.
  const withheld = defaults.filter(({ isOptional }) => isValidationPipe || isOptional);
  return {
    transform: (proceed) =>
      andThen(proceed(withheld.reduce((value, { steps }) => without(value, steps), call.value)), (result) => {
        for (const one of defaults) {
          const holder = holderOf(result, one);
          // If the application's own pipe has returned a plain object with a value here, keep that value.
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

/**
 * The key for a step: the property's name in a class instance, and the input's name in a plain object. With a one-way
 * `@Expose`, a plain object has the property's name too.
 */
function keyIn(holder: object, { name, input }: Step): string {
  return isPlain(holder) && (Object.hasOwn(holder, input) || !Object.hasOwn(holder, name)) ? input : name;
}

function isPlain(value: object | undefined): boolean {
  const prototype = value && (Object.getPrototypeOf(value) as object | null);
  return !prototype || Object.getPrototypeOf(prototype) === null;
}
