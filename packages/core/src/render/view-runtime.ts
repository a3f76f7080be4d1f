import { InternalResourceViewResolver } from '../dispatch/internal-resource-view-resolver.js';
import { WebRoot } from '../dispatch/web-root.js';
import type { Exchange } from '../exchange/exchange.js';
import { CookieFlashStore } from '../flash/cookie-flash-store.js';
import type { FlashStore } from '../flash/flash-store.js';
import { initializeBean, type ApplicationContext } from '../lifecycle/lifecycle.js';
import { TAKES_EVERY_NAME } from '../resolver/internal-keys.js';
import { describeResolver, ResolverChain } from '../resolver/resolver-chain.js';
import type { ViewResolver } from '../resolver/view-resolver.js';
import type { GlobalPrefix } from '../url/request-location.js';
import type { View } from '../view/view.js';
import { VIEW_RUNTIME } from './runtime-token.js';
import { toSettings, type Settings, type ApplicationOptions } from './settings.js';

export type BeanToken = Parameters<ApplicationContext['get']>[0];

/** What the core needs from the application around it. */
export interface Host extends ApplicationContext {
  readonly globalPrefix: GlobalPrefix;
  readonly log: { warn(message: string): void };
}

/** Told of each view that has rendered, with the name that it was resolved from. */
export type RenderObserver = (exchange: Exchange, view: View, viewName: string | undefined) => void;

/** The view layer of one application. */
export class ViewRuntime {
  readonly settings: Settings;
  readonly context: ApplicationContext;
  readonly globalPrefix: GlobalPrefix;
  readonly log: Host['log'];
  readonly webRoot: WebRoot | undefined;
  readonly flashStore: FlashStore;
  readonly observers = new Set<RenderObserver>();
  /** The token of each singleton provider, by its bean name. */
  beans: ReadonlyMap<string, BeanToken> = new Map();
  chain = new ResolverChain([]);

  constructor(options: ApplicationOptions, host: Host) {
    this.settings = toSettings(options);
    const { webRoot, engines = {}, flash } = this.settings;
    const context = { get: <T>(token: BeanToken) => host.get(token) as T, [VIEW_RUNTIME]: this };
    this.context = context;
    this.globalPrefix = host.globalPrefix;
    this.log = host.log;
    this.webRoot = webRoot === undefined ? undefined : new WebRoot(webRoot, engines);
    this.flashStore = flash?.store ?? new CookieFlashStore([flash?.secret ?? []].flat(), (text) => host.log.warn(text));
  }

  /** Initializes the resolvers, given in registration order with their bean names, and chains them. */
  async start(resolvers: ReadonlyMap<ViewResolver, string>, beans: ReadonlyMap<string, BeanToken>): Promise<void> {
    this.beans = beans;
    for (const [resolver, name] of resolvers) await initializeBean(resolver, name, this.context);
    this.chain = new ResolverChain([...resolvers.keys()]);
    this.#warnOfHiddenResolvers();
  }

  #warnOfHiddenResolvers(): void {
    const { resolvers } = this.chain;
    const at = resolvers.findIndex(
      (resolver) => resolver instanceof InternalResourceViewResolver && resolver[TAKES_EVERY_NAME],
    );
    const [greedy, ...hidden] = at === -1 ? [] : resolvers.slice(at).map(describeResolver);
    if (hidden.length === 0) return;
    this.log.warn(
      `${greedy} takes every view name, so it hides ${hidden.join(', ')}. Give it the highest order, ` +
        'limit it with viewNames, or use a ChainableUrlBasedViewResolver.',
    );
  }
}
