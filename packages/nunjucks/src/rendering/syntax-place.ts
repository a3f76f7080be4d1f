import { parserOf, type Environment } from '../internals.js';

interface Place {
  readonly line: number;
  readonly column: number;
}

/**
 * Where a template stops parsing, for the errors to which Nunjucks gives no line: those at the end of the file, and
 * those of its lexer. If a tag is left open, it is that tag. `undefined` if the template parses.
 */
export function findSyntaxPlace(source: string, env: Environment): Place | undefined {
  const openTags: Place[] = [];
  let lastToken: Place | undefined;
  try {
    const parser = parserOf(source, env);
    const { tokens } = parser;
    const nextToken = tokens.nextToken.bind(tokens);
    const parseStatement = parser.parseStatement.bind(parser);
    tokens.nextToken = () => {
      if (!tokens.isFinished()) lastToken = { line: tokens.lineno + 1, column: tokens.colno + 1 };
      return nextToken();
    };
    parser.parseStatement = () => {
      const { lineno, colno } = parser.peekToken() ?? tokens;
      openTags.push({ line: lineno + 1, column: colno + 1 });
      const node = parseStatement();
      openTags.pop();
      return node;
    };
    parser.parseAsRoot();
    return undefined;
  } catch (error) {
    const isInsideToken = /comment|variable end/.test(String(error));
    return isInsideToken ? lastToken : (openTags.at(-1) ?? lastToken);
  }
}
