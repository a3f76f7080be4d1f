import { invalidOption } from '../options/check-options.js';
import type { ApplicationContext, ApplicationContextAware } from './lifecycle.js';

/** What the base classes of views and resolvers share: they remember the application that they belong to. */
export abstract class ApplicationObject implements ApplicationContextAware {
  #context: ApplicationContext | undefined;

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

  /** Hook that runs as soon as the application context is set. */
  protected initApplicationContext(): void {}

  /** Whether working without an application context is an error. @default false */
  protected isContextRequired(): boolean {
    return false;
  }
}
