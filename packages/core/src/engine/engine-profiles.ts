import { extname } from 'node:path';

/** What is known of how an Express view engine tells its options from a template's data. */
export interface EngineProfile {
  /** The keys of the data that the engine reads as options. Several of them run code or read files. */
  readonly optionKeys: readonly string[];
  /** The function is EJS's own, which takes options as a third argument and then reads none from the data. */
  readonly takesOptionsApart?: boolean;
}

const EXPRESS = ['settings', 'cache', '_locals'];
/** Read by EJS 3, and by ejs-mate for its layout. */
const EJS = [
  ...['async', 'client', 'compileDebug', 'context', 'debug', 'delimiter', 'filename', 'rmWhitespace', 'scope'],
  ...['strict', '_with', '_layoutFile'],
];
const PUG = [
  ...['basedir', 'cache', 'compileDebug', 'debug', 'doctype', 'filename', 'filterAliases', 'filterOptions'],
  ...['filters', 'globals', 'inlineRuntimeFunctions', 'plugins', 'pretty', 'self'],
];
const HBS = [...EXPRESS, 'layout'];
const EXPRESS_HANDLEBARS = [...HBS, 'encoding', 'helpers', 'partials', 'runtimeOptions'];
/** What a function around an engine commonly reads for itself, as those of consolidate do. */
const WRAPPER = [...EXPRESS, 'layout', 'partials'];

/**
 * The engines' own functions, known by name or by source. None of these packages is a dependency, so there is nothing to
 * compare a function with. One that is not recognized, as after minifying, only has more keys held back.
 */
const KNOWN_FUNCTIONS: readonly (EngineProfile & { matches(name: string, source: string): boolean })[] = [
  {
    matches: (_, source) => /^function\s*\w*\(\)/.test(source) && hasAll(source, 'view cache', '.pop()', '.filename'),
    optionKeys: [],
    takesOptionsApart: true,
  },
  // pug.renderFile, then pug.__express.
  {
    matches: (_, source) => /\.renderFile\(\w+, ?\w+\)[^]*\.filename ?=[^]*\w\(\w+\)\(\w+\)/.test(source),
    optionKeys: PUG,
  },
  { matches: (_, source) => /\.compileDebug ?= ?(?:false|!1)[^]*\.renderFile\(/.test(source), optionKeys: PUG },
  { matches: (name) => name === 'bound middleware', optionKeys: HBS },
  { matches: (name) => name === 'bound renderView', optionKeys: EXPRESS_HANDLEBARS },
  // LiquidJS takes its options in its constructor.
  { matches: (_, source) => hasAll(source, 'this.root', '.options.layouts.unshift(', '.renderFile('), optionKeys: [] },
];

const wrapperOf = (keys: readonly string[]): EngineProfile => ({ optionKeys: [...new Set([...WRAPPER, ...keys])] });

const HANDLEBARS = wrapperOf([...EXPRESS_HANDLEBARS, 'layoutsDir']);

/** For any other function, the extension of the template says which engine is behind it. */
const BY_EXTENSION: ReadonlyMap<string, EngineProfile> = new Map([
  ['.ejs', wrapperOf(EJS)],
  ['.pug', wrapperOf(PUG)],
  ['.hbs', HANDLEBARS],
  ['.handlebars', HANDLEBARS],
  ['.liquid', wrapperOf([])],
  ['.eta', wrapperOf([])],
]);

/** It could be any engine. The last two keys are read by older versions of Pug. */
const UNKNOWN = wrapperOf([...EJS, ...PUG, ...HANDLEBARS.optionKeys, 'includeSources', 'templateName']);

/** Gives the profile of the engine that `render` runs for a file. */
export function profilesOf(render: (...args: never[]) => unknown): (file: string) => EngineProfile {
  const source = Function.prototype.toString.call(render);
  const known = KNOWN_FUNCTIONS.find((profile) => profile.matches(render.name, source));
  return (file) => known ?? BY_EXTENSION.get(extname(file)) ?? UNKNOWN;
}

function hasAll(source: string, ...parts: string[]): boolean {
  return parts.every((part) => source.includes(part));
}
