import type { ResolutionContext } from '../view/view-exchange.js';
import { AbstractUrlBasedView } from '../base-view/abstract-url-based-view.js';
import type { View } from '../view/view.js';

/** For development: a cached view whose file has since been deleted passes the name on, as a new one would. */
export async function recheck(
  resolving: View | null | Promise<View | null>,
  context: ResolutionContext,
): Promise<View | null> {
  const view = await resolving;
  return view instanceof AbstractUrlBasedView && !(await view.checkResource(context)) ? null : view;
}
