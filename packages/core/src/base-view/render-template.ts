import { describeValue } from '../errors/describe.js';
import { ViewResolutionError } from '../errors/view-resolution-error.js';
import type { Exchange } from '../exchange/exchange.js';
import { helpersOf } from '../helpers/template-helpers.js';
import { andThen, type Awaitable } from '../model/awaitable.js';
import type { Model } from '../model/model.js';
import { runJob } from '../engine/template-job.js';
import type { TemplateEngine } from '../engine/template-engine.js';

/** Renders a template file, or the blocks of it that the page asks for. */
export function renderTemplate(
  engine: TemplateEngine,
  file: string,
  model: Model,
  exchange: Exchange,
): Awaitable<string> {
  const { page } = exchange;
  const blocks = page?.fragment?.length ? [page.fragment].flat() : undefined;
  return andThen(runJob(engine, { file, model, blocks, helpers: helpersOf(exchange) }), (text: unknown) => {
    if (typeof text === 'string') return text;
    throw new ViewResolutionError(
      'TEMPLATE_ERROR',
      `The engine of ${file} gave ${describeValue(text)}, not a string.`,
      { file },
    );
  });
}
