import { requireExchange } from '../exchange/exchange.js';
import type { ViewExchange } from '../view/view-exchange.js';
import { findFile } from '../files/find-file.js';
import { checkTemplateSize } from '../files/read-template.js';
import { andThen, type Awaitable } from '../model/awaitable.js';
import type { Model } from '../model/model.js';
import { AbstractUrlBasedView } from '../base-view/abstract-url-based-view.js';
import type { ViewOptions } from '../base-view/abstract-view.js';
import { renderTemplate } from '../base-view/render-template.js';
import type { TemplateEngine } from '../engine/template-engine.js';

export interface TemplateViewOptions extends ViewOptions {
  readonly root: string;
  readonly engine: TemplateEngine;
}

/** The template at `url` below `root`. */
export class TemplateView extends AbstractUrlBasedView {
  readonly #root: string;
  readonly #engine: TemplateEngine;
  #file: string;

  constructor(url: string, options: TemplateViewOptions) {
    super(url, options);
    this.#root = options.root;
    this.#engine = options.engine;
    this.#file = `${options.root}/${url}`;
  }

  override checkResource(): boolean {
    const file = findFile(this.#root, this.url);
    if (file === undefined) return false;
    checkTemplateSize(file);
    this.#file = file;
    return true;
  }

  protected renderMergedOutputModel(model: Model, exchange: ViewExchange): Awaitable<void> {
    return andThen(renderTemplate(this.#engine, this.#file, model, requireExchange(exchange)), (text) =>
      exchange.send(text),
    );
  }
}
