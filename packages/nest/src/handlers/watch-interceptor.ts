import * as common from '@nestjs/common';
import type { CallHandler, ExecutionContext, NestInterceptor } from '@nestjs/common';
import { from, isObservable, mergeAll, throwError, type Observable } from 'rxjs';
import { isCacheInterceptor } from '../nest-internals.js';
import type { InterceptorKind } from './call-state.js';
import { rulesOf } from './class-serializer.js';
import { HandlerCall } from './handler-call.js';
import { renderLast } from './render-last.js';
import { InterceptorStep } from './through-interceptor.js';

const WATCHED = Symbol.for('nest-view-resolution.watched');

/** Nest 11 has no schema serializer. */
const { StandardSchemaSerializerInterceptor } = common as Partial<typeof common>;

type Output = ReturnType<NestInterceptor['intercept']>;
type Intercept = (this: object, context: ExecutionContext, next: CallHandler) => Output;

/** Gives a route that returns pages an outermost interceptor, if it has no other. Applications can share it. */
export const pageInterceptor: NestInterceptor & { [WATCHED]: true } = {
  [WATCHED]: true,
  intercept(context, next) {
    const call = HandlerCall.of(context);
    return !call || call.isIntercepted || call.plan.answersWith ? next.handle() : renderLast(call, () => next.handle());
  },
};

/**
 * Wraps the `intercept` of one of the application's interceptors, so that it runs as a step of the request's call.
 * An interceptor placed beside it could not reach the handler once a cache has answered with another visitor's page.
 */
export function watchInterceptor(interceptor: object): void {
  if (typeof Reflect.get(interceptor, 'intercept') !== 'function' || Object.hasOwn(interceptor, WATCHED)) return;
  if (!Object.isExtensible(interceptor)) return watchInterceptor(Object.getPrototypeOf(interceptor) as object);
  const own = Object.getOwnPropertyDescriptor(interceptor, 'intercept')?.value as Intercept | undefined;
  const [kind, name] = [kindOf(interceptor), interceptor.constructor?.name ?? 'Object'];
  const intercept: Intercept = function (context, next) {
    // Looked up late, for tools that patch the class after start-up.
    const original = own ?? (Object.getPrototypeOf(interceptor) as { intercept: Intercept }).intercept;
    const call = HandlerCall.of(context);
    if (call?.plan.answersWith)
      return original.call(this, context, { handle: () => (call.noteAsyncContext(), next.handle()) });
    // Without an open link, another interceptor has called this one as a helper.
    if (!call || (call.isIntercepted && !call.link)) return original.call(this, context, next);
    const run = (): Output => {
      const rules =
        kind === 'class-serializer' ? rulesOf(this as common.ClassSerializerInterceptor, context) : undefined;
      const step = new InterceptorStep(call, next, kind, name, rules);
      if (call.link) call.link.read = step.read;
      call.link = undefined;
      return original.call(this, context, step);
    };
    return call.isIntercepted ? run() : renderLast(call, () => observe(run));
  };
  // A proxy keeps what an own function carries, such as the calls of a test's mock.
  const apply = (_: unknown, self: object, args: Parameters<Intercept>): Output => intercept.apply(self, args);
  Object.defineProperties(interceptor, {
    intercept: { value: own ? new Proxy(own, { apply }) : intercept, writable: true, configurable: true },
    [WATCHED]: { value: true },
  });
}

/** An interceptor's output as Nest reads it. It may also throw, or return a promise. */
function observe(run: () => Output): Observable<unknown> {
  try {
    const output = run();
    return isObservable(output) ? output : from(Promise.resolve(output)).pipe(mergeAll());
  } catch (error) {
    return throwError(() => error);
  }
}

function kindOf(interceptor: object): InterceptorKind {
  const isA = (type?: common.Type): boolean =>
    type !== undefined && (interceptor === type.prototype || interceptor instanceof type);
  if (isA(common.ClassSerializerInterceptor)) return 'class-serializer';
  if (isA(StandardSchemaSerializerInterceptor)) return 'schema-serializer';
  return isCacheInterceptor(interceptor) ? 'cache' : 'other';
}
