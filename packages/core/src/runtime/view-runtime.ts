import { KnownTimeZones } from '../base/time-zone.js';
import { ResolverChain } from './resolver-chain.js';
import { internalsOf } from './resolver-internals.js';
import { checkTemplates, type TemplateSource } from '../engines/check-templates.js';
import { LiveReload } from './live-reload.js';
import type { ViewProblem } from '../engines/template-inspector.js';
import type { ApplicationContext } from '../contracts/lifecycle.js';
import type { ViewExchange } from '../contracts/view-exchange.js';
import type { Assets } from './assets.js';
import { WebRoot } from './web-root.js';
import type { FlashStore } from './flash-store.js';
import type { GlobalPrefix, PrefixRules } from '../urls/request-location.js';
import { RouteTable } from '../urls/route-table.js';
import { ServedPrefix } from '../urls/served-prefix.js';
import type { View } from '../contracts/view.js';
import type { Settings } from './settings.js';

export type BeanToken = Parameters<ApplicationContext['get']>[0];

/** What the core needs from the application around it. */
export interface Host extends ApplicationContext {
  readonly globalPrefix: GlobalPrefix;
  readonly log: { warn(message: string): void; error(error: unknown): void };
  /** Absent where there is no application. */
  readonly routes?: () => RouteTable;
}

/** Told of each view that has rendered, with the name that it was resolved from. */
export type RenderObserver = (exchange: ViewExchange, view: View, viewName: string | undefined) => void;

/** The provider token of an application's {@link ViewRuntime}. */
export const VIEW_RUNTIME = Symbol.for('nest-view-resolution.runtime');

const MAX_WARNINGS = 1000;

/** The view layer of one application. */
export class ViewRuntime {
  readonly context: ApplicationContext;
  readonly globalPrefix: PrefixRules;
  readonly log: Host['log'];
  readonly webRoot: WebRoot | undefined;
  /** Present only under `debug`. */
  readonly liveReload: LiveReload | undefined;
  readonly timeZones = new KnownTimeZones();
  readonly observers = new Set<RenderObserver>();
  /** The token of each singleton provider, by its bean name. */
  beans: ReadonlyMap<string, BeanToken> = new Map();
  /** Present only with the option `assets`. */
  assets: Assets | undefined;
  chain = new ResolverChain([]);
  private readonly readRoutes: Host['routes'];
  /** For each controller whose module has imported `forFeature`: those resolvers, and then all of `chain`. */
  readonly featureChains = new Map<object, ResolverChain>();
  private readonly warned = new Set<string>();

  constructor(
    readonly settings: Settings,
    readonly flashStore: FlashStore,
    host: Host,
  ) {
    const { webRoot, engines = {} } = settings;
    const context = { get: <T>(token: BeanToken) => host.get(token) as T, [VIEW_RUNTIME]: this };
    this.context = context;
    this.globalPrefix = new ServedPrefix(host.globalPrefix, () => this.routes);
    this.log = host.log;
    this.readRoutes = host.routes;
    this.webRoot = webRoot === undefined ? undefined : new WebRoot(webRoot, engines);
    this.liveReload = settings.debug ? new LiveReload() : undefined;
  }

  /** The application's handlers, by name. */
  get routes(): RouteTable {
    return this.readRoutes?.() ?? new RouteTable();
  }

  /** The templates of every built-in resolver, those of features too, and of `webRoot`. */
  templateSources(): TemplateSource[] {
    const resolvers = new Set([this.chain, ...this.featureChains.values()].flatMap((chain) => chain.resolvers));
    const sources = [...resolvers].flatMap((resolver) => internalsOf(resolver).templates?.() ?? []);
    return [...sources, ...(this.webRoot?.templateSources() ?? [])];
  }

  /** The problems in the templates that would fail whenever their line runs. */
  checkViews(): ViewProblem[] {
    const checkRoute = (name: string): string | undefined => this.routes.problemWith(name)?.message;
    return checkTemplates(this.templateSources(), this.settings.helpers ? checkRoute : undefined);
  }

  /** Logs a warning unless one with the same key has been logged. */
  warnOnce(message: string, key = message): void {
    if (this.warned.has(key)) return;
    // A key can hold text from a request, so the memory of them is bounded.
    if (this.warned.size >= MAX_WARNINGS) this.warned.clear();
    this.warned.add(key);
    this.log.warn(message);
  }
}

/** The runtime behind a context that the library made. */
export function findRuntime(context: ApplicationContext | undefined): ViewRuntime | undefined {
  return (context as { [VIEW_RUNTIME]?: ViewRuntime } | undefined)?.[VIEW_RUNTIME];
}
