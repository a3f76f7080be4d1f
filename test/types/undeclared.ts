// Compiled against the packed library by scripts/check-package.js, with no views declared.
import { ModelAndView, RenderView, type ViewRenderer } from 'nest-view-resolution';

interface Totals {
  readonly sum: number;
}

export class Handlers {
  @RenderView('any/name') page(name: string, totals: Totals, views: ViewRenderer) {
    void views.renderToString(name, totals);
    return [new ModelAndView(name), new ModelAndView(name, totals), new ModelAndView('other', new Date())];
  }

  wrong() {
    // @ts-expect-error A model is an object.
    return new ModelAndView('page', 'text');
  }
}
