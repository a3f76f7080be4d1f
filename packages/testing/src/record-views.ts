import {
  assignModel,
  requireExchange,
  VIEW_RUNTIME,
  type FormError,
  type Model,
  type RenderObserver,
  type View,
  type ViewRuntime,
} from '#core';

/** One view that a request has rendered. */
export interface RecordedView {
  /** Such as `GET`. */
  readonly method: string;
  /** The path and query. For the target of a forward or an include, the target's. */
  readonly url: string;
  /** The status once the view had rendered. */
  readonly status: number;
  /** `undefined` when the handler returned a `View`. */
  readonly viewName: string | undefined;
  /** The view that rendered. */
  readonly view: View;
  /** What the view was given: for a page, the shared model, flash, `@ViewModel()` and the returned model. */
  readonly model: Model;
  /** The `Location`, or the `HX-Redirect`. */
  readonly redirect: string | undefined;
  /** The flash attributes that the handler gave for the next request. */
  readonly flash: Model | undefined;
  /** The blocks that were asked for in place of the page. */
  readonly fragment: string | readonly string[] | undefined;
  /** The errors of the refused form that the view shows, as in `form.errors`. Absent for any other view. */
  readonly formErrors?: readonly FormError[];
}

/** What {@link recordViews} has seen. */
export interface ViewRecorder {
  /** In the order in which they began, so a forward comes before its target. */
  readonly views: readonly RecordedView[];
  /** The latest. Throws when there is none, so that an assertion on it cannot pass by accident. */
  readonly last: RecordedView;
  /** Forgets the views so far. */
  clear(): void;
  /** Ends the recording. */
  stop(): void;
}

/**
 * Records the views that an application's requests render from now on.
 *
 * @example
 * const recorder = recordViews(app);
 * await request(app.getHttpServer()).get('/books');
 * expect(recorder.last).toMatchObject({ viewName: 'books/list', model: { books } });
 */
export function recordViews(app: { get(token: symbol, options: { strict: false }): unknown }): ViewRecorder {
  const { observers } = app.get(VIEW_RUNTIME, { strict: false }) as ViewRuntime;
  const views: RecordedView[] = [];
  /**
   * For each sender, the first view that its targets rendered. A target finishes first, but its sender is listed before
   * it.
   */
  const firstTargets = new WeakMap<object, RecordedView>();

  const observe: RenderObserver = (viewExchange, view, viewName) => {
    const exchange = requireExchange(viewExchange);
    const { port, page, root } = exchange;
    if (!exchange.request) return;
    const recorded: RecordedView = {
      method: port.method,
      url: port.url,
      status: port.status,
      viewName,
      view,
      model: assignModel({}, exchange.pageModel),
      redirect: (port.getHeader('location') ?? port.getHeader('hx-redirect'))?.toString(),
      flash: page?.flash,
      fragment: page?.fragment,
      ...(root.refusedForm && { formErrors: root.refusedForm.errors }),
    };
    const target = firstTargets.get(exchange.state);
    const at = target ? views.indexOf(target) : -1;
    views.splice(at === -1 ? views.length : at, 0, recorded);
    const sender = port.dispatch?.from;
    if (sender && !firstTargets.has(sender)) firstTargets.set(sender, recorded);
  };
  observers.add(observe);

  return {
    views,
    get last() {
      const last = views.at(-1);
      if (!last) throw new Error('No view has been rendered since recordViews() or clear().');
      return last;
    },
    clear: () => void views.splice(0),
    stop: () => void observers.delete(observe),
  };
}
