import { isPromise } from 'node:util/types';
import { templateFailure } from '../../../core/src/index.js';
import type { Callable, Callback } from '../internals.js';

/** One page being rendered. */
interface Job {
  /** Async calls that have not answered yet. */
  pending: number;
  outcome?: { output: string } | { error: Error };
  onSettled?: () => void;
}

/**
 * Runs generated code, which knows this object as `$run`. Templates run one at a time between their async calls, so
 * the state of the running one is kept here, and each continuation restores its own.
 */
export class Execution {
  /** The site that is running. Generated code sets it before each statement and call. */
  at = 0;
  /** How many templates are inside one another. */
  depth = 0;
  /** Counts the async calls that did not answer at once. A tag that cannot wait checks that its body made none. */
  waits = 0;

  #job: Job | undefined;
  #lastWait = { label: '', at: 0 };
  readonly #sites: string[] = [];
  readonly #siteIds = new Map<string, number>();

  /** The number that stands for a place in a template. */
  site(place: string): number {
    let id = this.#siteIds.get(place);
    if (id === undefined) this.#siteIds.set(place, (id = this.#sites.push(place) - 1));
    return id;
  }

  /** Gives the output at once unless the template has to wait. */
  run(file: string, start: (done: Callback) => void): string | Promise<string> {
    const job: Job = { pending: 0 };
    this.#enter(job, this.site(file), 0, () =>
      start((error, output = '') => {
        if (error) this.raise(error);
        if (job.pending > 0) this.cannotWait();
        settle(job, { output });
      }),
    );
    return job.outcome
      ? resultOf(job)
      : new Promise<void>((resolve) => (job.onSettled = resolve)).then(() => resultOf(job));
  }

  /** Generated code reports every error by throwing it, so that the first one ends the rendering. */
  raise(error: unknown): never {
    throw error;
  }

  /** Hands a value to the rest of the template, which generated code holds in a callback. */
  pass(value: unknown, proceed: (value: unknown) => void): void {
    proceed(value);
  }

  /** Nunjucks would go on, and leave out or misplace whatever follows the async call. */
  cannotWait(label?: string): never {
    if (label === undefined) this.at = this.#lastWait.at;
    throw new Error(
      `${label ?? this.#lastWait.label} is asynchronous, and Nunjucks cannot wait for it here: in a macro, a call ` +
        'or set block, a switch, or a template or block inside a plain if or for. Move it out, use ifAsync or ' +
        'asyncEach, or work the value out in the controller.',
    );
  }

  /** Wraps an async filter or tag, whose last argument is the rest of the template. */
  awaiting(label: string, callee: Callable, receiver: unknown, hasBodies: boolean): Callable {
    return (...args) => {
      const job = this.#job as Job;
      const { at, depth } = this;
      const proceed = args.pop() as Callback<unknown>;
      let answer: [error: unknown, result: unknown] | undefined;
      let waiting = false;
      const callback: Callback<unknown> = (error, result) => {
        if (answer) return;
        answer = [error, result];
        if (!waiting) return;
        job.pending--;
        this.#enter(job, at, depth, () => proceed(error, result));
      };
      // A tag may render its body later, from a timer.
      const guard = (arg: unknown): unknown =>
        hasBodies && typeof arg === 'function'
          ? (...inner: unknown[]) => this.#enter(job, at, depth, () => (arg as Callable)(...inner))
          : arg;
      const returned = callee.call(receiver, ...args.map(guard), callback);
      if (isPromise(returned)) returned.catch((error: unknown) => callback(error || new Error(`${label} failed`)));
      this.at = at;
      if (answer) return proceed(...answer);
      waiting = true;
      job.pending++;
      this.waits++;
      this.#lastWait = { label, at };
    };
  }

  /** Runs a piece of a job, and ends the job if it throws. */
  #enter(job: Job, at: number, depth: number, piece: () => unknown): unknown {
    if (job.outcome) return '';
    const outer = { job: this.#job, at: this.at, depth: this.depth };
    this.#job = job;
    this.at = at;
    this.depth = depth;
    try {
      return piece();
    } catch (error) {
      settle(job, { error: templateFailure(explainOverflow(error), this.#sites[this.at] ?? '') });
      return '';
    } finally {
      this.#job = outer.job;
      this.at = outer.at;
      this.depth = outer.depth;
    }
  }
}

function settle(job: Job, outcome: Job['outcome']): void {
  job.outcome ??= outcome;
  job.onSettled?.();
}

function resultOf({ outcome }: Job): string {
  if (outcome && 'output' in outcome) return outcome.output;
  throw outcome?.error as Error;
}

function explainOverflow(error: unknown): unknown {
  const { name, message = '' } = (error ?? {}) as Partial<Error>;
  if (name !== 'RangeError' || !/call stack|nested \d+ deep/.test(message)) return error;
  return new RangeError(`${message}. Does a template include, import, extend or call itself without end?`);
}
