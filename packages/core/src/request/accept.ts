import Negotiator from 'negotiator';
import { withCharset } from '../base/charset.js';

/** Negotiator rates every range against every type. No real client sends this many. */
const MAX_RANGES = 64;

/**
 * The index of the content type that an `Accept` header prefers, or -1 if it takes none.
 * Malformed ranges are ignored, and a header without any other takes everything.
 */
export function preferredIndex(accept: string | undefined, contentTypes: readonly string[]): number {
  const ranges = accept?.split(',', MAX_RANGES).filter(isWellFormed) ?? [];
  // A range with a charset matches only a type that names it.
  const offered = contentTypes.map(withCharset);
  const best = new Negotiator({ headers: { accept: ranges.join(',') || '*/*' } }).mediaType(offered);
  return best === undefined ? -1 : offered.indexOf(best);
}

function isWellFormed(range: string): boolean {
  const [type = '', ...parameters] = range.split(';').map((part) => part.trim());
  const isWeight = (parameter: string): boolean =>
    !/^q=/i.test(parameter) || /^q=(?:\d+(?:\.\d*)?|\.\d+)$/i.test(parameter);
  return /^[\w!#$&^.+*-]+\/[\w!#$&^.+*-]+$/.test(type) && parameters.every(isWeight);
}
