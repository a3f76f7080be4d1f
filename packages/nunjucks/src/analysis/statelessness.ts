import type { Node, NodeWith } from '../internals.js';
import { childrenOf, contains, nameOf, type MacroNode } from './tree.js';

/** Tells whether a filter or test is Nunjucks' own. After a `true`, compiled code may rely on it staying so. */
export interface BuiltInNames {
  bindFilterIfBuiltIn(name: string): boolean;
  bindTestIfBuiltIn(name: string): boolean;
}

/** Inside a macro, these nodes write to the context, pass it to an extension, or use the current frame (`call`). */
const STATEFUL = new Set(
  'Macro Caller Import FromImport Block Extends FilterAsync CallExtension CallExtensionAsync'.split(' '),
);

/** These filters run a test whose name is known only at run time. */
const RUN_TESTS = new Set(['select', 'reject']);

/** Whether a macro calls no function and includes no template, so that its context cannot change while it runs. */
export function isSelfContained(macro: MacroNode, builtIns: BuiltInNames): boolean {
  const runsOtherCode = ({ typename }: Node): boolean =>
    ['FunCall', 'Include', 'AsyncEach', 'AsyncAll'].includes(typename);
  return !contains(macro, runsOtherCode) && isStateless(macro, new Set(), builtIns);
}

/**
 * Whether a library's macro is sure to leave its context unchanged. A called function gets the context as `this`
 * and could write to it, so only built-in filters and tests, methods and the library's `macros` are allowed.
 */
export function isStateless(macro: MacroNode, macros: ReadonlySet<string>, builtIns: BuiltInNames): boolean {
  const isMacro = (node: Node): boolean => node.typename === 'Symbol' && macros.has(nameOf(node));
  const check = (node: Node): boolean => {
    const { name, args, left, right } = node as NodeWith<'name' | 'args' | 'left' | 'right'>;
    switch (node.typename) {
      case 'FunCall':
        // A method gets its own object as `this`, not the context.
        return (name.typename === 'LookupVal' ? check(name) : isMacro(name)) && check(args);
      case 'Filter':
        return builtIns.bindFilterIfBuiltIn(nameOf(name)) && !RUN_TESTS.has(nameOf(name)) && check(args);
      case 'Is': {
        const test = right as Node & { name?: Node; args?: Node };
        return (
          builtIns.bindTestIfBuiltIn(String((test.name ?? test).value)) &&
          check(left) &&
          (!test.args || check(test.args))
        );
      }
      default:
        // Any use of a macro's name other than a call could be an assignment to that name.
        return !STATEFUL.has(node.typename) && !isMacro(node) && childrenOf(node).every(check);
    }
  };
  return !macros.has('caller') && !macros.has('loop') && check(macro.args) && check(macro.body);
}
