import { describeValue } from '../errors/describe.js';
import type { ResolutionContext } from '../view/view-exchange.js';
import type { Awaitable } from '../model/awaitable.js';
import { invalidOption } from '../options/check-options.js';
import { AbstractView, type ViewOptions } from './abstract-view.js';

/** Base for views of something with a location, such as a template. A `UrlBasedViewResolver` creates these. */
export abstract class AbstractUrlBasedView extends AbstractView {
  /** From a resolver, `prefix + name + suffix`. */
  readonly url: string;

  constructor(url = '', options?: ViewOptions) {
    super(options);
    if (typeof url !== 'string') {
      throw invalidOption(`The URL of a ${new.target.name} must be a string, not ${describeValue(url)}.`);
    }
    this.url = url;
  }

  getUrl(): string {
    return this.url;
  }

  override afterPropertiesSet(): Awaitable<void> {
    if (this.isUrlRequired() && !this.getUrl()) {
      throw invalidOption(`${this.constructor.name} has no URL. Pass the constructor's arguments on to super().`);
    }
  }

  /** Whether what the URL points at exists. `false` passes the view name on to the next resolver. @default true */
  checkResource(_context: ResolutionContext): Awaitable<boolean> {
    return true;
  }

  /** @default true */
  protected isUrlRequired(): boolean {
    return true;
  }
}
