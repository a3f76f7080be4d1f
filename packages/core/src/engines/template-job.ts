import { ViewResolutionError } from '../base/view-resolution-error.js';
import type { Awaitable } from '../base/awaitable.js';
import { assignModel, type Model } from '../base/model.js';
import { assignHelpers } from './assign-helpers.js';
import type { TemplateEngine } from './template-engine.js';

/** One template to render, with the details that the public `TemplateEngine.render` has no parameter for. */
export interface TemplateJob {
  /** An absolute path. */
  readonly file: string;
  /** The page's own values, which override all the others. */
  readonly model: Model;
  /** Renders only these blocks. */
  readonly blocks?: readonly string[];
  /** Express's `app.locals`. The model and the engine's own globals override them. */
  readonly defaults?: Model;
  /**
   * The request's helpers, which any other value of the same name overrides. Macros see them too. Engines read them by
   * name, since some are inherited getters.
   */
  readonly helpers?: Model;
  /** When `file` is a layout: the rendered page, which the template finds as `body` and which is not escaped again. */
  readonly body?: string;
  /** Turns the engine's own layout off, because the library applies one or the page is to have none. */
  readonly withoutEngineLayout?: boolean;
  /** What only an Express view engine is given: the application's settings, on Express, and `res.locals`. */
  readonly express?: () => { readonly settings: Model | undefined; readonly locals: Model };
  /** The application's log. Absent when a user calls the engine directly. */
  readonly log?: { warnOnce(message: string, key?: string): void };
  /** Present only under `debug`. */
  readonly debug?: {
    /** Told of each file that the rendering reads. */
    onFile(file: string): void;
    /** Logs a likely mistake, once for each text. */
    warn(message: string): void;
  };
}

type RenderJob = (job: TemplateJob) => Awaitable<string>;

/**
 * The job function is stored on the `render` function. So `{ ...engine, render }` with a user's own `render` has none,
 * and the user's function is called.
 */
const RENDER_JOB = Symbol.for('nest-view-resolution.renderJob');

/** The `render` method of a built-in engine, which takes whole jobs from the library and plain calls from users. */
export function renderMethodOf(renderJob: RenderJob): TemplateEngine['render'] {
  return Object.assign((file: string, model: Model) => renderJob({ file, model }), { [RENDER_JOB]: renderJob });
}

/** Renders a job with any engine. */
export function runJob(engine: TemplateEngine, job: TemplateJob): Awaitable<string> {
  const renderJob = (engine as { render: { [RENDER_JOB]?: RenderJob } }).render[RENDER_JOB];
  if (renderJob) return renderJob(job);
  const { file, blocks } = job;
  if (!blocks) return engine.render(file, flatModelOf(job));
  if (engine.renderFragments) return engine.renderFragments(file, flatModelOf(job), blocks);
  return refuseFragments(file);
}

/** Throws the error for a `fragment` that is asked of an engine without blocks. */
export function refuseFragments(file: string): never {
  const message = `The engine of ${file} cannot render fragments. Put the part in a template of its own.`;
  throw new ViewResolutionError('FRAGMENT_NOT_FOUND', message, { file });
}

/** All of a job's values in one object, for an engine that has no layers. */
function flatModelOf({ model, defaults, helpers, body }: TemplateJob): Model {
  if (!defaults && !helpers && body === undefined) return model;
  const flat = assignModel(assignModel(assignHelpers({}, helpers), defaults), model);
  return body === undefined ? flat : assignModel(flat, { body });
}
