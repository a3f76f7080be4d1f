import type { Awaitable } from '../base/awaitable.js';

/** The application's singleton providers. */
export interface ApplicationContext {
  /** The provider with this class or token, from any module. Throws when there is none. */
  get<T = unknown>(token: string | symbol | (abstract new (...args: never[]) => T)): T;
}

/** First hook: a resolver learns its provider's name, a view its view name. */
export interface BeanNameAware {
  /** Called once, before the other hooks. */
  setBeanName(name: string): void;
}

/** Second hook: a resolver or view gets access to the application's providers. */
export interface ApplicationContextAware {
  /** Called once, with the means to get the application's providers. */
  setApplicationContext(context: ApplicationContext): void;
}

/** Third hook: a resolver or view checks or loads what it needs. It is awaited before first use. */
export interface InitializingBean {
  /** Called once. An error fails start-up for a resolver, and the request for a view. */
  afterPropertiesSet(): Awaitable<void>;
}

/** Calls those of the three lifecycle hooks that a resolver or view has, in order. */
export async function initializeBean(bean: object, name: string, context?: ApplicationContext): Promise<void> {
  const hooks = bean as Partial<BeanNameAware & ApplicationContextAware & InitializingBean>;
  hooks.setBeanName?.(name);
  if (context) hooks.setApplicationContext?.(context);
  await hooks.afterPropertiesSet?.();
}
