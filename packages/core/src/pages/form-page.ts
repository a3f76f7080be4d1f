import { FORWARD_URL_PREFIX } from '../runtime/view-resolver.js';
import { HTML } from '../base/charset.js';
import { InternalResourceView } from '../views/internal-resource-view.js';
import type { Exchange } from '../request/exchange.js';
import type { Page } from '../request/page.js';
import type { RequestState } from '../request/request-state.js';
import type { RefusedForm } from '../forms/refused-form.js';
import { sendsPartial } from '../request/htmx.js';
import { preferredIndex } from '../request/accept.js';
import { expandUriTemplate } from '../urls/uri-template.js';

/** Where a form is shown again. */
export interface FormPageOptions {
  /** A view name, `forward:…`, or `undefined` for the GET of the same URL. */
  readonly view: string | undefined;
  readonly htmxFragment?: string | readonly string[];
  readonly layout?: string | false;
  /** Names the handler in messages. */
  readonly label: string;
}

/** Whether a refusal of this request would be answered with the form: the client is a browser, or htmx. */
export function wantsForm(state: RequestState): boolean {
  // A second refusal during the refused form's own page gets no page, since that could repeat without end.
  if (state.included || state.root.refusedForm) return false;
  const { headers } = state.port;
  return headers['hx-request'] === 'true' || preferredIndex(headers.accept, ['application/json', HTML]) === 1;
}

/** The page that shows a refused form. From now on `form` in every template of this request is that form. */
export function formPage(form: RefusedForm, options: FormPageOptions, exchange: Exchange): Page {
  const { view, htmxFragment, layout, label } = options;
  const page = { model: {}, status: 422, takesFlash: false, source: { origin: `in @FormView on ${label}` } };
  exchange.root.refusedForm = form;
  exchange.root.isPersonal = true;
  if (view !== undefined && !view.startsWith(FORWARD_URL_PREFIX)) {
    return { ...page, view, layout, fragment: htmxFragment && sendsPartial(exchange) ? htmxFragment : undefined };
  }
  const variables = exchange.pathVariables;
  const lookUp = (name: string): unknown => (Object.hasOwn(variables, name) ? variables[name] : undefined);
  const path = view
    ? expandUriTemplate(view.slice(FORWARD_URL_PREFIX.length), lookUp, 'utf-8')
    : exchange.location.path;
  return { ...page, view: new InternalResourceView(path), viewName: FORWARD_URL_PREFIX + path };
}
