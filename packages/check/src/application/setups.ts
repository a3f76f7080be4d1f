import type TS from 'typescript';
import type { Code } from '../code/code.js';
import { optionsOf } from '../code/options.js';
import { NO_CALLERS } from '../code/origins.js';
import type { Call } from '../code/syntax-index.js';
import { HOLE } from '../values/value.js';
import { foldersIn, locateFolder, type Folders } from './folders.js';

/** One configuration of Nunjucks: where its views are, and how a view's name becomes a file's. */
export interface Setup {
  readonly roots: Folders;
  readonly searchPaths: Folders;
  /** Each may have a {@link HOLE}. */
  readonly prefixes: readonly string[];
  readonly suffixes: readonly string[];
  readonly isLocalized?: boolean;
  /** The build may copy all the roots into one folder, so that a relative name can lead from one to another. */
  readonly mayBeMerged?: boolean;
  readonly encoding?: string;
  /** Where the application configures it. */
  readonly node?: TS.Node;
}

const NO_FOLDERS: Folders = { paths: [], isComplete: true };

/** The calls that take the options of this library's Nunjucks engine. */
export function engineCallsOf(code: Code): Call[] {
  const viaSuper = code.index.calls.filter((call) => {
    if (call.expression.kind !== code.ts.SyntaxKind.SuperKeyword) return false;
    const base = code.ts.findAncestor(call, code.ts.isClassLike)?.heritageClauses?.[0]?.types[0];
    return base && code.nameOf(base.expression) === 'NunjucksViewResolver';
  });
  return [...code.callsOf('NunjucksViewResolver', 'nunjucksEngine'), ...viaSuper];
}

/** The setups of this library's resolvers, and of the files under `webRoot`. */
export function librarySetups(code: Code): Setup[] {
  const calls = engineCallsOf(code);
  const setups = calls.flatMap((call) => {
    if (code.nameOf(call.expression) !== 'nunjucksEngine') return resolverSetup(code, call);
    const resolver = enclosingCall(code, call, 'TemplateViewResolver');
    return resolver ? resolverSetup(code, resolver, call) : [];
  });
  const [module] = moduleCallsOf(code);
  const listsResolvers = code.propertiesNamed('resolvers').some((each) => !enclosingCall(code, each, 'forFeature'));
  if (module && !listsResolvers) {
    const roots = locateFolder(code, 'views');
    setups.push({ roots, searchPaths: NO_FOLDERS, prefixes: [''], suffixes: ['.njk'], node: module });
  }
  const [node] = code.propertiesNamed('webRoot');
  if (!module || !node) return setups;

  const engines = code.callsOf('nunjucksEngine').map((call) => optionsOf(code, call.arguments?.[0]));
  const forwarders = code
    .callsOf('InternalResourceViewResolver', 'ChainableUrlBasedViewResolver', 'UrlBasedViewResolver')
    .map((call) => optionsOf(code, call.arguments?.[0]));
  const files: Setup = {
    roots: foldersIn(code, [{ node, callers: NO_CALLERS }]),
    searchPaths: foldersIn(
      code,
      engines.flatMap((options) => options.named('searchPaths')),
    ),
    prefixes: forwarders.flatMap((options) => options.texts('prefix', '')),
    suffixes: forwarders.flatMap((options) => options.texts('suffix', '')).filter((suffix) => suffix === '.njk'),
    node,
  };
  return [...setups, files];
}

/** The calls of `ViewResolutionModule.forRoot` and `forRootAsync`. */
export function moduleCallsOf(code: Code): Call[] {
  return code
    .callsOf('forRoot', 'forRootAsync')
    .filter(
      ({ expression }) =>
        code.ts.isPropertyAccessExpression(expression) && code.nameOf(expression.expression) === 'ViewResolutionModule',
    );
}

function resolverSetup(code: Code, resolver: Call, engine = resolver): Setup {
  const options = optionsOf(code, resolver.arguments?.[0]);
  const engineOptions = optionsOf(code, engine.arguments?.[0]);
  const given = options.named('root');
  const roots = given.length > 0 ? foldersIn(code, given) : locateFolder(code, 'views');
  const searchPaths = foldersIn(code, engineOptions.named('searchPaths'));
  return {
    roots: { ...roots, isComplete: roots.isComplete && options.isComplete },
    searchPaths: { ...searchPaths, isComplete: searchPaths.isComplete && engineOptions.isComplete },
    prefixes: options.texts('prefix', ''),
    suffixes: options.texts('suffix', engine === resolver ? '.njk' : ''),
    isLocalized: options.named('localized').length > 0,
    encoding: engineOptions.texts('encoding', HOLE).find((each) => each !== HOLE),
    node: resolver,
  };
}

function enclosingCall(code: Code, node: TS.Node, name: string): Call | undefined {
  const isIt = (each: TS.Node): each is Call =>
    code.ts.isCallOrNewExpression(each) && code.nameOf(each.expression) === name;
  return code.ts.findAncestor(node, isIt);
}

/** Whether a resolver other than Nunjucks' can answer a view's name. */
export function hasOtherResolvers(code: Code): boolean {
  const ownResolver = code.index.declarations.some(({ heritageClauses }) =>
    heritageClauses?.some(({ types }) =>
      types.some(({ expression }) => code.nameOf(expression).endsWith('ViewResolver')),
    ),
  );
  const otherClass = code.index.calls.some(({ expression }) =>
    /^(?!Nunjucks|ContentNegotiating)\w*ViewResolver$/.test(code.nameOf(expression)),
  );
  const answersAnyName = ['resolveViewName', 'defaultViews'].some((name) => code.index.identifiers.has(name));
  return ownResolver || otherClass || answersAnyName;
}
