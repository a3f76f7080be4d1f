// Compiled against the packed library by scripts/check-package.js. A project from `nest new` emits declarations, so
// what a handler or a test's helper returns without declaring a type must be one that the application can name.
import {
  FormException,
  ModelAndView,
  ModelAndViewException,
  RedirectView,
  redirectTo,
  type ViewResult,
} from 'nest-view-resolution';
import { checkViews, recordViews, renderView } from 'nest-view-resolution/testing';

declare const page: ModelAndView;
declare const result: ViewResult;
declare const app: Parameters<typeof checkViews>[0] & Parameters<typeof recordViews>[0];

export class BooksController {
  named = () => new ModelAndView('books/list', { titles: [] });
  unnamed = () => new ModelAndView();
  fromService = () => page;
  anyResult = () => result;
  toHandler = () => redirectTo(BooksController, 'detail');
  local = () => RedirectView.local('/books');
  refused = () => new FormException({ title: 'Enter a title' });
  thrown = () => new ModelAndViewException(page);

  detail() {}
}

export const partsOfPage = () => ({ ...page });
export const recorded = () => recordViews(app).last;
export const problems = () => checkViews(app);
export const rendered = () => renderView(new RedirectView('/'));
