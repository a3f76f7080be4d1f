import { requireExchange } from '../request/exchange.js';
import type { ViewExchange } from '../contracts/view-exchange.js';
import { findFile } from '../files/find-file.js';
import { checkTemplateSize } from '../files/read-template.js';
import { andThen, type Awaitable } from '../base/awaitable.js';
import type { Model } from '../base/model.js';
import { AbstractUrlBasedView } from './abstract-url-based-view.js';
import { LAYERS_APP_LOCALS, type ViewOptions } from './abstract-view.js';
import { renderTemplate, type Layouts } from './render-template.js';
import type { TemplateEngine } from '../engines/template-engine.js';

/** What a `TemplateViewResolver` constructs its views with. */
export interface TemplateViewOptions extends ViewOptions {
  /** The absolute path of the templates' folder. */
  readonly root: string;
  /** The engine for that folder. */
  readonly engine: TemplateEngine;
  /** The resolver's layouts. */
  readonly layouts: Layouts;
}

/** The template at `url` below `root`. */
export class TemplateView extends AbstractUrlBasedView {
  /** The engine puts `app.locals` below its own globals, so they must not be in the model. */
  override readonly [LAYERS_APP_LOCALS] = true;

  readonly #root: string;
  readonly #engine: TemplateEngine;
  readonly #layouts: Layouts;
  #file: string;

  /** @param url The template's path below `root`. */
  constructor(url: string, options: TemplateViewOptions) {
    super(url, options);
    this.#root = options.root;
    this.#engine = options.engine;
    this.#layouts = options.layouts;
    this.#file = `${options.root}/${url}`;
  }

  /** Whether the file exists. Also notes how its name is spelled on disk. */
  override checkResource(): boolean {
    const file = findFile(this.#root, this.url);
    if (file === undefined) return false;
    checkTemplateSize(file);
    this.#file = file;
    return true;
  }

  /** Sends the page, inside its layout if it has one. */
  protected renderMergedOutputModel(model: Model, exchange: ViewExchange): Awaitable<void> {
    const rendering = renderTemplate(this.#engine, this.#file, model, requireExchange(exchange), this.#layouts);
    return andThen(rendering, (text) => exchange.send(text));
  }
}
