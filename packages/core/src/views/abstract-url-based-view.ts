import { describeValue } from '../base/describe.js';
import type { ResolutionContext } from '../contracts/view-exchange.js';
import type { Awaitable } from '../base/awaitable.js';
import { invalidOption } from '../base/check-options.js';
import { AbstractView, type ViewOptions } from './abstract-view.js';

/** Base for views of something with a location, such as a template. A `UrlBasedViewResolver` creates these. */
export abstract class AbstractUrlBasedView extends AbstractView {
  /** From a resolver, `prefix + name + suffix`. */
  readonly url: string;

  /** A subclass should pass both arguments on, since a resolver constructs it with them. */
  constructor(url = '', options?: ViewOptions) {
    super(options);
    if (typeof url !== 'string') {
      throw invalidOption(`The URL of a ${new.target.name} must be a string, not ${describeValue(url)}.`);
    }
    this.url = url;
  }

  /** The location that the view renders. */
  getUrl(): string {
    return this.url;
  }

  /** Throws if the view has no URL and {@link isUrlRequired}. */
  override afterPropertiesSet(): Awaitable<void> {
    if (this.isUrlRequired() && !this.getUrl()) {
      throw invalidOption(`${this.constructor.name} has no URL. Pass the constructor's arguments on to super().`);
    }
  }

  /** Whether what the URL points at exists. `false` passes the view name on to the next resolver. @default true */
  checkResource(_context: ResolutionContext): Awaitable<boolean> {
    return true;
  }

  /** Whether a view without a URL is an error. @default true */
  protected isUrlRequired(): boolean {
    return true;
  }
}
