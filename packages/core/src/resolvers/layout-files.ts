import type { Layouts } from '../views/render-template.js';
import { suggestViewName } from '../runtime/view-name.js';
import { quote } from '../base/describe.js';
import { ViewNotFoundError, ViewResolutionError } from '../base/view-resolution-error.js';
import type { TemplateFolder } from '../engines/template-engine.js';
import { findFile } from '../files/find-file.js';
import { LookupCache } from '../files/lookup-cache.js';
import { checkTemplateSize } from '../files/read-template.js';
import type { UrlBasedInternals } from './url-based-internals.js';
import type { ResolutionContext } from '../contracts/view-exchange.js';

/** Finds a resolver's layouts where it would find views of the same names, whatever its `viewNames` say. */
export class LayoutFiles implements Layouts {
  readonly #files = new LookupCache<string, string>();

  /** @param resolver Says where the view of a name would be. */
  constructor(
    readonly defaultLayout: string | false | undefined,
    private readonly folder: TemplateFolder,
    private readonly resolver: UrlBasedInternals,
  ) {}

  /** @throws `INVALID_VIEW_NAME` for a name that leaves the folder, and `VIEW_NOT_FOUND` for one without a file. */
  find(name: string, origin: string, context: ResolutionContext): string {
    if (!this.resolver.isSafeName(name, context)) {
      throw new ViewResolutionError(
        'INVALID_VIEW_NAME',
        `The layout ${quote(name)} (${origin}) is no plain path below ${this.folder.root}. ` +
          'Name it like a view, from the top of the folder, without "..", "./", "//" or a backslash.',
      );
    }
    const url = this.resolver.urlOf(name, context);
    const known = this.#files.get(url);
    if (known) return known;
    const file = findFile(this.folder.root, url);
    if (file === undefined) throw this.#notFound(name, origin, context);
    checkTemplateSize(file);
    if (!this.folder.reload) this.#files.set(url, file);
    return file;
  }

  /** Throws if no request could find the default layout. Only for a resolver whose prefix is fixed. */
  checkDefault(origin: string): void {
    const name = this.defaultLayout;
    if (name && this.resolver.explainMissing(name, undefined).neverResolves) throw this.#notFound(name, origin);
  }

  /** Makes the next page look for its layout again. */
  clear(): void {
    this.#files.clear();
  }

  #notFound(name: string, origin: string, context?: ResolutionContext): ViewNotFoundError {
    const { reason, tried, knownNames } = this.resolver.explainMissing(name, context);
    const suggestion = suggestViewName(name, knownNames?.() ?? []);
    return new ViewNotFoundError(name, `No layout named ${quote(name)} (${origin}): ${reason}.${suggestion}`, {
      tried,
    });
  }
}
