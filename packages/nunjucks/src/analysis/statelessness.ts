import type { Node, NodeWith } from '../internals.js';
import { childrenOf, contains, nameOf, type MacroNode } from './tree.js';

/** Tells which filters and tests are Nunjucks' own. */
export interface BuiltInNames {
  bindFilterIfBuiltIn(name: string): boolean;
  bindTestIfBuiltIn(name: string): boolean;
}

/** Inside a macro, these write to the context or hand it to an extension. A `call` block keeps a current frame. */
const STATEFUL = new Set(
  'Macro Caller Import FromImport Block Extends FilterAsync CallExtension CallExtensionAsync'.split(' '),
);

/** These two run a test that is named at run time. */
const RUN_TESTS = new Set(['select', 'reject']);

/** Whether a macro runs no code of the application's and no other template, so that no name can change meanwhile. */
export function isSelfContained(macro: MacroNode, builtIns: BuiltInNames): boolean {
  const leaves = ({ typename }: Node): boolean => ['FunCall', 'Include', 'AsyncEach', 'AsyncAll'].includes(typename);
  return !contains(macro, leaves) && isStateless(macro, new Set(), builtIns);
}

/**
 * Whether a library's macro is sure to leave its context as it is. Whatever a template calls gets the context as `this`
 * and could store something there, so only built-in filters and tests, methods and the library's `macros` are allowed.
 */
export function isStateless(macro: MacroNode, macros: ReadonlySet<string>, builtIns: BuiltInNames): boolean {
  const isMacro = (node: Node): boolean => node.typename === 'Symbol' && macros.has(nameOf(node));
  const check = (node: Node): boolean => {
    const { name, args, left, right } = node as NodeWith<'name' | 'args' | 'left' | 'right'>;
    switch (node.typename) {
      case 'FunCall':
        // A method is called on its object.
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
        // Where a macro's name is anything but called, it may be given another value.
        return !STATEFUL.has(node.typename) && !isMacro(node) && childrenOf(node).every(check);
    }
  };
  return !macros.has('caller') && !macros.has('loop') && check(macro.args) && check(macro.body);
}
