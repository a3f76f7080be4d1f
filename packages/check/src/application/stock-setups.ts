import type TS from 'typescript';
import type { Code } from '../code/code.js';
import { optionsOf } from '../code/options.js';
import { NO_CALLERS } from '../code/origins.js';
import { textsIn } from '../code/strings.js';
import { HOLE } from '../values/value.js';
import { foldersIn, locateFolder, type Folders } from './folders.js';
import type { Setup } from './setups.js';

/** The setups of stock Nunjucks: `nunjucks.configure`, a `FileSystemLoader`, or Fastify's view plugin. */
export function stockSetups(code: Code): Setup[] {
  const configured = code
    .callsOf('configure', 'FileSystemLoader')
    .filter(({ expression }) => code.importOf(expression) === 'nunjucks')
    .map((node) => ({
      node,
      paths: node.arguments?.slice(0, 1).filter((each) => !code.ts.isObjectLiteralExpression(each)),
    }));
  const plugins = code
    .propertiesNamed('engine')
    .filter((engine) => optionsOf(code, engine).named('nunjucks').length > 0)
    .map(({ parent }) => ({
      node: parent,
      paths: optionsOf(code, parent)
        .named('templates', 'root')
        .map(({ node }) => node),
    }));
  const found = [...configured, ...plugins].map(({ node, paths = [] }) => ({
    node,
    roots: foldersOr(code, paths, '.'),
  }));

  // One environment can have several loaders, so each may find the templates of the others.
  const hasOwnLoader = ['getSource', 'NodeResolveLoader', 'PrecompiledLoader'].some((name) =>
    code.index.identifiers.has(name),
  );
  const isComplete = !hasOwnLoader && found.every(({ roots }) => roots.isComplete);
  const all = new Set(found.flatMap(({ roots }) => roots.paths));
  return found.map(({ node, roots }) => ({
    ...expressSetup(code, { ...roots, isComplete: roots.isComplete && !hasOwnLoader }),
    searchPaths: { paths: [...all].filter((path) => !roots.paths.includes(path)), isComplete },
    node,
  }));
}

/** The setup to assume when the application shows none: Express's folder of views. */
export function assumedSetup(code: Code): Setup {
  const named = [
    ...code.callsOf('setBaseViewsDir').flatMap((call) => call.arguments?.[0] ?? []),
    ...settingsNamed(code, 'views'),
  ];
  const { paths } = foldersOr(code, named, 'views');
  return { ...expressSetup(code, { paths, isComplete: false }), searchPaths: { paths: [], isComplete: false } };
}

/** Whether the platform has a view engine that is not stock Nunjucks, or that cannot be told. */
export function hasOtherEngine(code: Code): boolean {
  const isOther = (node: TS.Node): boolean => {
    const [engine] = optionsOf(code, node).named('engine');
    if (engine) return optionsOf(code, engine.node).named('nunjucks').length === 0;
    return textsIn(code, node).some((each) => each === HOLE || OTHER_ENGINES.test(each));
  };
  return code.callsOf('engine').length > 0 || viewEnginesOf(code).some(isOther);
}

function viewEnginesOf(code: Code): TS.Node[] {
  return [
    ...code.callsOf('setViewEngine').flatMap((call) => call.arguments?.[0] ?? []),
    ...settingsNamed(code, 'view engine'),
  ];
}

function foldersOr(code: Code, nodes: readonly TS.Node[], fallback: string): Folders {
  const origins = nodes.map((node) => ({ node, callers: NO_CALLERS }));
  return nodes.length > 0 ? foldersIn(code, origins) : locateFolder(code, fallback);
}

/** Express adds the engine's extension to a name without one, and tries the folder's `index` too. */
function expressSetup(code: Code, roots: Folders): Omit<Setup, 'searchPaths'> {
  const engines = [...viewEnginesOf(code), ...code.propertiesNamed('viewExt')];
  const extensions = new Set(['njk', ...engines.flatMap((node) => textsIn(code, node))]);
  const suffixes = [...extensions]
    .filter((each) => each !== HOLE && !OTHER_ENGINES.test(each))
    .flatMap((each) => [`.${each}`, `/index.${each}`]);
  return { roots, prefixes: [''], suffixes: ['', ...suffixes] };
}

const OTHER_ENGINES = /^(?:hbs|handlebars|ejs|pug|jade|eta|liquid|mustache|twig|edge|[jt]sx)$/;

/** The values of `app.set(name, value)`. */
function settingsNamed(code: Code, name: string): TS.Expression[] {
  return code.callsOf('set').flatMap((call) => {
    const [key, value] = call.arguments ?? [];
    return key && value && code.ts.isStringLiteralLike(key) && key.text === name ? value : [];
  });
}
