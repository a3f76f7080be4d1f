import { match, parse, TokenData, type MatchFunction, type Token } from 'path-to-regexp';
import { describeValue, quote } from '../base/describe.js';
import { ViewResolutionError } from '../base/view-resolution-error.js';
import { percentEncode, toValidUrl } from './percent-encode.js';
import { urlTextOf } from './simple-value.js';
import { dotsOf } from './url-parts.js';
import { toStandardSyntax } from './route-syntax.js';

/** Gives a variable's value. `required` is false for one in an optional part of the path. */
export type LookUp = (name: string, required: boolean) => unknown;

/** An encoded path, and the encoded value of each variable in it. */
export interface FilledPath {
  readonly path: string;
  readonly values: readonly (readonly [name: string, value: string])[];
}

/** The name of the first variable that had no value. */
export interface Unfilled {
  readonly missing: string;
}

/** One path of a route, such as `/books/:id{.:format}`. It is parsed when it is first used. */
export class RoutePattern {
  #parsed: Token[] | undefined;
  #matcher: MatchFunction<Record<string, string>> | undefined;
  #isAmbiguous: boolean | undefined;

  constructor(readonly source: string) {}

  get #tokens(): Token[] {
    const encodePath = (text: string): string => toValidUrl(text).replace(/[?#]/g, encodeURIComponent);
    return (this.#parsed ??= parse(toStandardSyntax(this.source), { encodePath }).tokens);
  }

  /** Whether the path has no variable. */
  get isFixed(): boolean {
    return this.#tokens.every(({ type }) => type === 'text');
  }

  /** The path with its variables filled. Throws if the URL would not parse back to the same values. */
  fill(lookUp: LookUp): FilledPath | Unfilled {
    const filled = this.#fill(this.#tokens, lookUp, true);
    if ('missing' in filled) return filled;
    const { path, values } = filled;
    // Browsers resolve the segments `.` and `..`, even when they are encoded as %2E.
    if (path.startsWith('//') || (path.includes('/.') && path.split('/').some(dotsOf))) {
      throw this.#refuse(path, 'a browser reads as another address');
    }
    if ((this.#isAmbiguous ??= isAmbiguous(this.#tokens))) {
      const read = this.read(path);
      // Compared by name, since the router keeps one value for a name that appears twice.
      if (!values.every(([name, value]) => read?.[name] === value)) {
        throw this.#refuse(path, 'the router divides into other values');
      }
    }
    return filled;
  }

  /** The encoded values in a path, if it matches. */
  read(path: string): Readonly<Record<string, string>> | undefined {
    const found = (this.#matcher ??= match(new TokenData(this.#tokens), { decode: false }))(path);
    return found ? found.params : undefined;
  }

  #fill(tokens: readonly Token[], lookUp: LookUp, required: boolean): FilledPath | Unfilled {
    let path = '';
    const values: FilledPath['values'][number][] = [];
    for (const token of tokens) {
      if (token.type === 'text') path += token.value;
      else if (token.type === 'group') {
        const group = this.#fill(token.tokens, lookUp, false);
        if ('missing' in group) continue;
        path += group.path;
        values.push(...group.values);
      } else {
        const { name, type } = token;
        const given = lookUp(name, required);
        // Fastify calls its wildcard "*".
        const value = type === 'param' ? this.#encode(name, given) : this.#join(name, given ?? lookUp('*', required));
        if (value === '') return { missing: name };
        path += value;
        values.push([name, value]);
      }
    }
    return { path, values };
  }

  #join(name: string, value: unknown): string {
    const segments: unknown[] = typeof value === 'string' ? value.split('/') : [value].flat();
    return segments.map((segment) => this.#encode(name, segment)).join('/');
  }

  #encode(name: string, value: unknown): string {
    if (value === undefined || value === null) return '';
    const text = urlTextOf(value);
    if (text !== undefined) return percentEncode(text, 'component', 'utf-8');
    throw new ViewResolutionError(
      'MISSING_URI_VARIABLE',
      `The variable "${name}" of ${quote(this.source)} cannot be ${describeValue(value)}. ` +
        'Give it a string, number, boolean or date.',
    );
  }

  #refuse(path: string, reason: string): ViewResolutionError {
    const message = `The variables of ${quote(this.source)} would make ${quote(path)}, which ${reason}.`;
    return new ViewResolutionError('INVALID_ARGUMENT', `${message} Validate their values first.`);
  }
}

/** Whether the router could split the values differently, as in `:from-:to`. Never if each is a required segment. */
function isAmbiguous(tokens: readonly Token[]): boolean {
  return tokens.some((token, index) => {
    if (token.type === 'text') return false;
    const next = tokens[index + 1];
    if (token.type !== 'param') return token.type === 'group' || next !== undefined;
    return next !== undefined && !(next.type === 'text' && next.value.startsWith('/'));
  });
}
