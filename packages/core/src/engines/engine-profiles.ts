import { extname } from 'node:path';

/** What is known of how an Express view engine tells its options from a template's data. */
export interface EngineProfile {
  /** The keys of the data that the engine reads as options. Several of them run code or read files. */
  readonly optionKeys: readonly string[];
  /** The function is EJS's own, which takes options as a third argument and then reads none from the data. */
  readonly takesOptionsApart?: boolean;
}

const EXPRESS = ['settings', 'cache', '_locals'];
/** Read by EJS 3, by ejs-mate for its layout, and by any EJS that a wrapper gives the data as its options. */
const EJS = [
  ...['async', 'client', 'compileDebug', 'context', 'debug', 'delimiter', 'filename', 'rmWhitespace', 'scope'],
  ...['strict', '_with', '_layoutFile', 'openDelimiter', 'closeDelimiter', 'escapeFunction', 'includer'],
  ...['destructuredLocals', 'legacyInclude', 'localsName', 'outputFunctionName', 'unsafePrototypeLocals'],
];
const PUG = [
  ...['basedir', 'cache', 'compileDebug', 'debug', 'doctype', 'filename', 'filterAliases', 'filterOptions'],
  ...['filters', 'globals', 'inlineRuntimeFunctions', 'plugins', 'pretty', 'self'],
];
/**
 * express-hbs cannot be told from hbs by its function's name, so this includes its `blockCache` and `_templateOptions`.
 */
const HBS = [...EXPRESS, 'layout', 'blockCache', '_templateOptions'];
const EXPRESS_HANDLEBARS = [...HBS, 'encoding', 'helpers', 'partials', 'runtimeOptions'];
/**
 * The keys that a wrapper around an engine commonly reads for itself, as the wrappers of the package consolidate do.
 */
const WRAPPER = [...EXPRESS, 'layout', 'partials'];

const HANDLEBARS_EXTENSIONS = ['.hbs', '.handlebars'];

type RenderFunction = (...args: never[]) => unknown;

interface KnownFunction extends EngineProfile {
  /** The engine's file extensions. If a file has another engine's extension, the match was a coincidence. */
  readonly extensions: readonly string[];
  matches(render: RenderFunction, source: string): boolean;
}

/**
 * The engines' own functions, known by name or by source. None of these packages is a dependency, so there is nothing to
 * compare a function with. One that is not recognized, as after minifying, only has more keys held back.
 */
const KNOWN_FUNCTIONS: readonly KnownFunction[] = [
  {
    extensions: ['.ejs'],
    matches: (_, source) => /^function\s*\w*\(\)/.test(source) && hasAll(source, 'view cache', '.pop()', '.filename'),
    optionKeys: [],
    takesOptionsApart: true,
  },
  // pug.renderFile, then pug.__express.
  {
    extensions: ['.pug'],
    matches: (_, source) => /\.renderFile\(\w+, ?\w+\)[^]*\.filename ?=[^]*\w\(\w+\)\(\w+\)/.test(source),
    optionKeys: PUG,
  },
  {
    extensions: ['.pug'],
    matches: (_, source) => /\.compileDebug ?==[^]*\.compileDebug ?= ?(?:false|!1)[^]*\.renderFile\(/.test(source),
    optionKeys: PUG,
  },
  { extensions: HANDLEBARS_EXTENSIONS, matches: ({ name }) => name === 'bound middleware', optionKeys: HBS },
  {
    extensions: HANDLEBARS_EXTENSIONS,
    // Its last two parameters have defaults, unlike those of an application's own method of that name.
    matches: ({ name, length }) => name === 'bound renderView' && length === 1,
    optionKeys: EXPRESS_HANDLEBARS,
  },
  // LiquidJS takes its options in its constructor.
  {
    extensions: ['.liquid'],
    matches: (_, source) => hasAll(source, 'this.root', '.options.layouts.unshift(', '.renderFile('),
    optionKeys: [],
  },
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

/** The profile of an unknown engine: the keys of all the others, and two that older versions of Pug read. */
const UNKNOWN = wrapperOf([...EJS, ...PUG, ...HANDLEBARS.optionKeys, 'includeSources', 'templateName']);

/** Gives the profile of the engine that `render` runs for a file. */
export function profilesOf(render: RenderFunction): (file: string) => EngineProfile {
  const source = Function.prototype.toString.call(render);
  const known = KNOWN_FUNCTIONS.find((profile) => profile.matches(render, source));
  return (file) => {
    const extension = extname(file);
    const byExtension = BY_EXTENSION.get(extension);
    if (!known) return byExtension ?? UNKNOWN;
    return byExtension && !known.extensions.includes(extension) ? UNKNOWN : known;
  };
}

function hasAll(source: string, ...parts: string[]): boolean {
  return parts.every((part) => source.includes(part));
}
