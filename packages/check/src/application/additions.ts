import type TS from 'typescript';
import type { Code } from '../code/code.js';
import type { Expressions } from '../code/expressions.js';
import { elementsOf } from '../code/literals.js';
import { optionsOf } from '../code/options.js';
import { assignedTo, NO_CALLERS } from '../code/origins.js';
import { textsIn } from '../code/strings.js';
import { hasUnknownKeys, keysOf, memberOf, settle } from '../values/members.js';
import { HOLE, union, UNKNOWN, type Value } from '../values/value.js';
import { engineCallsOf } from './setups.js';

/** What the application adds to the language of Nunjucks. */
export interface Additions {
  /** Each filter's result. */
  readonly filters: ReadonlyMap<string, Value>;
  readonly tests: readonly string[];
  /** Code that may add filters or tests whose names cannot be read. */
  readonly unreadable: TS.Node | undefined;
  /** The environment is handed to a package, which may add tags and global functions too. */
  readonly hasPlugins: boolean;
  /** The tags that its extensions start with, or `undefined` if they cannot all be read. */
  readonly tags: readonly string[] | undefined;
  readonly hasJinjaCompat: boolean;
  /** Nunjucks' option `tags`. */
  readonly delimiters: Readonly<Record<string, string>>;
}

const DELIMITERS = ['block', 'variable', 'comment'].flatMap((name) => [`${name}Start`, `${name}End`]);

export function findAdditions(expressions: Expressions): Additions {
  const { code } = expressions;
  const filters = new Map<string, Value>();
  const tests: string[] = [];
  const plugin = pluginCallOf(code);
  const isTable = (node: TS.Node): boolean => /env\w*\.(?:filters|tests)$/i.test(node.getText());
  let unreadable: TS.Node | undefined = plugin ?? [...expressions.writes.keys()].find(isTable);
  const addFilter = (name: string, fn: Value): void => {
    const results = fn.map((each) => (each.kind === 'typed' ? settle(each.shape.result()) : UNKNOWN));
    filters.set(name, union([filters.get(name) ?? [], ...results]));
  };

  for (const call of code.callsOf('addFilter', 'addTest')) {
    const [key, fn, takesCallback] = call.arguments ?? [];
    for (const name of textsIn(code, key)) {
      if (name.includes(HOLE)) unreadable ??= call;
      else if (code.nameOf(call.expression) === 'addTest') tests.push(name);
      else addFilter(name, fn && !takesCallback ? expressions.valueOf(fn) : UNKNOWN);
    }
  }
  for (const call of engineCallsOf(code)) {
    const options = optionsOf(code, call.arguments?.[0]);
    if (!options.isComplete) unreadable ??= call;
    for (const { node } of options.named('filters')) {
      const table = expressions.valueOf(node);
      if (hasUnknownKeys(table)) unreadable ??= node;
      for (const name of keysOf(table)) addFilter(name, memberOf(table, name).value);
    }
  }
  const delimiters = DELIMITERS.flatMap((name) =>
    textsIn(code, code.propertiesNamed(name)[0]).map((text): [string, string] => [name, text]),
  );
  return {
    filters,
    tests,
    unreadable,
    hasPlugins: plugin !== undefined,
    tags: plugin ? undefined : extensionTagsOf(code),
    hasJinjaCompat: code.callsOf('installJinjaCompat').length > 0,
    delimiters: Object.fromEntries(delimiters.filter(([, text]) => !text.includes(HOLE))),
  };
}

function extensionTagsOf(code: Code): string[] | undefined {
  const tags = code.callsOf('addExtension').flatMap((call) => {
    const extension = call.arguments?.[1];
    const declaration = extension && code.checker.getTypeAtLocation(extension).getProperty('tags')?.valueDeclaration;
    const lists = declaration && assignedTo(code, declaration);
    const elements = lists?.flatMap((node) => elementsOf(code, { node, callers: NO_CALLERS }));
    return elements?.flatMap(({ node }) => textsIn(code, node)) ?? HOLE;
  });
  return tags.some((tag) => tag.includes(HOLE)) ? undefined : tags;
}

/** A call such as `markdown.register(env)`, or a package's function as the option `configure`. */
function pluginCallOf(code: Code): TS.Node | undefined {
  const { ts, checker } = code;
  const isEnvironment = (node: TS.Node): boolean => {
    const declaration = code.declarationOf(node) as TS.VariableDeclaration | undefined;
    if (!declaration) return false;
    const made = declaration.initializer;
    if (made && ts.isCallOrNewExpression(made) && code.importOf(made.expression) === 'nunjucks') {
      return /^(?:configure|Environment)$/.test(code.nameOf(made.expression));
    }
    return checker.getTypeAtLocation(node).getProperty('addFilter') !== undefined;
  };
  const call = code.index.calls.find(
    (each) =>
      each.arguments?.some(isEnvironment) &&
      !code.declarationOf(each.expression) &&
      code.nameOf(each.expression) !== 'set',
  );
  const configurers = [
    ...engineCallsOf(code).flatMap((each) =>
      optionsOf(code, each.arguments?.[0])
        .named('configure')
        .map(({ node }) => node),
    ),
    ...code.propertiesNamed('onConfigure'),
  ];
  const valueOf = (node: TS.Node): TS.Node =>
    ts.isPropertyAssignment(node) ? node.initializer : ts.isShorthandPropertyAssignment(node) ? node.name : node;
  return call ?? configurers.find((node) => !code.functionOf(valueOf(node)));
}
