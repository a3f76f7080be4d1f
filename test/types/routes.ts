// Compiled against the packed library by scripts/check-package.js.
import { redirectTo, type ModelAndView, type ViewRenderer } from 'nest-view-resolution';

declare module 'nest-view-resolution' {
  interface ViewModels {
    'books/list': { titles: string[] };
  }
}

interface Key {
  readonly id: number;
}

class Base {
  inherited() {}
}

export class BooksController extends Base {
  readonly title = 'Books';

  constructor(private readonly views: ViewRenderer) {
    super();
  }

  detail(id: number, tab?: string) {
    return { id, tab };
  }

  // Neither declares a return type, though each names its own class.
  async create(key: Key) {
    return redirectTo(BooksController, 'detail', await Promise.resolve(key), { flash: { notice: 'Saved' } });
  }

  again() {
    return redirectTo(BooksController, 'again');
  }

  link(key: Key) {
    return this.views.routeUrl(BooksController, 'link', key, { tab: ['a', 'b'] });
  }

  private secret() {}
}

export const result: ModelAndView = redirectTo(BooksController, 'inherited', undefined, { status: 303 });

export function wrong(views: ViewRenderer) {
  // @ts-expect-error There is no such method.
  redirectTo(BooksController, 'detial');
  // @ts-expect-error A property is no handler.
  redirectTo(BooksController, 'title');
  // @ts-expect-error A private method cannot be named.
  redirectTo(BooksController, 'secret');
  // @ts-expect-error The controller is a class, not its name.
  redirectTo('BooksController', 'detail');
  // @ts-expect-error A redirect has no fragment.
  redirectTo(BooksController, 'detail', {}, { fragment: 'row' });
  // @ts-expect-error There is no such method.
  views.routeUrl(BooksController, 'detial');
  // @ts-expect-error Variables have names.
  views.routeUrl(BooksController, 'detail', 7);
}
