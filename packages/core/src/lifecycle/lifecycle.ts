import type { Awaitable } from '../model/awaitable.js';

/** The application's singleton providers. */
export interface ApplicationContext {
  /** The provider with this class or token, from any module. Throws when there is none. */
  get<T = unknown>(token: string | symbol | (abstract new (...args: never[]) => T)): T;
}

/** First hook: a resolver learns its provider's name, a view its view name. */
export interface BeanNameAware {
  setBeanName(name: string): void;
}

/** Second hook. */
export interface ApplicationContextAware {
  setApplicationContext(context: ApplicationContext): void;
}

/** Third hook, awaited before first use. */
export interface InitializingBean {
  afterPropertiesSet(): Awaitable<void>;
}

export async function initializeBean(bean: object, name: string, context?: ApplicationContext): Promise<void> {
  const hooks = bean as Partial<BeanNameAware & ApplicationContextAware & InitializingBean>;
  hooks.setBeanName?.(name);
  if (context) hooks.setApplicationContext?.(context);
  await hooks.afterPropertiesSet?.();
}
