import type { NestInterceptor } from '@nestjs/common';
import { findState } from '../platform/request-state.js';
import type { FormSubmission } from './form-submission.js';

const BRAND = Symbol.for('nest-view-resolution.formInterceptor');

/**
 * The innermost interceptor of a form's handler: it runs after any upload interceptor and before the pipes. It has no
 * state, so applications can share it.
 */
export const formInterceptor: NestInterceptor & { readonly [BRAND]: true } = {
  [BRAND]: true,
  intercept(context, next) {
    const call = context.getType() === 'http' ? findState(context.getArgByIndex<object>(0))?.call : undefined;
    const submission = (call as { form?: FormSubmission } | undefined)?.form;
    return submission ? submission.submit(next) : next.handle();
  },
};

/**
 * Moves {@link formInterceptor} to the end of a handler's interceptors, behind those declared above `@FormView`.
 * It changes the list in place, since a wrapped handler shares the list with the original.
 */
export function moveInnermost(interceptors: unknown[]): void {
  const index = interceptors.findIndex((one) => typeof one === 'object' && one !== null && BRAND in one);
  if (index !== -1) interceptors.push(...interceptors.splice(index, 1));
}
