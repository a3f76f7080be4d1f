import { findFile, isModelAndView, isUrlName, StatusError, type ViewRuntime } from '#core';
import { toNestError } from '../rendering/deliver.js';
import { HandlerCall } from './handler-call.js';
import type { HandlerPlan } from './handler-plan.js';

/** For a handler whose result Nest ignores or reads in its own way: reports a result that was meant for this library. */
export function checkIgnoredResult(result: unknown, args: unknown[], plan: HandlerPlan, runtime: ViewRuntime): void {
  if (!isModelAndView(result) && !(typeof result === 'string' && isUrlName(result))) return;
  const message = warnOfIgnoredViews(plan, runtime);
  const port = args.map((arg) => HandlerCall.at(arg)).find(Boolean)?.state.port;
  // Nobody else is going to answer.
  if (plan.answersWith === '@Res' && !port?.headersSent && !port?.closed) {
    throw toNestError(new StatusError(500, 'INVALID_RESULT', message));
  }
}

/** Logs, once for a handler, that one of Nest's decorators keeps its views from being rendered. Gives the text. */
export function warnOfIgnoredViews({ label, answersWith }: HandlerPlan, runtime: ViewRuntime): string {
  const remedy = answersWith === '@Res' ? 'Remove it, or write @Res({ passthrough: true })' : 'Remove it';
  const message = `${label} has ${answersWith}(), so the views, redirects and flashes that it returns are ignored. ${remedy}.`;
  runtime.warnOnce(message);
  return message;
}

/** Under `debug`, for a handler whose strings stay text: reports one that was surely meant as a view's name. */
export function checkTextResult(result: string, { label, views }: HandlerPlan, runtime: ViewRuntime): void {
  if (!runtime.settings.debug || views !== 'objects' || result === '') return;
  const hasTemplate = (): boolean =>
    runtime.templateSources().some(({ root, prefix, suffix }) => findFile(root, prefix + result + suffix));
  if (!isUrlName(result) && !hasTemplate()) return;
  runtime.warnOnce(
    `${label} returned the name of a view, a redirect or a forward, which was sent as text. Mark its class ` +
      '@ViewController(), or the handler @ResponseBody() if text is meant.',
  );
}

/** For a route whose response became private after Nest's cache had dealt with the page. */
export function stopCaching({ label, memory }: HandlerPlan, runtime: ViewRuntime): void {
  memory.turnsPrivate = true;
  runtime.warnOnce(
    `An interceptor outside CacheInterceptor made a page of ${label} private, so the route is no longer cached. ` +
      'Set Cache-Control before next.handle(), or take the cache off the route.',
  );
}

/** For an application that left `handlers` out, at the first string from an unmarked handler. */
export function warnOfBareString({ label }: HandlerPlan, runtime: ViewRuntime): void {
  runtime.warnOnce(
    `${label} returned a string, which is taken as a view name because the option "handlers" is left out. A route ` +
      'that returns stored or echoed text can then be made to redirect, or to forward as whoever calls it. Set ' +
      "handlers: 'explicit' and mark the controllers of pages with @ViewController(), or set handlers: 'all' to accept this.",
    'handlers',
  );
}
