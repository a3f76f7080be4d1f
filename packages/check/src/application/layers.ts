import type TS from 'typescript';
import type { Expressions } from '../code/expressions.js';
import { optionsOf } from '../code/options.js';
import { originsOf } from '../code/origins.js';
import { keysOf } from '../values/members.js';
import { HOLE, UNKNOWN } from '../values/value.js';
import { namesLayer, objectLayer, setBy, writtenTo, type Layer } from './layer.js';
import { libraryLayers } from './library-layers.js';
import { declarationsNamed } from './library-types.js';
import { localsOfPackages } from './package-locals.js';
import { engineCallsOf, moduleCallsOf } from './setups.js';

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
  const layers = [
    ...setBy(expressions, 'setLocal'),
    ...writtenTo(expressions, 'locals'),
    ...replaced.flatMap(({ right }) => withoutSpreadOf(expressions, right, isKept)),
    ...engineWrapperLayers(expressions),
    ...code.propertiesNamed('defaultContext').map((node) => objectLayer(expressions, node)),
    ...declarationsNamed(code, 'ViewLocals').flatMap((node) => {
      const value = types.at(node);
      return value === UNKNOWN ? [] : { node, value };
    }),
    ...(anyFile ? [namesLayer(anyFile, ['settings', ...localsOfPackages(code.project)], UNKNOWN)] : []),
    ...(moduleCallsOf(code).length > 0 ? libraryLayers(expressions) : []),
  ];
  // What Express's `Locals` declares, and the application does not write, must come from a package.
  const written = new Set(layers.flatMap(({ value }) => keysOf(value)));
  const declared = declarationsNamed(code, 'Locals').map((node) => {
    const names = keysOf(types.at(node)).filter((name) => !written.has(name));
    return namesLayer(node, names, UNKNOWN);
  });
  return [...layers, ...declared];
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
