import { AsyncLocalStorage } from 'node:async_hooks';
import { setImmediate } from 'node:timers/promises';
import type { ArgumentMetadata } from '@nestjs/common';
import { isPending } from '#core';
import { PIPE_HOOKS } from '../nest-internals.js';

/** One run of a pipe's `transform`. */
export interface PipeCall {
  readonly pipe: object;
  readonly value: unknown;
  readonly metadata: ArgumentMetadata | undefined;
  /** What the pipe gave its `exceptionFactory`: the errors by field, which the exception no longer has. */
  factoryInput?: { readonly errors: unknown };
  /** The file that `ParseFilePipe` was checking last. */
  file?: unknown;
}

export interface PipeFailure extends PipeCall {
  readonly error: unknown;
}

/** Hooks around one run of a pipe. Each method calls `proceed`, and returns its result. */
export interface AroundPipe {
  transform(proceed: (value: unknown) => unknown): unknown;
  /** A `ValidationPipe` is about to validate the instance that it has made. */
  validate(instance: unknown, proceed: () => unknown): unknown;
}

/** A pipe is not told which request it serves, so the request's watch travels with the async context. */
const context = new AsyncLocalStorage<{
  readonly watch: PipeWatch;
  readonly call?: PipeCall;
  readonly around?: AroundPipe | undefined;
}>();
/** Before Node 24, an enabled AsyncLocalStorage slows every promise of the process, so it is on only while in use. */
const openWatches = new Set<PipeWatch>();

const WATCHED = Symbol('watched pipe');

/** Records which pipes fail during one request. Nest runs the pipes of all parameters at once, and reports only one. */
export class PipeWatch {
  readonly failures: PipeFailure[] = [];
  readonly #running = new Set<Promise<unknown>>();

  constructor(private readonly aroundOf: (call: PipeCall) => AroundPipe | undefined) {}

  /** Watches the pipes that `start` leads to, until {@link close}. */
  open<T>(start: () => T): T {
    openWatches.add(this);
    return context.run({ watch: this }, start);
  }

  close(): void {
    openWatches.delete(this);
    // A connection or timer that the handler has made can keep this object alive. Do not keep the visitor's input with
    // it.
    this.failures.length = 0;
    if (openWatches.size === 0) context.disable();
  }

  /** Resolves once the pipes of every parameter have finished. */
  async settle(): Promise<void> {
    do {
      await Promise.all(this.#running);
      await setImmediate(); // A parameter's next pipe starts a few ticks after the one before it.
    } while (this.#running.size > 0);
  }

  run(call: PipeCall, transform: (value: unknown) => unknown): unknown {
    const note = (error: unknown): void => void (openWatches.has(this) && this.failures.push({ ...call, error }));
    try {
      const around = this.aroundOf(call);
      const result = context.run({ watch: this, call, around }, () =>
        around ? around.transform(transform) : transform(call.value),
      );
      if (!isPending(result)) return result;
      const promise = Promise.resolve(result);
      const running: Promise<unknown> = promise.then(undefined, note).then(() => this.#running.delete(running));
      this.#running.add(running);
      return promise;
    } catch (error) {
      note(error);
      throw error;
    }
  }
}

/** Lets a {@link PipeWatch} see this pipe. Outside a watch the pipe behaves as before, so other routes can share it. */
export function watchPipe(pipe: object): void {
  if (!Object.isExtensible(pipe) || Object.hasOwn(pipe, WATCHED)) return;
  Object.defineProperty(pipe, WATCHED, { value: true });
  wrap(pipe, 'transform', ([value, metadata, ...rest], proceed) => {
    const { watch, call } = context.getStore() ?? {};
    // A pipe that is called by another pipe is not recorded separately.
    if (!watch || call || !openWatches.has(watch)) return proceed();
    const transform = (given: unknown): unknown => proceed([given, metadata, ...rest]);
    return watch.run({ pipe, value, metadata: metadata as ArgumentMetadata | undefined }, transform);
  });
  wrap(pipe, PIPE_HOOKS.makesException, ([errors], proceed) => {
    const call = context.getStore()?.call;
    if (call) call.factoryInput = { errors };
    return proceed();
  });
  wrap(pipe, PIPE_HOOKS.validates, ([instance], proceed) => {
    const around = context.getStore()?.around;
    return around ? around.validate(instance, proceed) : proceed();
  });
  wrap(pipe, PIPE_HOOKS.checksFile, ([file], proceed) => {
    const call = context.getStore()?.call;
    if (call) call.file = file;
    return proceed();
  });
}

type Method = (this: unknown, ...args: unknown[]) => unknown;

function wrap(
  pipe: object,
  name: string,
  around: (args: unknown[], proceed: (args?: unknown[]) => unknown) => unknown,
): void {
  if (typeof Reflect.get(pipe, name) !== 'function') return;
  const own = Object.hasOwn(pipe, name) ? (Reflect.get(pipe, name) as Method) : undefined;
  const value: Method = function (...args) {
    // Looked up at each call, since tracing tools may patch the class after start-up.
    const original = own ?? (Reflect.get(Object.getPrototypeOf(pipe) as object, name, pipe) as Method);
    return around(args, (given = args) => original.apply(this, given));
  };
  Reflect.defineProperty(pipe, name, { value, writable: true, configurable: true });
}
