/*
 * Everything that this package needs of Nest beyond its public API, each with its reason.
 * The application in test/package/ exercises all of it on every supported major.
 */
import { isPromise } from 'node:util/types';
import {
  ParseArrayPipe,
  RequestMethod,
  Scope,
  ValidationPipe,
  type ArgumentsHost,
  type CanActivate,
  type ClassSerializerContextOptions,
  type ClassSerializerInterceptor,
  type ExceptionFilter,
  type ExecutionContext,
  type HttpServer,
  type InjectionToken,
  type NestInterceptor,
  type Type,
} from '@nestjs/common';
import {
  HTTP_CODE_METADATA,
  INTERCEPTORS_METADATA,
  METHOD_METADATA,
  MODULE_PATH,
  PATH_METADATA,
  PIPES_METADATA,
  REDIRECT_METADATA,
  RENDER_METADATA,
  RESPONSE_PASSTHROUGH_METADATA,
  ROUTE_ARGS_METADATA,
  SSE_METADATA,
  VERSION_METADATA,
} from '@nestjs/common/constants.js';
import { RouteParamtypes } from '@nestjs/common/enums/route-paramtypes.enum.js';
import { addLeadingSlash } from '@nestjs/common/utils/shared.utils.js';
import {
  BaseExceptionFilter,
  ContextIdFactory,
  ModuleRef,
  type ApplicationConfig,
  type DiscoveryService,
  type ModulesContainer,
} from '@nestjs/core';
import { PipesContextCreator } from '@nestjs/core/pipes/pipes-context-creator.js';
import { RoutePathFactory } from '@nestjs/core/router/route-path-factory.js';
import { isObservable, tap } from 'rxjs';
import type { GlobalPrefix, RouteDefinition } from '#core';
import { keepAsyncContext } from './keep-async-context.js';

export interface RouteFacts {
  /** The decorator that takes the answer out of the result's hands. `@Res` stands for `@Next` too. */
  readonly answersWith: '@Render' | '@Redirect' | '@Sse' | '@Res' | undefined;
  readonly hasPassthroughResponse: boolean;
  readonly httpCode: number | undefined;
  /** The status that Nest sets before the handler runs. */
  readonly presetStatus: number;
}

const ANSWERING = [
  [RENDER_METADATA, '@Render'],
  [REDIRECT_METADATA, '@Redirect'],
  [SSE_METADATA, '@Sse'],
] as const;

/** Nest has no public way to ask what its own decorators say about a handler. */
export function readRoute(controller: Type, handler: object, methodName: string): RouteFacts {
  const has = (key: string): boolean => Boolean(Reflect.getMetadata(key, handler));
  const parameters = Object.keys((Reflect.getMetadata(ROUTE_ARGS_METADATA, controller, methodName) ?? {}) as object);
  const takesResponse = [RouteParamtypes.RESPONSE, RouteParamtypes.NEXT].some((type) =>
    parameters.some((key) => key.startsWith(`${type}:`)),
  );
  const passthrough = Boolean(Reflect.getMetadata(RESPONSE_PASSTHROUGH_METADATA, controller, methodName));
  const httpCode = Reflect.getMetadata(HTTP_CODE_METADATA, handler) as number | undefined;
  return {
    answersWith: ANSWERING.find(([key]) => has(key))?.[1] ?? (takesResponse && !passthrough ? '@Res' : undefined),
    hasPassthroughResponse: passthrough,
    httpCode,
    presetStatus: httpCode ?? (Reflect.getMetadata(METHOD_METADATA, handler) === RequestMethod.POST ? 201 : 200),
  };
}

/** What `@Controller()` says of a class, or `@Get()` and its like of a method. */
export function mappingOf(target: object): { paths: string[]; method: string | undefined; version: unknown } {
  return {
    paths: [(Reflect.getMetadata(PATH_METADATA, target) ?? []) as string | string[]].flat(),
    method: RequestMethod[Reflect.getMetadata(METHOD_METADATA, target) as RequestMethod],
    version: Reflect.getMetadata(VERSION_METADATA, target) as unknown,
  };
}

/** Whether a method has `@Get()` or its like. */
export function isRouteHandler(method: unknown): method is object {
  return typeof method === 'function' && Reflect.hasMetadata(METHOD_METADATA, method);
}

/** The HTTP method that a handler's decorator names, such as `GET`, or `ALL`. */
export function httpMethodOf(handler: object): string {
  return RequestMethod[Reflect.getMetadata(METHOD_METADATA, handler) as RequestMethod] ?? 'ALL';
}

/** The interceptors that `@UseInterceptors` put on a controller or a handler. It is Nest's own array. */
export function interceptorsOf(target: object): object[] {
  return (Reflect.getMetadata(INTERCEPTORS_METADATA, target) ?? []) as object[];
}

/** `@UseInterceptors` can only append, and would add the same interceptor again for each application. */
export function setInterceptors(target: object, interceptors: readonly unknown[]): void {
  Reflect.defineMetadata(INTERCEPTORS_METADATA, interceptors, target);
}

/** The pipes that `@UsePipes` put on a controller or a handler, as instances or classes. */
export function pipesOf(target: object): unknown[] {
  return (Reflect.getMetadata(PIPES_METADATA, target) ?? []) as unknown[];
}

/** One `@Body()` or `@Query()` parameter. */
export interface HandlerParameter {
  /** The `title` of `@Body('title')`. */
  readonly field: string | undefined;
  readonly type: unknown;
  readonly hasSchema: boolean;
  /** Its own pipes, as instances or classes. */
  readonly pipes: readonly unknown[];
}

/** The parameters of a handler that take its form, and the pipes that any of its parameters name. */
export function readFormParameters(
  controller: Type,
  methodName: string,
  from: 'body' | 'query',
): { parameters: HandlerParameter[]; pipes: unknown[]; uploadPipes: unknown[] } {
  type Parameters = Record<string, { index: number; data?: string; pipes?: unknown[]; schema?: unknown }>;
  const all = Object.entries((Reflect.getMetadata(ROUTE_ARGS_METADATA, controller, methodName) ?? {}) as Parameters);
  const types = (Reflect.getMetadata('design:paramtypes', controller.prototype as object, methodName) ??
    []) as unknown[];
  const ofKind = (wanted: RouteParamtypes) => all.filter(([key]) => key.startsWith(`${wanted}:`));
  const kind = from === 'query' ? RouteParamtypes.QUERY : RouteParamtypes.BODY;
  return {
    parameters: ofKind(kind).map(([, { index, data, schema, pipes = [] }]) => ({
      field: data || undefined,
      type: types[index],
      hasSchema: schema !== undefined,
      pipes,
    })),
    pipes: all.flatMap(([, { pipes = [] }]) => pipes),
    uploadPipes: [RouteParamtypes.FILE, RouteParamtypes.FILES].flatMap(ofKind).flatMap(([, { pipes = [] }]) => pipes),
  };
}

/** The options of a `ValidationPipe` that decide how it reads a DTO. */
export interface ValidationOptions {
  readonly expectedType?: unknown;
  /** `expectedType` is the class of the items of an array. */
  readonly isList?: boolean;
  readonly validator?: ValidationPipe['validatorOptions'];
  readonly transformer?: ValidationPipe['transformOptions'];
}

/** A form is converted for the class and the rules that its pipe will use. Nest's pipes keep their options protected. */
export function validationOptionsOf(pipe: object): ValidationOptions | undefined {
  if (pipe instanceof ParseArrayPipe) {
    const expectedType = pipe['options'].items;
    return expectedType && { ...validationOptionsOf(pipe['validationPipe']), expectedType, isList: true };
  }
  if (!(pipe instanceof ValidationPipe)) return undefined;
  return {
    expectedType: pipe['expectedType'],
    validator: pipe['validatorOptions'],
    transformer: pipe['transformOptions'],
  };
}

/**
 * Has the upload interceptors remove the files that they stored, once the response is over. Only they know the storage,
 * and they do so only for a request that has the mark which Nest sets when a pipe throws.
 */
export function markRejectedByPipes(request: object): void {
  Object.defineProperty(request, Symbol.for('nestjs:rejected-by-pipes'), { value: true, configurable: true });
}

/** Nest's record of a provider, a controller or an enhancer. `DiscoveryService` gives these, but their class is private. */
export type InstanceWrapper = ReturnType<DiscoveryService['getProviders']>[number];

/** Each controller's class with its instance, unless that is made for each request. */
export function listControllers(discovery: DiscoveryService): Map<Type, object | undefined> {
  const instanceOf = (wrapper: InstanceWrapper) =>
    wrapper.isDependencyTreeStatic() ? (wrapper.instance as object) : undefined;
  return new Map(discovery.getControllers().map((wrapper) => [wrapper.metatype as Type, instanceOf(wrapper)]));
}

export interface ModuleFacts {
  readonly type: Type;
  readonly imports: readonly Type[];
  readonly controllers: readonly Type[];
  readonly moduleRef: ModuleRef;
}

/** `ModulesContainer` is public, but the modules in it are not. Nothing else tells who has imported a module. */
export function listModules(modules: ModulesContainer): ModuleFacts[] {
  return [...modules.values()].map((module) => ({
    type: module.metatype,
    imports: [...module.imports].map(({ metatype }) => metatype),
    controllers: [...module.controllers.values()].map(({ metatype }) => metatype as Type),
    moduleRef: module.getProviderByKey<ModuleRef>(ModuleRef).instance,
  }));
}

export interface ProviderFacts {
  readonly token: InjectionToken;
  /** For a provider that is no singleton, only a stand-in with its class's methods. */
  readonly instance: unknown;
  readonly isSingleton: boolean;
}

/** A provider's own scope does not tell whether it is a singleton: it may depend on one that is request-scoped. */
export function readProviders(discovery: DiscoveryService): ProviderFacts[] {
  return discovery.getProviders().map((wrapper) => ({
    token: wrapper.token,
    instance: wrapper.instance as unknown,
    isSingleton: wrapper.scope !== Scope.TRANSIENT && wrapper.isDependencyTreeStatic(),
  }));
}

/**
 * Shows `callback` each instance of an enhancer before Nest uses it, perhaps more than once. Nothing public reaches
 * those that are transient or made for a request.
 */
export function onEachInstance(wrapper: InstanceWrapper, callback: (instance: object) => void): void {
  const get = wrapper.getInstanceByContextId.bind(wrapper);
  wrapper.getInstanceByContextId = (...args) => {
    const host = get(...args);
    if (host?.instance) callback(host.instance as object);
    return host;
  };
}

/**
 * The application's enhancers. `APP_INTERCEPTOR` and `APP_FILTER` give no say in the order, and ours must be at the
 * ends. Nest reads these lists when it registers the routes, which is after the modules' `configure()`.
 */
export class Enhancers {
  constructor(
    private readonly config: ApplicationConfig,
    private readonly modules: ModulesContainer,
  ) {}

  /** Nest's own array, from the outermost inwards. Those that are request-scoped are not in it, and come after. */
  get globalInterceptors(): NestInterceptor[] {
    return this.config.getGlobalInterceptors();
  }

  get hasGlobalInterceptors(): boolean {
    return this.globalInterceptors.length + this.config.getGlobalRequestInterceptors().length > 0;
  }

  /** Shows `callback` the instances of the classes in `@UseInterceptors`, and of request-scoped global interceptors. */
  onEachInterceptor(callback: (instance: object) => void): void {
    const named = [...this.modules.values()].flatMap(({ injectables }) => [...injectables.values()]);
    const wrappers = new Set([...named, ...this.config.getGlobalRequestInterceptors()]);
    for (const wrapper of wrappers) onEachInstance(wrapper, callback);
  }

  addFirstGuard(guard: CanActivate): void {
    this.config.getGlobalGuards().unshift(guard);
  }

  addLastGuard(guard: CanActivate): void {
    this.config.getGlobalGuards().push(guard);
  }

  /** Shows `callback` the global pipes, and the instances of every class that is named as a pipe. */
  onEachPipe(callback: (instance: object) => void): void {
    this.config.getGlobalPipes().forEach((pipe) => callback(pipe));
    const named = [...this.modules.values()].flatMap(({ injectables }) => [...injectables.values()]);
    const wrappers = new Set([
      ...named.filter(({ subtype }) => subtype === 'pipe'),
      ...this.config.getGlobalRequestPipes(),
    ]);
    for (const wrapper of wrappers) onEachInstance(wrapper, callback);
  }

  /**
   * Returns a function that gives the global pipes and then the named ones, as the instances that Nest runs for a
   * request to this controller. Nothing public tells which instance a class or a request-scoped pipe stands for.
   */
  pipeFinderFor(controller: Type): (named: unknown[], request: object) => object[] {
    const [moduleKey = '', module] = [...this.modules].find(([, one]) => one.controllers.has(controller)) ?? [];
    const wrapper = module?.controllers.get(controller);
    const container = { getModules: () => this.modules } as ConstructorParameters<typeof PipesContextCreator>[0];
    const creator = new PipesContextCreator(container, this.config);
    creator.setModuleContext(moduleKey);
    return (named, request) => {
      const contextId = wrapper?.isDependencyTreeStatic() ? undefined : ContextIdFactory.getByRequest(request);
      const pipes = [...creator.getGlobalMetadata<unknown[]>(contextId, wrapper?.id), ...named];
      return creator.createConcreteContext<unknown[], object[]>(pipes, contextId, wrapper?.id);
    };
  }

  /** Nest tries filters from the end of the list. */
  addFilter(filter: ExceptionFilter, tried: 'first' | 'last'): void {
    const filters = this.config.getGlobalFilters();
    filters.splice(tried === 'first' ? filters.length : 0, 0, filter);
  }
}

/** Nest has no public getter for what `setGlobalPrefix` was given. It is read late, as it is set after modules exist. */
export function globalPrefixOf(config: ApplicationConfig): GlobalPrefix {
  return {
    get path() {
      const prefix = config.getGlobalPrefix().replace(/^\/+|\/+$/g, '');
      return prefix && `/${prefix}`;
    },
    excludes: (path, method) =>
      config.getGlobalPrefixOptions().exclude?.some(({ requestMethod, pathRegex }) => {
        const name = RequestMethod[requestMethod] ?? 'ALL';
        return (name === 'ALL' || name === method || (name === 'GET' && method === 'HEAD')) && pathRegex.test(path);
      }) ?? false,
  };
}

type RoutePathMetadata = Parameters<RoutePathFactory['create']>[0];
type Version = RoutePathMetadata['methodVersion'];

/**
 * Nest has no public table of its routes. This gives its own `RoutePathFactory` what its router does, so `RouterModule`,
 * URI versions and the exclusions from the global prefix come out as they are served.
 */
export class RoutePaths {
  readonly #factory: RoutePathFactory;

  constructor(
    private readonly config: ApplicationConfig,
    private readonly modules: ModulesContainer,
  ) {
    this.#factory = new RoutePathFactory(config);
  }

  /** What `main.ts` can set that changes the paths. */
  get settings(): readonly unknown[] {
    const { config } = this;
    return [config.getGlobalPrefix(), config.getGlobalPrefixOptions(), config.getVersioning()];
  }

  of(module: Type, controller: Type, handler: object): RouteDefinition['paths'] {
    const read = <Value>(key: string, target: object) => Reflect.getMetadata(key, target) as Value | undefined;
    const pathsOf = (target: object): string[] =>
      [read<string | string[]>(PATH_METADATA, target) ?? []].flat().map(addLeadingSlash);
    const versioningOptions = this.config.getVersioning();
    const shared: RoutePathMetadata = {
      modulePath: read<string>(MODULE_PATH + this.modules.applicationId, module) ?? read<string>(MODULE_PATH, module),
      controllerVersion: read<Version>(VERSION_METADATA, controller) ?? versioningOptions?.defaultVersion,
      methodVersion: read<Version>(VERSION_METADATA, handler),
      versioningOptions,
    };
    const method = read<RequestMethod>(METHOD_METADATA, handler);
    const globalPrefix = globalPrefixOf(this.config).path;
    return pathsOf(controller).flatMap((ctrlPath) =>
      pathsOf(handler).flatMap((methodPath) => {
        const served = this.#factory.create({ ...shared, ctrlPath, methodPath, globalPrefix }, method);
        return this.#factory
          .create({ ...shared, ctrlPath, methodPath }, method)
          .map((path, index) => ({ path, prefixed: !globalPrefix || served[index] !== path }));
      }),
    );
  }
}

/**
 * Nest replies after the interceptors whatever they have sent, and has no way to be told not to. A second send
 * throws on Express after a 304, and logs a warning on Fastify. Only its empty reply is dropped: the error
 * response for a hook that fails later still goes out.
 */
export function muteReply(response: object): void {
  const reply = response as { send: (this: object, body?: unknown) => unknown };
  const { send } = reply;
  reply.send = (body) => (body === undefined ? reply : send.call(reply, body));
}

/** Answers an exception as Nest does when no filter takes it. Its filter reads nothing of the host but the response. */
export function replyAsNest(adapter: HttpServer, request: object, response: object, exception: unknown): void {
  const host = { getArgByIndex: (index: number) => [request, response][index] } as ArgumentsHost;
  new BaseExceptionFilter(adapter).catch(exception, host);
}

/** The options that the interceptor has for a route. Its `serialize` is public and needs them, but they are protected. */
export function serializerOptionsOf(
  serializer: ClassSerializerInterceptor,
  context: ExecutionContext,
): ClassSerializerContextOptions {
  return { ...serializer['defaultOptions'], ...serializer['getContextOptions'](context) };
}

/**
 * Shows `callback` what a handler returns, even when no interceptor is listening, and keeps an Observable's values in
 * the handler's async context. Nest and the tracing tools call a handler through its `apply`. Replacing the function
 * instead would break guards that know it by identity.
 */
export function watchResults(handler: object, callback?: (result: unknown, args: unknown[]) => void): void {
  const value = function (this: () => unknown, controller: unknown, args: unknown[] = []): unknown {
    const watch = (result: unknown): unknown => {
      if (isPromise(result)) return result.then(watch);
      if (isObservable(result)) return keepAsyncContext(result).pipe(tap((each) => callback?.(each, args)));
      callback?.(result, args);
      return result;
    };
    return watch(Reflect.apply(this, controller, args));
  };
  Reflect.defineProperty(handler, 'apply', { value, writable: true, configurable: true });
}

/**
 * Protected methods of Nest's pipes. Their exceptions have only text, so only the first two see which field or file is
 * at fault. Only the third sees a DTO after its transforms and before its validation.
 */
export const PIPE_HOOKS = {
  makesException: 'exceptionFactory',
  checksFile: 'validateOrThrow',
  validates: 'validate',
} as const;

/** `@nestjs/cache-manager` is the application's own package, so its interceptor is known by two protected methods. */
export function isCacheInterceptor(interceptor: object): boolean {
  return ['trackBy', 'isRequestCacheable'].every((name) => typeof Reflect.get(interceptor, name) === 'function');
}
