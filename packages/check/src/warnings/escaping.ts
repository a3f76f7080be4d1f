import { child, childrenOf, descendants, nameIfSymbol, type Node } from '#nunjucks';
import type { Problem } from '../report/report.js';
import { spanOf, type Template } from '../templates/template.js';
import { advance, START, type MarkupState } from './markup-state.js';

const ESCAPES = ['escape', 'e', 'forceescape'];

/**
 * Finds output that autoescaping does not make safe.
 *
 * @param hasSafeJson `json` is this library's, whose result is not escaped again.
 */
export function escapingWarnings(template: Template, hasSafeJson: boolean): Problem[] {
  const warnings: Problem[] = [];
  const warn = (at: Node, message: string): void => {
    warnings.push({ ...spanOf(template, at, nameIfSymbol(at) ?? ''), severity: 'warning', message });
  };

  const checkOutput = (node: Node, { place }: MarkupState): void => {
    const outermost = node.typename === 'Filter' || node.typename === 'FunCall' ? child(node, 'name') : undefined;
    const name = nameIfSymbol(outermost);
    // A macro may print the quotes itself.
    const mayBeQuoted =
      node.typename === 'Literal' || name === 'safe' || descendants(node).some(({ typename }) => typename === 'Caller');
    if ((place === 'before value' || place === 'unquoted') && !mayBeQuoted) {
      const first =
        descendants(node).find((each) => each.typename === 'Symbol' && each !== outermost) ?? outermost ?? node;
      warn(
        first,
        'This value is printed in an attribute without quotes, where a space starts a new attribute. Add quotes.',
      );
    } else if (place === 'double-quoted' && hasSafeJson && outermost && name === 'json') {
      warn(outermost, "The quotes of 'json' end a double-quoted attribute. Use single quotes, or add '| forceescape'.");
    }
  };

  /** Each branch starts where the tag does. What follows the tag continues from its first branch. */
  const visit = (node: Node, state: MarkupState): MarkupState => {
    if (node.typename === 'TemplateData') return advance(state, String(node.value));
    if (node.typename === 'NodeList' || node.typename === 'Root')
      return childrenOf(node).reduce((at, each) => visit(each, at), state);
    if (node.typename === 'Output') {
      const [printed] = childrenOf(node) as [Node];
      if (printed.typename === 'TemplateData') return visit(printed, state);
      checkOutput(printed, state);
      for (const each of descendants(printed, (inner) => !hasOwnOutput(inner)).filter(hasOwnOutput)) visit(each, START);
      return state.place === 'before value' ? { ...state, place: 'unquoted' } : state;
    }
    const bodies = childrenOf(node).filter(({ typename }) => /^(?:NodeList|If|IfAsync|Case|Capture)$/.test(typename));
    const ends = bodies.map((each) => visit(each, hasOwnOutput(node) ? START : state));
    return hasOwnOutput(node) ? state : (ends[0] ?? state);
  };

  if (!template.tree) return [];
  visit(template.tree, START);
  for (const node of descendants(template.tree)) {
    const [last, ...earlier] = filtersOf(node);
    if (nameIfSymbol(last) !== 'safe' || earlier.some((each) => ESCAPES.includes(nameIfSymbol(each) ?? ''))) continue;
    const urlize = earlier.find((each) => nameIfSymbol(each) === 'urlize');
    if (urlize) warn(urlize, "'urlize' does not escape its input. Put 'escape' before it.");
    else if (earlier[0] && nameIfSymbol(earlier[0]) === 'dump') {
      const remedy = hasSafeJson ? "Use 'json'." : "Replace '<' with '\\u003c'.";
      warn(earlier[0], `'dump' does not escape '</script>', so a value can end the script. ${remedy}`);
    }
  }
  return warnings;
}

/** Whether a node's output is gathered apart from the text around it. */
function hasOwnOutput({ typename }: Node): boolean {
  return typename === 'Macro' || typename === 'Caller' || typename === 'Capture';
}

/** The names of the filters in `a | b | c`, last first. */
function filtersOf(node: Node | undefined): Node[] {
  if (node?.typename === 'Group') return filtersOf(node.children?.[0]);
  if (node?.typename !== 'Filter') return [];
  return [child(node, 'name') as Node, ...filtersOf(child(node, 'args')?.children?.[0])];
}
