import { dirname, isAbsolute, join, resolve } from 'node:path';
import type TS from 'typescript';
import { HOLE } from '../values/value.js';
import type { Code } from './code.js';
import { NO_CALLERS, originsOf, type Callers } from './origins.js';

/** One string that an expression may be. A {@link HOLE} in it stands for text that is only known at run time. */
export interface Spelling {
  readonly text: string;
  readonly callers: Callers;
}

const MAX_DEPTH = 8;
const MAX_COMBINATIONS = 2000;

/**
 * The strings that an expression may be, worked out without running it. It knows the usual ways to write a path.
 *
 * @param passed Gets every node that contributes.
 */
export function stringsOf(code: Code, start: TS.Node, callers = NO_CALLERS, passed?: Set<TS.Node>): Spelling[] {
  const { ts, checker } = code;

  const evaluate = (expression: TS.Node, outer: Callers, depth: number): Spelling[] =>
    originsOf(code, expression, outer, passed).flatMap(({ node, callers }) => {
      const recipe = depth < MAX_DEPTH ? recipeOf(node) : undefined;
      if (!recipe) return literalsOf(node).map((text) => ({ text, callers }));
      // Each part is evaluated for the caller that the parts before it came from.
      let rows = [{ texts: [] as string[], callers }];
      for (const part of recipe.parts) {
        rows = rows.flatMap((row) =>
          evaluate(part, row.callers, depth + 1).map(({ text, callers }) => ({ texts: [...row.texts, text], callers })),
        );
        if (rows.length > MAX_COMBINATIONS) return { text: HOLE, callers };
      }
      return rows.map((row) => ({ text: recipe.combine(row.texts), callers: row.callers }));
    });

  const recipeOf = (node: TS.Node): { parts: readonly TS.Node[]; combine(texts: string[]): string } | undefined => {
    if (ts.isTemplateExpression(node)) {
      const { head, templateSpans: spans } = node;
      const combine = (texts: string[]): string =>
        head.text + spans.map((s, at) => texts[at] + s.literal.text).join('');
      return { parts: spans.map(({ expression }) => expression), combine };
    }
    if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PlusToken) {
      return { parts: [node.left, node.right], combine: (texts) => texts.join('') };
    }
    if (!ts.isCallOrNewExpression(node)) return undefined;
    const name = code.nameOf(node.expression);
    const onPaths = PATH_FUNCTIONS.get(name);
    const isOfArray = name === 'join' && !/^(?:\w*path\w*\.(?:posix\.)?)?\w+$/i.test(node.expression.getText());
    if (!onPaths || isOfArray) return undefined;
    const combine = (texts: string[]): string => (texts.join().includes(HOLE) ? HOLE : onPaths(texts));
    return { parts: node.arguments ?? [], combine };
  };

  const literalsOf = (node: TS.Node): string[] => {
    if (ts.isStringLiteralLike(node)) return [node.text];
    const file = resolve(node.getSourceFile().fileName);
    const source = ts.isIdentifier(node) || ts.isPropertyAccessExpression(node) ? node.getText() : '';
    if (source === '__dirname' || source === 'import.meta.dirname') return [dirname(file)];
    if (['__filename', 'import.meta.filename', 'import.meta.url'].includes(source)) return [file];
    const type = checker.getTypeAtLocation(node);
    const members = type.isUnion() ? type.types : [type];
    const present = members.filter(({ flags }) => !(flags & (ts.TypeFlags.Undefined | ts.TypeFlags.Null)));
    return [...new Set(present.map((each) => (each.isStringLiteral() ? each.value : HOLE)))];
  };

  return evaluate(start, callers, 0);
}

/** File URLs are treated as paths. A path from the working directory stays relative. */
const PATH_FUNCTIONS = new Map<string, (texts: string[]) => string>([
  ['join', (texts) => join(...texts)],
  ['resolve', (texts) => (texts.some(isAbsolute) ? resolve(...texts) : join(...texts))],
  ['dirname', ([path = '']) => dirname(path)],
  ['cwd', () => '.'],
  ['fileURLToPath', ([path = '']) => path],
  ['URL', ([path = '', base]) => (base === undefined ? HOLE : resolve(dirname(base), path))],
]);

/** The distinct strings that an expression may be. */
export function textsIn(code: Code, node: TS.Node | undefined, callers?: Callers): string[] {
  return node ? [...new Set(stringsOf(code, node, callers).map(({ text }) => text))] : [];
}
