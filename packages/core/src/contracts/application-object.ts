import type { Awaitable } from '../base/awaitable.js';
import { invalidOption } from '../base/check-options.js';
import type { ApplicationContext, ApplicationContextAware, BeanNameAware, InitializingBean } from './lifecycle.js';

/** The base of the built-in views and resolvers. It has all three lifecycle hooks, so an override can call `super`. */
export abstract class ApplicationObject implements BeanNameAware, ApplicationContextAware, InitializingBean {
  #beanName: string | undefined;
  #context: ApplicationContext | undefined;

  /** First lifecycle hook: keeps the name for {@link getBeanName}. */
  setBeanName(name: string): void {
    this.#beanName = name;
  }

  /** A resolver's provider name, or the name that a resolver created a view for. */
  getBeanName(): string | undefined {
    return this.#beanName;
  }

  /** Second lifecycle hook: keeps the context, then calls {@link initApplicationContext}. */
  setApplicationContext(context: ApplicationContext): void {
    this.#context = context;
    this.initApplicationContext();
  }

  /** The application, once it is set. Throws before then if {@link isContextRequired}. */
  getApplicationContext(): ApplicationContext | undefined {
    if (!this.#context && this.isContextRequired()) {
      throw invalidOption(`${this.constructor.name} needs an application context. Let a resolver create it.`);
    }
    return this.#context;
  }

  /** Third lifecycle hook, awaited before first use. Override it to check or load something. */
  afterPropertiesSet(): Awaitable<void> {}

  /** Hook that runs as soon as the application context is set. */
  protected initApplicationContext(): void {}

  /** Whether working without an application context is an error. @default false */
  protected isContextRequired(): boolean {
    return false;
  }
}
