// Compiled against the packed library by scripts/check-package.js. Each @ts-expect-error is an assertion.
import { JsonView, ModelAndView, RenderView, type ViewRenderer } from 'nest-view-resolution';
import { of, type Observable } from 'rxjs';

declare module 'nest-view-resolution' {
  interface ViewModels {
    'books/list': { books: string[] };
    about: { year?: number };
  }
}

export const results: ModelAndView[] = [
  new ModelAndView('books/list', { books: ['Emma'] }, { status: 200 }),
  new ModelAndView('books/list', { books: Promise.resolve(['Emma']) }),
  new ModelAndView('about'),
  new ModelAndView('redirect:/books/{id}', { id: 1 }),
  new ModelAndView(`forward:/books/${1}`),
  new ModelAndView(new JsonView(), { anything: true }),
  new ModelAndView(),
  // @ts-expect-error The name is not declared.
  new ModelAndView('books/lst', { books: [] }),
  // @ts-expect-error The model has the wrong type.
  new ModelAndView('books/list', { books: [1] }),
  // @ts-expect-error The model lacks a key.
  new ModelAndView('books/list', {}),
  // @ts-expect-error The model is missing.
  new ModelAndView('books/list'),
  // @ts-expect-error The model has a key that is not declared.
  new ModelAndView('about', { yaer: 1 }),
];

export class Handlers {
  @RenderView('books/list') model() {
    return { books: ['Emma'] };
  }
  @RenderView('books/list') async later(id: string) {
    return id ? { books: of([id]) } : 'redirect:/';
  }
  @RenderView('books/list') observed(): Observable<{ books: string[] }> {
    return of({ books: [] });
  }
  @RenderView('books/list') other() {
    return new ModelAndView('about');
  }
  @RenderView('books/list') nothing() {}
  @RenderView() derived() {
    return { anything: true };
  }
  @RenderView('redirect:/') moved() {}
  // @ts-expect-error The name is not declared.
  @RenderView('books/lst') wrongName() {}
  // @ts-expect-error The model has the wrong type.
  @RenderView('books/list') wrongModel() {
    return { books: [1] };
  }
  // @ts-expect-error The promised model lacks a key.
  @RenderView('books/list') async wrongLater() {
    return { book: 'Emma' };
  }
}

export async function mail(views: ViewRenderer) {
  await views.renderToString('books/list', { books: [] }, { locale: 'de' });
  await views.renderToString('about');
  // @ts-expect-error The name is not declared.
  await views.renderToString('abuot');
  // @ts-expect-error The model has the wrong type.
  await views.renderToString('books/list', { books: 'Emma' });
}
