import { isPromise } from 'node:util/types';
import { templateFailure, type TemplateLocation } from '#core';
import type { Callable, Callback } from '../internals.js';
import { tagsTo, type Trail } from './trail.js';

/** A template that includes itself under `asyncAll` grows in width long before it is deep. */
const MAX_PENDING = 20_000;

/** An error lists no more tags than this, however deep a template includes itself. */
const MAX_LISTED_TAGS = 50;

/** One rendering of a page. */
interface Page {
  /** The template that was started last. */
  latest: Trail | undefined;
  pending: number;
  failed: boolean;
}

/** One page being rendered, or one body of an async tag. */
interface Job {
  readonly page: Page;
  /** This job's async calls that have not answered yet. */
  pending: number;
  outcome?: { output: string; error?: undefined } | { output?: undefined; error: Error };
  onSettled?: () => void;
}

/** Where a job stands. */
interface Place {
  readonly job: Job;
  readonly at: number;
  readonly trail: Trail | undefined;
}

/**
 * Runs generated code, which knows this object as `$run`. Templates run one at a time between their async calls, so
 * the state of the running one is kept here, and each continuation restores its own.
 */
export class Execution {
  /** The site that is running. Generated code sets it before each statement and call. */
  at = 0;
  /** The innermost template that is running. */
  trail: Trail | undefined;
  /** Counts the async calls that did not answer at once. A tag that cannot wait checks that its body made none. */
  waits = 0;

  #job: Job | undefined;
  readonly #releases: (() => void)[] = [];
  #lastWait = { label: '', at: 0 };
  readonly #sites: TemplateLocation[] = [];
  readonly #siteIds = new Map<string, number>();

  /** The number that stands for a place in a template. */
  site(file: string, line?: number): number {
    // Each rendering asks for its file alone, and a new string would have to be hashed anew.
    const place = line === undefined ? file : `${line}:${file}`;
    let id = this.#siteIds.get(place);
    if (id === undefined) this.#siteIds.set(place, (id = this.#sites.push(line ? { file, line } : { file }) - 1));
    return id;
  }

  /** Calls `release` once no template is running. If none is running now, it gives `false` instead. */
  whenIdle(release: () => void): boolean {
    if (this.#job) this.#releases.push(release);
    return this.#job !== undefined;
  }

  /** Notes that the tag at the current site leads to `file`. */
  reach(file: string): Trail {
    const { trail: outer, at: tag } = this;
    // There is no page when an async filter calls a macro after it has waited.
    const page = this.#job?.page;
    const trail = { file, tag, outer, depth: (outer?.depth ?? 0) + 1, previous: page?.latest };
    if (page) page.latest = trail;
    return trail;
  }

  /** The tags from the page to the current site, which is one too. */
  tagsToHere(): TemplateLocation[] | undefined {
    const site = this.#sites[this.at];
    if (!this.#job || !site) return undefined;
    return [...this.#tagsTo(site.file), site].slice(0, MAX_LISTED_TAGS);
  }

  /** Gives the output at once unless the template has to wait. */
  run(file: string, start: (done: Callback) => void): string | Promise<string> {
    const job: Job = { page: { latest: undefined, pending: 0, failed: false }, pending: 0 };
    this.#start({ job, at: this.site(file), trail: undefined }, start);
    const result = (): string => {
      job.page.failed = job.outcome?.error !== undefined;
      return job.outcome?.output ?? this.raise(job.outcome?.error);
    };
    return job.outcome ? result() : new Promise<void>((resolve) => (job.onSettled = resolve)).then(result);
  }

  /** Generated code reports every error by throwing it, so that the first one ends the rendering. */
  raise(error: unknown): never {
    throw error;
  }

  /** Hands a value to the rest of the template, which generated code holds in a callback. */
  pass(value: unknown, proceed: (value: unknown) => void): void {
    proceed(value);
  }

  /** Returns to a site once `value` has been worked out at another. */
  back(at: number, value: unknown): unknown {
    this.at = at;
    return value;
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

  /** Wraps an async filter or tag. Its last argument is the rest of the template, and a tag's bodies come before that. */
  awaiting(label: string, callee: Callable, receiver: unknown, bodies: number): Callable {
    return (...args) => {
      const place: Place = { job: this.#job as Job, at: this.at, trail: this.trail };
      const { job } = place;
      const proceed = args.pop() as Callback<unknown>;
      let answer: [error: unknown, result: unknown] | undefined;
      let waiting = false;
      const callback: Callback<unknown> = (error, result) => {
        if (answer) return;
        answer = [error, result];
        if (!waiting) return;
        job.pending--;
        job.page.pending--;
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
      job.pending++;
      this.waits++;
      this.#lastWait = { label, at: place.at };
      if (++job.page.pending > MAX_PENDING) throw new RangeError(`${MAX_PENDING} async calls are waiting at once`);
    };
  }

  /** A tag may render its body from a timer, catch its error or give up on it, so the body is a job of its own. */
  #guardBody(body: Callable, tag: Place, isLate: () => boolean): (done?: Callback) => string {
    return (done) => {
      const job: Job = { page: tag.job.page, pending: 0 };
      if (done) job.onSettled = () => this.#enter(tag, () => done(job.outcome?.error ?? null, job.outcome?.output));
      this.#start({ ...tag, job }, (finish) => {
        body(finish);
        if (!done && !job.outcome) this.cannotWait();
      });
      const { error, output = '' } = job.outcome ?? {};
      if (!error || done) return output;
      // From a timer, nobody would catch it.
      if (!isLate()) throw error;
      settle(tag.job, { error });
      return '';
    };
  }

  #tagsTo(file: string): TemplateLocation[] {
    return tagsTo(file, this.trail, this.#job?.page.latest).map((tag) => this.#sites[tag] as TemplateLocation);
  }

  #start(place: Place, start: (done: Callback) => void): void {
    const done: Callback = (error, output = '') => {
      if (error) this.raise(error);
      if (place.job.pending > 0) this.cannotWait();
      settle(place.job, { output });
    };
    this.#enter(place, () => start(done));
  }

  /** Runs a piece of a job, and ends the job if it throws. */
  #enter({ job, at, trail }: Place, piece: () => void): void {
    if (job.outcome || job.page.failed) return;
    const outer = { job: this.#job, at: this.at, trail: this.trail };
    this.#job = job;
    this.at = at;
    this.trail = trail;
    try {
      piece();
    } catch (error) {
      const site = this.#sites[this.at] as TemplateLocation;
      const templates = this.#tagsTo(site.file).slice(0, MAX_LISTED_TAGS);
      const place = templates.length > 0 ? { ...site, templates } : site;
      settle(job, { error: templateFailure(explainOverflow(error), place) });
    } finally {
      this.#job = outer.job;
      this.at = outer.at;
      this.trail = outer.trail;
      if (!outer.job) while (this.#releases.length > 0) this.#releases.pop()?.();
    }
  }
}

function settle(job: Job, outcome: Job['outcome']): void {
  if (job.outcome) return;
  job.outcome = outcome;
  job.onSettled?.();
}

function explainOverflow(error: unknown): unknown {
  const { name, message = '' } = (error ?? {}) as Partial<Error>;
  if (name !== 'RangeError' || !/call stack|nested \d+ deep|waiting at once/.test(message)) return error;
  return new RangeError(`${message}. Does a template include, import, extend or call itself without end?`);
}
