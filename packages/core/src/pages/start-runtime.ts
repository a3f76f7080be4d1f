import { describeResolver, ResolverChain } from '../runtime/resolver-chain.js';
import { internalsOf } from '../runtime/resolver-internals.js';
import type { ViewResolver } from '../runtime/view-resolver.js';
import { CookieFlashStore } from '../request/cookie-flash-store.js';
import { initializeBean } from '../contracts/lifecycle.js';
import { toSettings, type ApplicationOptions } from '../runtime/settings.js';
import { ViewRuntime, type BeanToken, type Host } from '../runtime/view-runtime.js';

/** An application's runtime. Its chain is empty until {@link startRuntime}. */
export function createRuntime(options: ApplicationOptions, host: Host): ViewRuntime {
  const settings = toSettings(options);
  if (options.debug && !settings.debug) {
    host.log.warn('The option "debug" is ignored, because NODE_ENV is "production". Turn it on only in development.');
  }
  const { store, secret = [] } = settings.flash ?? {};
  return new ViewRuntime(settings, store ?? new CookieFlashStore([secret].flat(), (text) => host.log.warn(text)), host);
}

/** Initializes the resolvers, given in registration order with their bean names, and chains them. */
export async function startRuntime(
  runtime: ViewRuntime,
  resolvers: ReadonlyMap<ViewResolver, string>,
  beans: ReadonlyMap<string, BeanToken>,
): Promise<void> {
  runtime.beans = beans;
  for (const [resolver, name] of resolvers) await initializeBean(resolver, name, runtime.context);
  runtime.chain = new ResolverChain([...resolvers.keys()]);
  warnOfHiddenResolvers(runtime.chain, runtime);
}

/** Initializes the resolvers of a `forFeature`, and puts them before the application's for these controllers. */
export async function startFeature(
  runtime: ViewRuntime,
  resolvers: ReadonlyMap<ViewResolver, string>,
  controllers: readonly object[],
): Promise<void> {
  const started = new Set([runtime.chain, ...runtime.featureChains.values()].flatMap((chain) => chain.resolvers));
  for (const [resolver, name] of resolvers)
    if (!started.has(resolver)) await initializeBean(resolver, name, runtime.context);
  const chain = new ResolverChain([...resolvers.keys()], runtime.chain);
  for (const controller of controllers) runtime.featureChains.set(controller, chain);
  warnOfHiddenResolvers(chain, runtime);
}

function warnOfHiddenResolvers({ resolvers }: ResolverChain, runtime: ViewRuntime): void {
  const at = resolvers.findIndex((resolver) => internalsOf(resolver).takesEveryName?.());
  const [greedy, ...hidden] = at === -1 ? [] : resolvers.slice(at).map(describeResolver);
  if (hidden.length === 0) return;
  runtime.warnOnce(
    `${greedy} takes every view name, so it hides ${hidden.join(', ')}. Give it the highest order, ` +
      'limit it with viewNames, or use a ChainableUrlBasedViewResolver.',
  );
}
