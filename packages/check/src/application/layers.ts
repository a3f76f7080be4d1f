import type TS from 'typescript';
import { isObject, type Expressions } from '../code/expressions.js';
import { elementsOf } from '../code/literals.js';
import { optionsOf } from '../code/options.js';
import { NO_CALLERS, originsOf } from '../code/origins.js';
import { textsIn } from '../code/strings.js';
import { dictionaryOf, HOLE, TEXT, UNKNOWN, type Value } from '../values/value.js';
import type { Layer } from './layer.js';
import { declarationsNamed } from './library-types.js';
import { engineCallsOf, moduleCallsOf } from './setups.js';

/** What well-known packages put in `locals`. */
const LOCALS_OF_PACKAGES: Readonly<Record<string, string>> = {
  'express-flash': 'messages',
  i18n: '__ __n __l __h __mf locale getLocale getLocales getCatalog',
  'i18next-http-middleware': 't exists i18n language languageDir resolvedLanguage',
  lusca: '_csrf',
  'nestjs-i18n': 'i18nLang t',
};

/** The variables that every template has, also in a macro that is imported without context. */
export function globalLayers(expressions: Expressions): Layer[] {
  const { code } = expressions;
  const options = engineCallsOf(code).flatMap((call) => optionsOf(code, call.arguments?.[0]).named('globals'));
  return [
    ...setBy(expressions, 'addGlobal'),
    ...writtenTo(expressions, 'globals'),
    ...options.map(({ node }) => objectLayer(expressions, node)),
  ];
}

/** The variables that any page may have beside its model. */
export function localLayers(expressions: Expressions): Layer[] {
  const { code, types } = expressions;
  const replaced = code.index.assignments.filter(({ left }) => code.nameOf(left) === 'locals');
  const isKept = (node: TS.Node): boolean => code.nameOf(node) === 'locals';
  const [anyFile] = code.project.files;
  const fromPackages = [...code.project.packages.keys()].flatMap((name) => LOCALS_OF_PACKAGES[name]?.split(' ') ?? []);
  return [
    ...setBy(expressions, 'setLocal'),
    ...writtenTo(expressions, 'locals'),
    ...replaced.flatMap(({ right }) => withoutSpreadOf(expressions, right, isKept)),
    ...engineWrapperLayers(expressions),
    ...code.propertiesNamed('defaultContext').map((node) => objectLayer(expressions, node)),
    ...declarationsNamed(code, 'ViewLocals').flatMap((node) => {
      const value = types.at(node);
      return value === UNKNOWN ? [] : { node, value };
    }),
    ...(anyFile ? [namesLayer(anyFile, ['settings', ...fromPackages], UNKNOWN)] : []),
    ...(moduleCallsOf(code).length > 0 ? [...libraryLayers(expressions), ...viewOptionLayers(expressions)] : []),
  ];
}

function libraryLayers(expressions: Expressions): Layer[] {
  const { code } = expressions;
  const shared = code.propertiesNamed('sharedModel').flatMap((node) =>
    originsOf(code, node).flatMap((origin): Layer | [] => {
      if (code.isFunction(origin.node)) return { node, value: expressions.resultOf(origin.node).filter(isObject) };
      const results = expressions
        .valueOf(origin.node)
        .flatMap((each) => (each.kind === 'typed' ? each.shape.result() : UNKNOWN));
      return { node, value: results.flatMap((each) => (each.kind === 'typed' && each.shape.awaited()) || each) };
    }),
  );
  const options = [
    ...code.callsOf('ModelAndView').map((call) => call.arguments?.[2]),
    ...code.callsOf('redirectTo').map((call) => call.arguments?.[3]),
  ];
  const flashes = [
    ...options.flatMap((each) => optionsOf(code, each).named('flash')).map(({ node }) => node),
    ...code.callsOf('addFlash').flatMap((call) => call.arguments?.[1] ?? []),
  ];
  const pathVariables = code.index.strings.flatMap((node) => {
    const names = [...node.getText().matchAll(/(?<=^.|[/{.-])[:*]([\w$]+)/g)].map(([, name = '']) => name);
    return names.length > 0 ? namesLayer(node, names, TEXT) : [];
  });
  return [
    ...shared,
    ...flashes.flatMap((node) => originsOf(code, node).map((origin) => objectLayer(expressions, origin.node))),
    ...pathVariables,
    ...writtenTo(expressions, 'attributes', 'model'),
    ...setBy(expressions, 'addStaticAttribute'),
  ];
}

/** What the options of resolvers and views add. */
function viewOptionLayers(expressions: Expressions): Layer[] {
  const { code } = expressions;
  const makers = [
    ...engineCallsOf(code),
    ...code.index.calls.filter(({ expression }) => /View(?:Resolver)?$/.test(code.nameOf(expression))),
  ];
  const attributes = makers
    .filter((call) => code.nameOf(call.expression) !== 'ModelAndView' && !code.ts.isDecorator(call.parent))
    .flatMap((call) => call.arguments?.filter(code.ts.isObjectLiteralExpression) ?? [])
    .flatMap((node) => optionsOf(code, node).named('attributes', 'attributesMap'));
  const names = code.propertiesNamed('requestContextAttribute', 'exposedContextBeanNames').map((node) => {
    const texts = elementsOf(code, { node, callers: NO_CALLERS }).flatMap((each) => textsIn(code, each.node));
    return namesLayer(node, texts, UNKNOWN);
  });
  const unreadable = ['exposeContextBeansAsAttributes', 'createMergedOutputModel'].flatMap(
    (name) => code.index.identifiers.get(name) ?? [],
  );
  return [
    ...attributes.map(({ node }) =>
      node.getText().includes('new Map') ? { node, value: UNKNOWN } : objectLayer(expressions, node),
    ),
    ...names,
    ...unreadable.map((node) => ({ node, value: UNKNOWN })),
  ];
}

/** Calls such as `app.setLocal(name, value)`. */
function setBy(expressions: Expressions, method: string): Layer[] {
  return expressions.code.callsOf(method).map((call) => {
    const [key, value] = call.arguments ?? [];
    return namesLayer(call, textsIn(expressions.code, key), value ? expressions.valueOf(value) : []);
  });
}

/** Writes to an object of one of these names, as in `res.locals.user = user`, also through variables and parameters. */
function writtenTo(expressions: Expressions, ...names: string[]): Layer[] {
  const { code } = expressions;
  const isMeant = (node: TS.Node): boolean => {
    const name = code.nameOf(node);
    // `result.model` is a page's model. A variable of that name is one handler's, and `this.model` is anything.
    return names.includes(name) && (name === 'locals' || /^(?!this\.\w+$).*\./s.test(node.getText()));
  };
  return [...expressions.writes].flatMap(([owner, writes]) => {
    const passed = new Set<TS.Node>();
    originsOf(code, owner, NO_CALLERS, passed);
    return [...passed].some(isMeant) ? { node: owner, value: expressions.written(writes) } : [];
  });
}

/** What the application adds on the way to the engine, in `app.engine(...)` or in a function that replaces `render`. */
function engineWrapperLayers(expressions: Expressions): Layer[] {
  const { code } = expressions;
  const wrappers = [
    ...code.callsOf('engine').flatMap((call) => call.arguments?.[1] ?? []),
    ...code.index.assignments.filter(({ left }) => code.nameOf(left) === 'render').map(({ right }) => right),
  ];
  const layers: Layer[] = [];
  const visit = (node: TS.Node): void => {
    if (code.ts.isObjectLiteralExpression(node)) {
      const isGiven = (each: TS.Node): boolean =>
        originsOf(code, each).some((origin) => code.declarationOf(origin.node)?.kind === code.ts.SyntaxKind.Parameter);
      layers.push(...withoutSpreadOf(expressions, node, isGiven));
    } else code.ts.forEachChild(node, visit);
  };
  for (const { node } of wrappers.flatMap((each) => originsOf(code, each))) if (code.isFunction(node)) visit(node);
  return layers;
}

/** The keys of `{ ...res.locals, user }` that are new. */
function withoutSpreadOf(expressions: Expressions, start: TS.Node, isKept: (node: TS.Node) => boolean): Layer[] {
  const { code } = expressions;
  return originsOf(code, start).flatMap(({ node }) => {
    if (isKept(node)) return [];
    if (!code.ts.isObjectLiteralExpression(node)) return objectLayer(expressions, node);
    return node.properties.flatMap((member) => {
      if (code.ts.isSpreadAssignment(member))
        return isKept(member.expression) ? [] : objectLayer(expressions, member.expression);
      return namesLayer(member, ['text' in member.name ? member.name.text : HOLE], expressions.valueOf(member));
    });
  });
}

function objectLayer(expressions: Expressions, node: TS.Node): Layer {
  return { node, value: expressions.valueOf(node).filter(isObject) };
}

function namesLayer(node: TS.Node, names: readonly string[], value: Value): Layer {
  const isOpen = names.some((name) => name.includes(HOLE));
  return {
    node,
    value: dictionaryOf(
      names.map((name) => [name, value]),
      [],
      isOpen,
    ),
  };
}
