import { quote } from '../base/describe.js';
import type { RequestState } from './request-state.js';
import { toFlashAttributes } from './flash-attributes.js';

/**
 * Adds attributes to the flash of the redirect that answers this request, over any forwards. Later keys replace
 * earlier ones, and the redirect's own replace these. If no redirect takes them, a warning says so.
 *
 * @throws `INVALID_FLASH` unless `attributes` is an object of JSON values
 */
export function addFlash({ root }: RequestState, attributes: object): void {
  const values = toFlashAttributes(attributes);
  if (Object.keys(values).length === 0) return;
  const added = { attributes: { ...root.addedFlash?.attributes, ...values }, taken: false };
  root.addedFlash = added;
  const warnUnlessTaken = (): void => {
    if (root.addedFlash !== added || added.taken) return;
    const keys = Object.keys(added.attributes).map(quote).join(', ');
    root.runtime.warnOnce(
      `addFlash was given ${keys} during ${root.port.method} ${quote(root.port.url.replace(/\?.*/s, ''))}, and no ` +
        'redirect took it, so it was dropped. Answer with "redirect:…" or a RedirectView, after the call. ' +
        "res.redirect() and Nest's @Redirect carry no flash.",
      `addFlash ${keys}`,
    );
  };
  root.port.onClose(warnUnlessTaken);
}
