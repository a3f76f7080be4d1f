import type TS from 'typescript';
import { findAdditions, type Additions } from '../application/additions.js';
import { interceptorLayers } from '../application/interceptors.js';
import type { Layer } from '../application/layer.js';
import { globalLayers, localLayers } from '../application/layers.js';
import { findHelpers, hasOption } from '../application/library-types.js';
import { Routes } from '../application/routes.js';
import { hasOtherResolvers, librarySetups, moduleCallsOf, type Setup } from '../application/setups.js';
import { assumedSetup, hasOtherEngine, stockSetups } from '../application/stock-setups.js';
import { findUntypedKeys } from '../application/untyped-keys.js';
import { Code } from '../code/code.js';
import { Expressions } from '../code/expressions.js';
import { elementsOf } from '../code/literals.js';
import { NO_CALLERS } from '../code/origins.js';
import { textsIn } from '../code/strings.js';
import type { Project } from '../project/project.js';
import type { Unchecked } from '../report/report.js';
import { hasUnknownKeys } from '../values/members.js';
import { HOLE, union, type Value } from '../values/value.js';
import { findCallSites } from './call-sites.js';
import { findDeclaredSites } from './declared-sites.js';
import { HandlerSites } from './handler-sites.js';
import { findMentions, type Mention } from './mentions.js';
import { isUrl, ViewNames, type Site } from './site.js';

/** All that the application's TypeScript says about its templates. */
export interface Application {
  readonly setups: readonly Setup[];
  /** The build's output, which may hold copies of the templates. */
  readonly outDir: string | undefined;
  readonly usesLibrary: boolean;
  readonly hasHelpers: boolean;
  readonly hasOtherResolvers: boolean;
  readonly sites: readonly Site[];
  /** The views that the `layout` options name. */
  readonly layouts: readonly string[];
  /** The blocks that may be rendered alone. */
  readonly fragments: ReadonlySet<string>;
  readonly mentions: readonly Mention[];
  readonly helpers: Value;
  readonly globals: Value;
  readonly locals: Value;
  /** What interceptors may lay over any model. */
  readonly intercepted: Value;
  readonly untypedKeys: ReadonlySet<string>;
  readonly additions: Additions;
  readonly routes: Routes;
  readonly unchecked: readonly Unchecked[];
}

/** The folders that were given on the command line, as absolute paths. */
export interface GivenFolders {
  readonly views: readonly string[];
  readonly searchPaths: readonly string[];
}

export function readApplication(project: Project, given: GivenFolders): Application {
  const code = new Code(project);
  const expressions = new Expressions(code);
  const usesLibrary = moduleCallsOf(code).length > 0;
  const found = [...librarySetups(code), ...stockSetups(code)];
  const setups = withGivenFolders(found.length > 0 ? found : [assumedSetup(code)], given);

  const names = new ViewNames(code);
  const handlers = new HandlerSites(expressions, names);
  const calls = findCallSites(expressions, names, handlers);
  const sites = [...handlers.sites, ...calls.sites, ...findDeclaredSites(expressions)].filter(
    ({ name }) => !isUrl(name),
  );
  const layouts = (usesLibrary ? code.propertiesNamed('layout') : [])
    .filter(({ parent }) => isOptionsOfView(code, parent))
    .flatMap((node) => names.in(node).map(({ name }) => name));

  const globals = globalLayers(expressions);
  const locals = [...localLayers(expressions), ...calls.strays];
  const intercepted = interceptorLayers(expressions);
  const additions = findAdditions(expressions);
  const note = (node: TS.Node | undefined, reason: string): Unchecked[] => {
    const place = node && code.placeOf(node);
    return place ? [{ file: place.file, reason: `Line ${place.line} ${reason}` }] : [];
  };
  const unchecked = [
    ...[...globals, ...locals, ...intercepted]
      .filter(({ value }) => hasUnknownKeys(value))
      .flatMap(({ node }) =>
        note(node, 'gives templates variables whose names are not known, so no variable counts as missing.'),
      ),
    ...note(additions.unreadable, 'may add filters whose names are not known, so no filter counts as missing.'),
    ...setups
      .filter(({ roots, searchPaths }) => !roots.isComplete || !searchPaths.isComplete)
      .flatMap(({ node }) => note(node, 'names a folder that could not be worked out. Pass --views or --search-path.')),
  ];
  const valueOf = (layers: readonly Layer[]): Value => union(layers.map(({ value }) => value));
  return {
    setups,
    outDir: project.program.getCompilerOptions().outDir,
    usesLibrary,
    hasHelpers: hasOption(code, 'helpers'),
    hasOtherResolvers: hasOtherResolvers(code) || hasOtherEngine(code),
    sites,
    layouts: [...new Set(layouts)].filter((name) => name !== HOLE),
    fragments: new Set(
      code
        .propertiesNamed('fragment', 'htmxFragment')
        .flatMap((node) => elementsOf(code, { node, callers: NO_CALLERS }))
        .flatMap(({ node }) => textsIn(code, node)),
    ),
    mentions: findMentions(code, names.passed),
    helpers: findHelpers(expressions),
    globals: valueOf(globals),
    locals: valueOf(locals),
    intercepted: valueOf(intercepted),
    untypedKeys: findUntypedKeys(expressions),
    additions: found.length > 0 ? additions : { ...additions, hasPlugins: true, tags: undefined },
    routes: new Routes(code),
    unchecked,
  };
}

/** Whether an object literal is the options of a resolver, a decorator or a `ModelAndView`, rather than a model. */
function isOptionsOfView(code: Code, literal: TS.Node): boolean {
  const call = literal.parent;
  if (!code.ts.isCallOrNewExpression(call)) return false;
  const name = code.nameOf(call.expression);
  return name === 'ModelAndView' ? call.arguments?.[2] === literal : /ViewResolver$|^(?:Render|Form)View$/.test(name);
}

/** `--views` stands for the roots that could not be worked out, or else adds to those of the first setup. */
function withGivenFolders(setups: readonly Setup[], { views, searchPaths }: GivenFolders): Setup[] {
  const areAllKnown = setups.every(({ roots }) => roots.isComplete);
  return setups.map((setup, index) => {
    const takesViews = views.length > 0 && (areAllKnown ? index === 0 : !setup.roots.isComplete);
    return {
      ...setup,
      mayBeMerged: takesViews && !setup.roots.isComplete,
      roots: takesViews ? { paths: [...new Set([...views, ...setup.roots.paths])], isComplete: true } : setup.roots,
      searchPaths: {
        paths: [...setup.searchPaths.paths, ...searchPaths],
        isComplete: setup.searchPaths.isComplete || searchPaths.length > 0,
      },
    };
  });
}
