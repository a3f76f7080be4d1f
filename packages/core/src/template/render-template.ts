import { describeValue } from '../errors/describe.js';
import { ViewResolutionError } from '../errors/view-resolution-error.js';
import type { Exchange } from '../exchange/exchange.js';
import { andThen, type Awaitable } from '../model/awaitable.js';
import type { Model } from '../model/model.js';
import type { TemplateEngine } from './template-engine.js';

/** Renders a template file, or the blocks of it that the page asks for. */
export function renderTemplate(
  engine: TemplateEngine,
  file: string,
  model: Model,
  { page }: Exchange,
): Awaitable<string> {
  const fragment = page?.fragment;
  const rendering = fragment?.length
    ? renderFragments(engine, file, model, [fragment].flat())
    : engine.render(file, model);
  return andThen(rendering, (text: unknown) => {
    if (typeof text === 'string') return text;
    throw new ViewResolutionError('TEMPLATE_ERROR', `The engine of ${file} gave ${describeValue(text)}, not a string.`);
  });
}

function renderFragments(engine: TemplateEngine, file: string, model: Model, blocks: string[]): Awaitable<string> {
  if (engine.renderFragments) return engine.renderFragments(file, model, blocks);
  const message = `The engine of ${file} cannot render fragments. Put the part in a template of its own.`;
  throw new ViewResolutionError('FRAGMENT_NOT_FOUND', message);
}
