import { initializeBean, type ApplicationContext } from '../contracts/lifecycle.js';
import type { View } from '../contracts/view.js';

/** Runs the lifecycle hooks of one resolver's views, once for each view. */
export class ViewInitializer {
  readonly #started = new WeakMap<View, Promise<void>>();

  /** @param contextOf Gives the resolver's context, which is set only after it is constructed. */
  constructor(private readonly contextOf: () => ApplicationContext | undefined) {}

  /** Resolves when the view's hooks have run. After a failure they run again at the next call. */
  initialize(viewName: string, view: View): Promise<void> {
    let done = this.#started.get(view);
    if (!done) {
      done = initializeBean(view, viewName, this.contextOf());
      this.#started.set(view, done);
      done.catch(() => this.#started.delete(view));
    }
    return done;
  }

  /** Marks a view as initialized, because it wraps a view whose hooks have run. */
  skip(view: View): void {
    this.#started.set(view, Promise.resolve());
  }
}
