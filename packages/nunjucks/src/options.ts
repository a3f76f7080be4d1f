import type { ConfigureOptions, Environment } from 'nunjucks';
import { is, type Rules } from '#core';

/** The options of `nunjucksEngine()`, which `NunjucksViewResolver` takes too. */
export interface NunjucksEngineOptions {
  /** More folders for `extends`, `include` and `import`, searched after `root`. They hold no views. @default none */
  readonly searchPaths?: readonly string[];
  /** Filters by name. An `async` function is awaited. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- a template can pass anything, and users need not annotate
  readonly filters?: Readonly<Record<string, (this: any, ...args: any[]) => unknown>>;
  /** Values and functions for every template, macros included. */
  readonly globals?: Readonly<Record<string, unknown>>;
  /** Nunjucks' own options. `reload` takes the place of `watch` and `noCache`. @default { autoescape: true } */
  readonly nunjucks?: ConfigureOptions;
  /** Runs once at start-up, for extensions, tests and filters that take a callback. */
  readonly configure?: (
    env: Environment & {
      readonly loaders: object[];
      addTest(name: string, test: NonNullable<NunjucksEngineOptions['filters']>[string]): unknown;
    },
  ) => void;
  /** The encoding of the files that have no byte-order mark. @default 'utf-8' */
  readonly encoding?: string;
  /** `false` uses Nunjucks' own code generator, runtime and filters: the same output, more slowly. @default true */
  readonly optimize?: boolean;
}

export const ENGINE_RULES: Rules<NunjucksEngineOptions> = {
  searchPaths: is.arrayOf(is.text),
  filters: is.recordOf(is.function),
  globals: is.object,
  nunjucks: is.object,
  configure: is.function,
  encoding: is.encoding,
  optimize: is.boolean,
};
