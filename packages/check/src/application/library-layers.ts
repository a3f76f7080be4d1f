import { isObject, type Expressions } from '../code/expressions.js';
import { elementsOf } from '../code/literals.js';
import { optionsOf } from '../code/options.js';
import { NO_CALLERS, originsOf } from '../code/origins.js';
import { textsIn } from '../code/strings.js';
import { TEXT, UNKNOWN } from '../values/value.js';
import { namesLayer, objectLayer, setBy, writtenTo, type Layer } from './layer.js';
import { engineCallsOf } from './setups.js';

/** The variables that this library adds: `sharedModel`, flashes, path variables and attributes. */
export function libraryLayers(expressions: Expressions): Layer[] {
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
    ...viewOptionLayers(expressions),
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
