/** Directives by their lower-case name. One without an argument has `undefined`. */
type Directives = Map<string, string | undefined>;

/** Directives that forbid something. The combined header has each one that either header has. */
const RESTRICTIONS = ['private', 'no-store', 'no-cache', 'must-revalidate', 'proxy-revalidate', 'no-transform'];
const LIFETIMES = ['max-age', 's-maxage'];
const STALE_PERIODS = ['stale-while-revalidate', 'stale-if-error'];
const DIRECTIVE = /([^\s,=]+)(?:=("[^"]*"|[^\s,]*))?/g;

/** Whether a `Cache-Control` value keeps the response out of shared caches. */
export function isPersonal(cacheControl: string): boolean {
  const directives = parse(cacheControl);
  return directives.has('private') || directives.has('no-store');
}

/** The part of a `Cache-Control` value that forbids something; `''` if there is none. */
export function restrictionsOf(cacheControl: string): string {
  return stricterCacheControl('', cacheControl);
}

/** `own`, narrowed so that it allows a cache nothing that `limit` forbids. */
export function stricterCacheControl(own: string, limit: string): string {
  if (own === limit) return own;
  const result = parse(own);
  const other = parse(limit);
  for (const name of RESTRICTIONS) {
    // With an argument, `private` and `no-cache` cover only the headers that it names.
    if (other.has(name))
      result.set(name, result.has(name) && result.get(name) !== other.get(name) ? undefined : other.get(name));
  }

  const browserLimit = secondsOf(other, 'max-age');
  const sharedLimit = secondsOf(other, 's-maxage') ?? browserLimit;
  const browser = secondsOf(result, 'max-age');
  const shared = secondsOf(result, 's-maxage');
  const newBrowser = shorter(browser, browserLimit);
  const newShared = shorter(shared ?? browser, sharedLimit);
  if (newBrowser !== undefined) result.set('max-age', String(newBrowser));
  if (newShared !== undefined && (shared !== undefined || newShared !== newBrowser)) {
    result.set('s-maxage', String(newShared));
  }

  const needsChecking = other.has('no-cache') || other.has('no-store');
  if (needsChecking || sharedLimit !== undefined) {
    if (!other.has('immutable')) result.delete('immutable');
    for (const name of STALE_PERIODS) {
      const seconds = Math.min(secondsOf(result, name) ?? 0, secondsOf(other, name) ?? 0);
      if (seconds > 0) result.set(name, String(seconds));
      else result.delete(name);
    }
  }
  if (result.has('no-store')) for (const name of ['public', ...LIFETIMES]) result.delete(name);
  if (result.has('private') && !result.get('private')) for (const name of ['public', 's-maxage']) result.delete(name);
  return [...result].map(([name, value]) => (value === undefined ? name : `${name}=${value}`)).join(', ');
}

/**
 * The shorter of two lifetimes. A response without one does not get the limit's, since that would let caches keep it. A
 * limit of 0 always applies.
 */
function shorter(own: number | undefined, limit: number | undefined): number | undefined {
  if (own === undefined) return limit === 0 ? 0 : undefined;
  return Math.min(own, limit ?? own);
}

/** Caches read a lifetime that is no number as zero. */
function secondsOf(directives: Directives, name: string): number | undefined {
  if (!directives.has(name)) return undefined;
  return Number(/^"?(\d+)"?$/.exec(directives.get(name) ?? '')?.[1] ?? 0);
}

function parse(cacheControl: string): Directives {
  return new Map(Array.from(cacheControl.matchAll(DIRECTIVE), ([, name = '', value]) => [name.toLowerCase(), value]));
}
