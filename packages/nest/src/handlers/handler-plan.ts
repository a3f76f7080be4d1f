import type { Type } from '@nestjs/common';
import { MetadataScanner, type DiscoveryService } from '@nestjs/core';
import type { NameSource } from '#core';
import { RENDER_VIEW, RESPONSE_BODY, TAKES_VIEW_MODEL, VIEW_CONTROLLER } from '../decorators/metadata.js';
import type { RenderViewMetadata } from '../decorators/render-view.decorator.js';
import { isRouteHandler, readRoute, type RouteFacts } from '../nest-internals.js';

export type HandlersMode = 'all' | 'marked';

/** What is known at start-up of a handler whose results may be views. */
export interface HandlerPlan extends RouteFacts {
  readonly controller: Type;
  readonly handler: object;
  /** `BooksController.list` */
  readonly label: string;
  readonly source: NameSource;
  /** It has `@RenderView`, or its class `@ViewController`. */
  readonly marked: boolean;
  readonly renderView: RenderViewMetadata | undefined;
  readonly takesViewModel: boolean;
}

export function planHandlers(discovery: DiscoveryService, mode: HandlersMode): HandlerPlan[] {
  const scanner = new MetadataScanner();
  const controllers = new Set(discovery.getControllers().map(({ metatype }) => metatype as Type));
  return [...controllers].flatMap((controller) =>
    scanner
      .getAllMethodNames(controller.prototype as object)
      .flatMap((name) => planHandler(controller, name, mode) ?? []),
  );
}

function planHandler(controller: Type, methodName: string, mode: HandlersMode): HandlerPlan | undefined {
  const handler: unknown = Reflect.get(controller.prototype as object, methodName);
  if (!isRouteHandler(handler)) return undefined;
  const route = readRoute(controller, handler, methodName);
  const renderView = Reflect.getMetadata(RENDER_VIEW, handler) as RenderViewMetadata | undefined;
  const marked = renderView !== undefined || Reflect.hasMetadata(VIEW_CONTROLLER, controller);
  const optedOut =
    Reflect.hasMetadata(RESPONSE_BODY, handler) || (!renderView && Reflect.hasMetadata(RESPONSE_BODY, controller));
  if (route.answersItself || optedOut || (mode === 'marked' && !marked)) return undefined;

  const label = `${controller.name}.${methodName}`;
  const hint = 'If this handler returns text rather than a view name, mark it @ResponseBody().';
  const takesViewModel = Reflect.hasMetadata(TAKES_VIEW_MODEL, controller, methodName);
  return {
    ...route,
    controller,
    handler,
    label,
    source: { origin: `returned by ${label}`, hint },
    marked,
    renderView,
    takesViewModel,
  };
}
