import * as common from '@nestjs/common';
import type { CallHandler, ExecutionContext, NestInterceptor } from '@nestjs/common';
import { isRecord } from '#core';
import { isCacheInterceptor } from '../nest-internals.js';
import { findState } from '../platform/request-state.js';
import type { InterceptorKind } from './call-state.js';
import { rulesOf } from './class-serializer.js';
import type { HandlerCall } from './handler-call.js';
import { throughInterceptor } from './through-interceptor.js';

const WATCHED = Symbol.for('nest-view-resolution.watched');

/** Nest 11 has no schema serializer. */
const { StandardSchemaSerializerInterceptor } = common as Partial<typeof common>;

/**
 * Routes what goes into and comes out of an application's interceptor through the call's state. It changes nothing
 * for a request that has no call, so an interceptor that several applications share is safe.
 *
 * An interceptor placed beside it could not do this job: only from here can the handler still be reached after a cache
 * has answered with another visitor's page.
 */
export function watchInterceptor(interceptor: object): void {
  if (typeof Reflect.get(interceptor, 'intercept') !== 'function') return;
  if (Object.hasOwn(interceptor, WATCHED)) return;
  if (!Object.isExtensible(interceptor)) return watchInterceptor(Object.getPrototypeOf(interceptor) as object);
  const own = Object.getOwnPropertyDescriptor(interceptor, 'intercept')?.value as Intercept | undefined;
  const intercept: Intercept = function (context, next) {
    // Looked up late, for tools that patch the class after start-up.
    const original = own ?? (Object.getPrototypeOf(interceptor) as { intercept: Intercept }).intercept;
    const call = callOf(context);
    if (!call) return original.call(this, context, next);
    const rules = this instanceof common.ClassSerializerInterceptor ? rulesOf(this, context) : undefined;
    const name = interceptor.constructor?.name ?? 'Object';
    return throughInterceptor(
      call,
      { kind: kindOf(this as object), name, rules, run: (inner) => original.call(this, context, inner) },
      next,
    );
  };
  // A proxy keeps what an own function carries, such as the calls of a test's mock.
  const value = own
    ? new Proxy(own, {
        apply: (_, self, [context, next]: Parameters<Intercept>) => intercept.call(self, context, next),
      })
    : intercept;
  Object.defineProperties(interceptor, {
    intercept: { value, writable: true, configurable: true },
    [WATCHED]: { value: true },
  });
}

type Intercept = (
  this: unknown,
  context: ExecutionContext,
  next: CallHandler,
) => ReturnType<NestInterceptor['intercept']>;

/** The call that the view interceptor has opened. A unit test may give an interceptor only part of a context. */
export function callOf(context: ExecutionContext): HandlerCall | undefined {
  const request: unknown = context.getType?.() === 'http' && context.getArgByIndex?.(0);
  const call = isRecord(request) ? (findState(request)?.call as HandlerCall | undefined) : undefined;
  return call?.plan.controller === context.getClass?.() ? call : undefined;
}

function kindOf(interceptor: object): InterceptorKind {
  if (interceptor instanceof common.ClassSerializerInterceptor) return 'class-serializer';
  if (StandardSchemaSerializerInterceptor && interceptor instanceof StandardSchemaSerializerInterceptor) {
    return 'schema-serializer';
  }
  return isCacheInterceptor(interceptor) ? 'cache' : 'other';
}
