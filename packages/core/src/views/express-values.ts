import type { Exchange } from '../request/exchange.js';
import type { Model } from '../base/model.js';

interface ExpressRequest {
  readonly app?: { readonly settings?: Model };
  readonly i18nLang?: unknown;
}

/** Express's `app.locals` for this request, if there are any. */
export function applicationLocalsOf({ port }: Exchange): Model | undefined {
  const locals = port.applicationLocals;
  if (!locals || !('i18nLang' in locals)) return locals;
  // nestjs-i18n writes each request's language to app.locals, where the next request overwrites it.
  const language = (port.request as ExpressRequest | undefined)?.i18nLang;
  if (language !== undefined) locals.i18nLang = language;
  return locals;
}

/** What `app.set()` has set, on Express. */
export function applicationSettingsOf({ port }: Exchange): Model | undefined {
  return (port.request as ExpressRequest | undefined)?.app?.settings;
}
