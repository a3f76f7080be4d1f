import { SafeString } from '../internals.js';

/** Wraps a helper that returns HTML, so that Nunjucks does not escape its result. */
export function returningHtml(helper: (...given: unknown[]) => string): (...given: unknown[]) => SafeString {
  return (...given) => new SafeString(helper(...given));
}
