import { isStockNodeType, type Node, type NodeWith } from '../internals.js';
import { remembersEarlierRun } from './inlining.js';
import {
  contains,
  importedNamesOf,
  loopVariablesOf,
  nameOf,
  signatureOf,
  type ForNode,
  type FromImportNode,
  type MacroNode,
  type SetNode,
} from './tree.js';

const IDENTIFIER = /^[\p{ID_Continue}$]+$/u;

/**
 * Whether a node sends its whole template to the general path: a kind of node that Nunjucks does not have,
 * or a name that Nunjucks pastes into its code with surprising results, as in `{% set "a.b" = 1 %}`.
 */
export function needsStockScoping(node: Node): boolean {
  switch (node.typename) {
    case 'Symbol':
      return typeof node.value !== 'string' || /["\\]/.test(node.value);
    case 'Set':
      return !(node as SetNode).targets.every(isIdentifier);
    case 'For':
      return !loopVariablesOf(node as ForNode).every(isIdentifier);
    case 'Import':
      return !isIdentifier((node as NodeWith<'target'>).target);
    case 'FromImport':
      return !importedNamesOf(node as FromImportNode).every(
        ({ name, alias }) => isIdentifier(name) && isIdentifier(alias),
      );
    case 'Macro':
    case 'Caller': {
      const { positional, keywords } = signatureOf(node as MacroNode);
      const parameters = [...positional, ...keywords.map(({ key }) => key)];
      // Nunjucks looks for a missing argument in a plain object, and finds "constructor" there.
      const isPlain = (name: Node): boolean => isIdentifier(name) && !(nameOf(name) in Object.prototype);
      return !isIdentifier((node as MacroNode).name) || !parameters.every(isPlain);
    }
    default:
      return !isStockNodeType(node.typename);
  }
}

/**
 * Whether a loop keeps Nunjucks' own code. Nunjucks compiles the body of a loop with several names twice, for arrays
 * and for objects, and these are the cases in which the two copies behave differently from a single one.
 */
export function needsStockLoop(loop: ForNode): boolean {
  if (!loop.name.children) return false;
  const names = loopVariablesOf(loop).map(nameOf);
  const isVariable = (node: Node): boolean => node.typename === 'Symbol' && names.includes(nameOf(node));
  return (
    names.length !== 2 ||
    contains(loop.body, keepsValueBetweenIterations) ||
    (loop.else_ !== null && contains(loop.else_, isVariable))
  );
}

function keepsValueBetweenIterations(node: Node): boolean {
  return ['Macro', 'Import', 'FromImport'].includes(node.typename) || remembersEarlierRun(node);
}

function isIdentifier(node: Node | undefined): boolean {
  return node?.typename === 'Symbol' && typeof node.value === 'string' && IDENTIFIER.test(node.value);
}
