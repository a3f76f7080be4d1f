// Compiled against the packed library by scripts/check-package.js, with no views declared.
import {
  ModelAndView,
  NunjucksViewResolver,
  RenderView,
  type View,
  type ViewExchange,
  type ViewRenderer,
  ViewResolutionModule,
} from 'nest-view-resolution';

export const resolver = new NunjucksViewResolver({
  filters: { shout: (text) => text.toUpperCase() },
  configure: (env) => env.addTest('big', (size) => size > 9),
});

export class Synchronous extends NunjucksViewResolver {
  protected override loadView(): View | null {
    return null;
  }
}

interface Totals {
  readonly sum: number;
}

export const flashed = (totals: Totals) => new ModelAndView('redirect:/', {}, { flash: totals });

declare module 'nest-view-resolution' {
  interface PlatformRequest {
    tenant?: string;
  }
}

export const modules = [
  ViewResolutionModule.forRoot({
    sharedModel: ({ request }: ViewExchange<{ user?: Totals }>) => ({ sum: request.user?.sum }),
  }),
  ViewResolutionModule.forRoot({ sharedModel: ({ request }) => ({ tenant: request.tenant?.trim() }) }),
  // @ts-expect-error Nobody has declared it.
  ViewResolutionModule.forRoot({ sharedModel: ({ request }) => ({ user: request.user }) }),
];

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
