import vary from 'vary';
import type { HeaderValue } from '../contracts/view-exchange.js';

/** The value of a header once `added` is set: `Vary` and `Set-Cookie` grow, any other is replaced. */
export function mergeHeader(name: string, existing: HeaderValue | undefined, added: HeaderValue): HeaderValue {
  if (existing === undefined) return added;
  switch (name.toLowerCase()) {
    case 'vary':
      return vary.append(String(existing), String(added));
    case 'set-cookie':
      return [...new Set([existing, added].flat().map(String))];
    default:
      return added;
  }
}
