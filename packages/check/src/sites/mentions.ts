import type TS from 'typescript';
import { HTTP_DECORATORS } from '../application/routes.js';
import type { Code } from '../code/code.js';
import { branchesOf } from '../code/origins.js';
import type { SitePlace } from '../report/report.js';
import { HOLE } from '../values/value.js';

/** A string that no render site accounts for. If it names a template, something unseen may render that template. */
export interface Mention {
  readonly text: string;
  place(): SitePlace;
}

/** Functions whose string arguments are never views. */
const NO_VIEWS = new Set([
  ...HTTP_DECORATORS,
  ...['Controller', 'ViewController', 'Param', 'Query', 'Body', 'Redirect', 'Entity', 'ApiTags', 'Inject'],
  ...['redirect', 'redirectTo', 'routeUrl', 'flash', 'on', 'once', 'emit', 'get', 'require', 'createQueryBuilder'],
]);

const OF_VIEWS = /view|templ|tpl|page|layout|partial|render|send|metadata|file|name/i;

/** @param passed The expressions that render sites account for. */
export function findMentions(code: Code, passed: ReadonlySet<TS.Node>): Mention[] {
  const { ts } = code;
  /** A plain word such as 'error' has many other uses, so its surroundings must speak of views too. */
  const mayName = (node: TS.Node, isWord = false): boolean => {
    const { parent } = code.wrapped(node);
    if (ts.isArrayLiteralExpression(parent) || branchesOf(code, parent)?.includes(node as TS.Expression))
      return mayName(parent, isWord);
    if (ts.isCallOrNewExpression(parent)) {
      const name = code.nameOf(parent.expression);
      return (
        !NO_VIEWS.has(name) && (!isWord || OF_VIEWS.test(name) || code.declarationOf(parent.expression) !== undefined)
      );
    }
    if (isWord && ts.isPropertyAssignment(parent)) return parent.name !== node && OF_VIEWS.test(parent.name.getText());
    if (isWord && ts.isEnumMember(parent)) return OF_VIEWS.test(parent.parent.name.text);
    if (ts.isBinaryExpression(parent)) return !/^[!=]==?$/.test(parent.operatorToken.getText());
    return (
      (parent as TS.NamedDeclaration).name !== node && !ts.isCaseClause(parent) && !ts.isElementAccessExpression(parent)
    );
  };
  // A constant that one render site reads may be handed to something else too.
  const isAccountedFor = (node: TS.Node): boolean =>
    passed.has(node) &&
    code
      .referencesTo(code.wrapped(node).parent)
      .every((each) => passed.has(each) || code.assignmentTo(each) || !mayName(each));

  return code.index.strings
    .filter((node) => mayName(node, /^[\w-]+$/.test(textOf(code, node))) && !isAccountedFor(node))
    .map((node) => ({ text: textOf(code, node), place: () => code.placeOf(node) }));
}

function textOf({ ts }: Code, node: TS.StringLiteralLike | TS.TemplateExpression): string {
  if (ts.isTemplateExpression(node))
    return [node.head, ...node.templateSpans.map(({ literal }) => literal)].map(({ text }) => text).join(HOLE);
  const { parent } = node;
  const isJoined = ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.PlusToken;
  return isJoined && parent.left === node && node.text.endsWith('/') ? node.text + HOLE : node.text;
}
