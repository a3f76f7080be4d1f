import type { FactoryProvider, InjectionToken, ModuleMetadata, Type } from '@nestjs/common';
import {
  checkOptions,
  hasMethod,
  invalidOption,
  is,
  SETTINGS_RULES,
  type ApplicationOptions,
  type Awaitable,
  type Rules,
  type ViewResolver,
} from '#core';
import type { HandlersMode } from '../handlers/handler-plan.js';

/** A factory provider for a resolver. `provide` may be left out. */
export interface ResolverFactory extends Pick<FactoryProvider<ViewResolver>, 'useFactory' | 'inject'> {
  /** The resolver's token, by which a test can override it. */
  readonly provide?: InjectionToken;
}

/** A resolver, its `@Injectable()` class, or a factory for it. */
export type ResolverEntry = ViewResolver | Type<ViewResolver> | ResolverFactory;

/** What `forRootAsync`'s factory gives. */
export interface ViewResolutionOptions extends ApplicationOptions {
  /**
   * Instances, `@Injectable()` classes or factory providers. Singleton providers with `resolveViewName` join them.
   * @default one NunjucksViewResolver
   */
  readonly resolvers?: readonly ResolverEntry[];
}

/** The options that shape the module, and so cannot come from a factory. */
interface StaticOptions {
  /** Modules that export what the resolvers, or the options' factory, inject. */
  readonly imports?: ModuleMetadata['imports'];
  /**
   * Which handlers return views. Choose `'explicit'`: under `'all'`, any string that a route returns is a view name.
   * @default 'all', with a warning at the first string from a handler that is not marked
   */
  readonly handlers?: HandlersMode;
}

/** The options of `ViewResolutionModule.forRoot`. */
export interface ViewResolutionModuleOptions extends ViewResolutionOptions, StaticOptions {}

/** The options of `ViewResolutionModule.forFeature`. */
export interface ViewResolutionFeatureOptions {
  /** Asked before the application's own, for the controllers of the importing module. A class can inject its providers. */
  readonly resolvers: readonly ResolverEntry[];
}

/** A provider that makes the options, for `useClass` and `useExisting`. */
export interface ViewResolutionOptionsFactory {
  /** Called once, at start-up. */
  createViewResolutionOptions(): Awaitable<ViewResolutionOptions>;
}

/** Give one of `useFactory`, `useClass` and `useExisting`. */
export interface ViewResolutionModuleAsyncOptions extends StaticOptions {
  /** The providers that `useFactory` is called with. */
  readonly inject?: FactoryProvider['inject'];
  /** Gives the options, or a promise of them. */
  readonly useFactory?: FactoryProvider<ViewResolutionOptions>['useFactory'];
  /** A class that makes the options, which Nest creates. */
  readonly useClass?: Type<ViewResolutionOptionsFactory>;
  /** A provider of an imported module that makes the options. */
  readonly useExisting?: InjectionToken<ViewResolutionOptionsFactory>;
}

export const OPTIONS = Symbol('ViewResolutionOptions');
export const HANDLERS = Symbol('ViewResolutionHandlers');

const RULES: Rules<ViewResolutionOptions> = {
  ...SETTINGS_RULES,
  resolvers: is.arrayOf(
    is.rule(
      'a resolver (an object with resolveViewName), its class, or { useFactory }',
      (entry) => typeof entry === 'function' || isResolver(entry) || hasMethod(entry, 'useFactory'),
    ),
  ),
};

const STATIC_RULES: Rules<StaticOptions> = {
  imports: is.array,
  handlers: is.rule("'explicit', 'marked' or 'all'", (value) =>
    ['explicit', 'marked', 'all'].includes(value as string),
  ),
};

const ASYNC_RULES: Rules<ViewResolutionModuleAsyncOptions> = {
  ...STATIC_RULES,
  inject: is.array,
  useFactory: is.function,
  useClass: is.function,
  useExisting: is.rule('a provider token', (value) => ['function', 'string', 'symbol'].includes(typeof value)),
};

export function isResolver(value: unknown): value is ViewResolver {
  return hasMethod(value, 'resolveViewName');
}

export function checkModuleOptions(options: ViewResolutionModuleOptions): void {
  checkOptions('ViewResolutionModule', options, { ...RULES, ...STATIC_RULES });
}

export function checkFeatureOptions(options: ViewResolutionFeatureOptions): void {
  checkOptions('forFeature', options, { resolvers: RULES.resolvers });
  if (!options.resolvers) throw invalidOption(`forFeature needs the option "resolvers": ${RULES.resolvers.expected}.`);
}

export function checkAsyncOptions(options: ViewResolutionModuleAsyncOptions): void {
  checkOptions('forRootAsync', options, ASYNC_RULES);
  if ([options.useFactory, options.useClass, options.useExisting].filter(Boolean).length !== 1) {
    throw invalidOption('forRootAsync takes exactly one of "useFactory", "useClass" and "useExisting".');
  }
}

export function checkMadeOptions(options: ViewResolutionOptions): ViewResolutionOptions {
  const misplaced = is.rule(
    'given to forRootAsync itself, beside the factory, since it shapes the module',
    () => false,
  );
  checkOptions('ViewResolutionModule', options, { ...RULES, handlers: misplaced, imports: misplaced });
  return options;
}
