import { quote } from '../base/describe.js';
import type { Exchange } from '../request/exchange.js';
import type { RefusedForm } from '../forms/refused-form.js';

/**
 * Sets the status and caching of a view that was rendered for a refused form. A page becomes 422, since Turbo ignores
 * a 200 in answer to a form. If a guard answered the forward, as with a 403 or a redirect, that status stays.
 */
export function markRefused(exchange: Exchange): void {
  const { port, output } = exchange;
  exchange.state.isPersonal = true;
  if (port.status !== 200 || exchange.included || port.getHeader('hx-redirect') !== undefined) return;
  const type = port.getHeader('content-type')?.toString() ?? output.defaultContentType ?? 'text/html';
  if (type.includes('html')) exchange.setStatus(422);
}

/** Warns if the page of a refused form showed none of its errors. Call it once the answer's status is known. */
export function warnIfUnseen(form: RefusedForm, label: string, { port, runtime }: Exchange): void {
  if (form.wasRefusalShown || ![200, 404, 405, 422].includes(port.status) || port.getHeader('hx-redirect')) return;
  if (form.wasRead) {
    // A visitor can choose a field's name, so it is logged only on the developer's machine.
    if (!runtime.settings.debug) return;
    runtime.warnOnce(
      `${label} refused a form, but its page shows none of the errors. Print form.error(` +
        `${quote(form.errors[0]?.field ?? '')}) or form.errors, and check that each input is named as in the DTO.`,
    );
    return;
  }
  runtime.warnOnce(
    `${label} refused a form, but the answer (${port.status}) came from no template that reads "form", so the visitor ` +
      'saw no error. Check the view in @FormView, the name in form.of(), and that no model key or global is named "form".',
    `unseen form of ${label}`,
  );
}
