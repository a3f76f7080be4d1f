import { RenderTrace } from '../engines/render-trace.js';
import type { TemplateEngine } from '../engines/template-engine.js';
import { runJob, type TemplateJob } from '../engines/template-job.js';
import { describeValue, quote } from '../base/describe.js';
import { ViewResolutionError } from '../base/view-resolution-error.js';
import type { Exchange } from '../request/exchange.js';
import { withAssetHelpers } from '../helpers/asset-helpers.js';
import { helpersOf } from '../helpers/template-helpers.js';
import { andThen, type Awaitable } from '../base/awaitable.js';
import type { Model } from '../base/model.js';
import type { ResolutionContext } from '../contracts/view-exchange.js';
import { applicationLocalsOf, applicationSettingsOf } from './express-values.js';

/** The layouts of one resolver. */
export interface Layouts {
  /** For a page that does not choose one. */
  readonly defaultLayout: string | false | undefined;
  /** The absolute path of a layout's template. Throws if there is none. `origin` says who asked, for the message. */
  find(name: string, origin: string, context: ResolutionContext): string;
}

/** Renders a template file inside its layout, or only the blocks of it that the page asks for. */
export function renderTemplate(
  engine: TemplateEngine,
  file: string,
  model: Model,
  exchange: Exchange,
  layouts?: Layouts,
): Awaitable<string> {
  const { page, runtime } = exchange;
  const blocks = page?.fragment?.length ? [page.fragment].flat() : undefined;
  const layout = blocks ? false : (page?.layout ?? layouts?.defaultLayout);
  const layoutFile = layout ? findLayout(layout, file, layouts, exchange) : undefined;
  const job: TemplateJob = {
    file,
    model,
    blocks,
    defaults: applicationLocalsOf(exchange),
    helpers: withAssetHelpers(helpersOf(exchange), exchange),
    withoutEngineLayout: layout === false || layoutFile !== undefined,
    express: () => ({ settings: applicationSettingsOf(exchange), locals: exchange.attributes }),
    log: runtime,
    debug: runtime.settings.debug ? traceTemplate(file, model, exchange) : undefined,
  };
  if (layoutFile) job.debug?.onFile(layoutFile);
  const text = renderText(engine, job);
  return layoutFile ? andThen(text, (body) => renderText(engine, { ...job, file: layoutFile, body })) : text;
}

function traceTemplate(file: string, model: Model, { root, runtime }: Exchange): TemplateJob['debug'] {
  return (root.trace ??= new RenderTrace()).begin(file, model, (message) => runtime.warnOnce(message));
}

function findLayout(name: string, file: string, layouts: Layouts | undefined, exchange: Exchange): string | undefined {
  if (layouts) return layouts.find(name, `for ${file}`, exchange);
  exchange.runtime.warnOnce(
    `${file} is rendered without the layout ${quote(name)}: a file under webRoot has no resolver to find it. ` +
      'Render it as a view of a TemplateViewResolver, or leave "layout" out.',
  );
  return undefined;
}

function renderText(engine: TemplateEngine, job: TemplateJob): Awaitable<string> {
  return andThen(runJob(engine, job), (text: unknown) => {
    if (typeof text === 'string') return text;
    const message = `The engine of ${job.file} gave ${describeValue(text)}, not a string.`;
    throw new ViewResolutionError('TEMPLATE_ERROR', message, { file: job.file });
  });
}
