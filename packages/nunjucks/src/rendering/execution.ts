import { isPromise } from 'node:util/types';
import { templateFailure, type TemplateLocation } from '#core';
import type { Callable, Callback } from '../internals.js';
import { tagsTo, type Trail } from './trail.js';

/** Stops a template that includes itself under `asyncAll`, which would exhaust memory before the depth limit. */
const MAX_PENDING = 20_000;

/** An error lists no more tags than this, however deep a template includes itself. */
const MAX_LISTED_TAGS = 50;

/** What the tasks of one rendering share. */
interface RenderState {
  /** The template that was started last. */
  latest: Trail | undefined;
  pending: number;
  failed: boolean;
}

/** One page being rendered, or one body of an async tag. */
interface AsyncTask {
  readonly state: RenderState;
  /** This task's async calls that have not answered yet. */
  pending: number;
  outcome?: { output: string; error?: undefined } | { output?: undefined; error: Error };
  onSettled?: () => void;
}

/** A task with its current site and template, from which it continues after an async call. */
interface Place {
  readonly task: AsyncTask;
  readonly at: number;
  readonly trail: Trail | undefined;
}

/**
 * Runs generated code, which knows this object as `$run`. Templates run one at a time between their async calls, so
 * the state of the running one is kept here, and each continuation restores its own.
 */
export class Execution {
  /**
   * The number of the site (a file and line) that is running. Generated code sets it before each statement and call.
   */
  at = 0;
  /** The innermost template that is running. */
  trail: Trail | undefined;
  /** Counts the async calls that did not answer at once. A tag that cannot wait checks that its body made none. */
  waits = 0;

  #task: AsyncTask | undefined;
  readonly #releases: (() => void)[] = [];
  #lastWait = { label: '', at: 0 };
  readonly #sites: TemplateLocation[] = [];
  readonly #siteIds = new Map<string, number>();

  /** The number that stands for a place in a template. */
  site(file: string, line?: number): number {
    // Each rendering looks its file up without a line. Using `file` itself as the key saves hashing a new string.
    const place = line === undefined ? file : `${line}:${file}`;
    let id = this.#siteIds.get(place);
    if (id === undefined) this.#siteIds.set(place, (id = this.#sites.push(line ? { file, line } : { file }) - 1));
    return id;
  }

  /** Calls `release` once no template is running. If none is running now, it gives `false` instead. */
  whenIdle(release: () => void): boolean {
    if (this.#task) this.#releases.push(release);
    return this.#task !== undefined;
  }

  /** Records that the tag at the current site includes, imports or extends `file`. */
  reach(file: string): Trail {
    const { trail: outer, at: tag } = this;
    // There is no task when an async filter calls a macro after it has waited.
    const state = this.#task?.state;
    const trail = { file, tag, outer, depth: (outer?.depth ?? 0) + 1, previous: state?.latest };
    if (state) state.latest = trail;
    return trail;
  }

  /** The chain of tags that leads from the page to the current site, that site included. */
  tagsToHere(): TemplateLocation[] | undefined {
    const site = this.#sites[this.at];
    if (!this.#task || !site) return undefined;
    return [...this.#tagsTo(site.file), site].slice(0, MAX_LISTED_TAGS);
  }

  /** Gives the output at once unless the template has to wait. */
  run(file: string, start: (done: Callback) => void): string | Promise<string> {
    const task: AsyncTask = { state: { latest: undefined, pending: 0, failed: false }, pending: 0 };
    this.#start({ task, at: this.site(file), trail: undefined }, start);
    const result = (): string => {
      task.state.failed = task.outcome?.error !== undefined;
      return task.outcome?.output ?? this.raise(task.outcome?.error);
    };
    return task.outcome ? result() : new Promise<void>((resolve) => (task.onSettled = resolve)).then(result);
  }

  /** Generated code reports every error by throwing it, so that the first one ends the rendering. */
  raise(error: unknown): never {
    throw error;
  }

  /** Hands a value to the rest of the template, which generated code holds in a callback. */
  pass(value: unknown, proceed: (value: unknown) => void): void {
    proceed(value);
  }

  /** Restores the current site after `value` was evaluated at another site, and returns `value`. */
  restoreSite(at: number, value: unknown): unknown {
    this.at = at;
    return value;
  }

  /** Throws for an async call in a place that cannot wait. Nunjucks would drop or misplace the output after it. */
  cannotWait(label?: string): never {
    if (label === undefined) this.at = this.#lastWait.at;
    throw new Error(
      `${label ?? this.#lastWait.label} is asynchronous, and Nunjucks cannot wait for it here: in a macro, a call ` +
        'or set block, a switch, or a template or block inside a plain if or for. Move it out, use ifAsync or ' +
        'asyncEach, or work the value out in the controller.',
    );
  }

  /**
   * Wraps an async filter or tag. Its last argument is the rest of the template, and a tag's bodies come before that.
   */
  awaiting(label: string, callee: Callable, receiver: unknown, bodies: number): Callable {
    return (...args) => {
      const place: Place = { task: this.#task as AsyncTask, at: this.at, trail: this.trail };
      const { task } = place;
      const proceed = args.pop() as Callback<unknown>;
      let answer: [error: unknown, result: unknown] | undefined;
      let waiting = false;
      const callback: Callback<unknown> = (error, result) => {
        if (answer) return;
        answer = [error, result];
        if (!waiting) return;
        task.pending--;
        task.state.pending--;
        this.#enter(place, () => proceed(error, result));
      };
      const given = args.map((arg, index) =>
        arg && index >= args.length - bodies ? this.#guardBody(arg as Callable, place, () => waiting) : arg,
      );
      const returned = callee.call(receiver, ...given, callback);
      if (isPromise(returned)) returned.catch((error: unknown) => callback(error || new Error(`${label} failed`)));
      this.at = place.at;
      if (answer) return proceed(...answer);
      waiting = true;
      task.pending++;
      this.waits++;
      this.#lastWait = { label, at: place.at };
      if (++task.state.pending > MAX_PENDING) throw new RangeError(`${MAX_PENDING} async calls are waiting at once`);
    };
  }

  /** A tag may render its body from a timer, catch its error or give up on it, so the body is a task of its own. */
  #guardBody(body: Callable, tag: Place, isLate: () => boolean): (done?: Callback) => string {
    return (done) => {
      const task: AsyncTask = { state: tag.task.state, pending: 0 };
      if (done) task.onSettled = () => this.#enter(tag, () => done(task.outcome?.error ?? null, task.outcome?.output));
      this.#start({ ...tag, task }, (finish) => {
        body(finish);
        if (!done && !task.outcome) this.cannotWait();
      });
      const { error, output = '' } = task.outcome ?? {};
      if (!error || done) return output;
      // If the body runs from a timer, nothing would catch a thrown error, so the tag's task fails instead.
      if (!isLate()) throw error;
      settle(tag.task, { error });
      return '';
    };
  }

  #tagsTo(file: string): TemplateLocation[] {
    return tagsTo(file, this.trail, this.#task?.state.latest).map((tag) => this.#sites[tag] as TemplateLocation);
  }

  #start(place: Place, start: (done: Callback) => void): void {
    const done: Callback = (error, output = '') => {
      if (error) this.raise(error);
      if (place.task.pending > 0) this.cannotWait();
      settle(place.task, { output });
    };
    this.#enter(place, () => start(done));
  }

  /** Runs a piece of a task, and ends the task if it throws. */
  #enter({ task, at, trail }: Place, piece: () => void): void {
    if (task.outcome || task.state.failed) return;
    const outer = { task: this.#task, at: this.at, trail: this.trail };
    this.#task = task;
    this.at = at;
    this.trail = trail;
    try {
      piece();
    } catch (error) {
      const site = this.#sites[this.at] as TemplateLocation;
      const templates = this.#tagsTo(site.file).slice(0, MAX_LISTED_TAGS);
      const place = templates.length > 0 ? { ...site, templates } : site;
      settle(task, { error: templateFailure(explainOverflow(error), place) });
    } finally {
      this.#task = outer.task;
      this.at = outer.at;
      this.trail = outer.trail;
      if (!outer.task) while (this.#releases.length > 0) this.#releases.pop()?.();
    }
  }
}

function settle(task: AsyncTask, outcome: AsyncTask['outcome']): void {
  if (task.outcome) return;
  task.outcome = outcome;
  task.onSettled?.();
}

function explainOverflow(error: unknown): unknown {
  const { name, message = '' } = (error ?? {}) as Partial<Error>;
  if (name !== 'RangeError' || !/call stack|nested \d+ deep|waiting at once/.test(message)) return error;
  return new RangeError(`${message}. Does a template include, import, extend or call itself without end?`);
}
