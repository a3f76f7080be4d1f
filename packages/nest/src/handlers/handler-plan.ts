import type { Type } from '@nestjs/common';
import { MetadataScanner, type DiscoveryService } from '@nestjs/core';
import type { NameSource } from '#core';
import { RENDER_VIEW, RESPONSE_BODY, TAKES_VIEW_MODEL, VIEW_CONTROLLER } from '../decorators/metadata.js';
import type { RenderViewMetadata } from '../decorators/render-view.decorator.js';
import { formViewOf, type FormViewMetadata } from '../forms/form-view.decorator.js';
import { isRouteHandler, listControllers, readRoute, type RouteFacts } from '../nest-internals.js';
import { RouteMemory } from './route-memory.js';

/**
 * Which handlers return views.
 *
 * - `'explicit'`: a `ModelAndView` or a `View` renders from any controller. A string is a view name only from a
 *   `@ViewController` or a `@RenderView` handler.
 * - `'marked'`: only those two return views at all.
 * - `'all'`: every handler does, and any string is a view name.
 */
export type HandlersMode = 'explicit' | 'marked' | 'all';

/** What is known of a route's handler at start-up. */
export interface HandlerPlan extends RouteFacts {
  readonly controller: Type;
  readonly methodName: string;
  /** The method as the class declares it. */
  readonly handler: object;
  /** The method as the controller's instance has it, which a tool may have wrapped. Unknown in a request scope. */
  readonly instanceHandler: object | undefined;
  /** `BooksController.list` */
  readonly label: string;
  readonly source: NameSource;
  /** Which results are views: strings too, only `ModelAndView` and `View` objects, or none. */
  readonly views: 'names' | 'objects' | 'none';
  /** It has `@RenderView` or `@FormView`, or its class `@ViewController`. */
  readonly marked: boolean;
  readonly hasResponseBody: boolean;
  readonly renderView: RenderViewMetadata | undefined;
  readonly formView: FormViewMetadata | undefined;
  readonly takesViewModel: boolean;
  readonly memory: RouteMemory;
}

const UNMARKED_VIEWS = { all: 'names', explicit: 'objects', marked: 'none' } as const;

/** A plan for every route of the application, whether it returns views or not. */
export function planHandlers(discovery: DiscoveryService, mode: HandlersMode): HandlerPlan[] {
  const scanner = new MetadataScanner();
  return [...listControllers(discovery)].flatMap(([controller, instance]) =>
    scanner
      .getAllMethodNames(controller.prototype as object)
      .flatMap((name) => planHandler(controller, instance, name, mode) ?? []),
  );
}

function planHandler(
  controller: Type,
  instance: object | undefined,
  methodName: string,
  mode: HandlersMode,
): HandlerPlan | undefined {
  const handler: unknown = Reflect.get(controller.prototype as object, methodName);
  if (!isRouteHandler(handler)) return undefined;
  const route = readRoute(controller, handler, methodName);
  const renderView = Reflect.getMetadata(RENDER_VIEW, handler) as RenderViewMetadata | undefined;
  const formView = formViewOf(controller, methodName);
  const marked = renderView !== undefined || formView !== undefined || Reflect.hasMetadata(VIEW_CONTROLLER, controller);
  const hasResponseBody =
    Reflect.hasMetadata(RESPONSE_BODY, handler) || (!renderView && Reflect.hasMetadata(RESPONSE_BODY, controller));
  const label = `${controller.name}.${methodName}`;
  const hint = 'If this handler returns text rather than a view name, mark it @ResponseBody().';
  return {
    ...route,
    controller,
    methodName,
    handler,
    instanceHandler: instance && (Reflect.get(instance, methodName) as object),
    label,
    source: { origin: `returned by ${label}`, hint },
    views: route.answersWith || hasResponseBody ? 'none' : marked ? 'names' : UNMARKED_VIEWS[mode],
    marked,
    hasResponseBody,
    renderView,
    formView,
    takesViewModel: Reflect.hasMetadata(TAKES_VIEW_MODEL, controller, methodName),
    memory: new RouteMemory(),
  };
}
