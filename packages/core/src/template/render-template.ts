import { describeValue } from '../errors/describe.js';
import { ViewResolutionError } from '../errors/view-resolution-error.js';
import type { Exchange } from '../exchange/exchange.js';
import type { Model } from '../model/model.js';
import type { TemplateEngine } from './template-engine.js';

/** Renders a template file, or the blocks of it that the page asks for. */
export async function renderTemplate(
  engine: TemplateEngine,
  file: string,
  model: Model,
  { page }: Exchange,
): Promise<string> {
  const blocks = page?.fragment === undefined ? [] : [page.fragment].flat();
  if (blocks.length > 0 && !engine.renderFragments) {
    const message = `The engine of ${file} cannot render fragments. Put the part in a template of its own.`;
    throw new ViewResolutionError('FRAGMENT_NOT_FOUND', message);
  }
  const text: unknown = await (blocks.length > 0
    ? engine.renderFragments?.(file, model, blocks)
    : engine.render(file, model));
  if (typeof text === 'string') return text;
  throw new ViewResolutionError('TEMPLATE_ERROR', `The engine of ${file} gave ${describeValue(text)}, not a string.`);
}
