import type { Problem } from '../report/report.js';
import type { Template } from './template.js';

/** JavaScript's operators that Nunjucks lacks, each with what to write instead. */
const INSTEAD: Readonly<Record<string, string>> = {
  '&&': 'and',
  '||': 'or',
  '!': 'not',
  '??': 'a | default(b)',
  '?': 'a if condition else b',
};

const TAG_OR_COMMENT = /\{#.*?#\}|\{\{.*?\}\}|\{%.*?%\}/gs;
const STRING_OR_OPERATOR = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|&&|\|\||!(?!=)|\?\??(?!\.)/gs;

/** Adds advice to a syntax error, if the tag with the error has one of JavaScript's operators. */
export function withOperatorHint(problem: Problem, { source }: Template): Problem {
  const linesBefore = (offset: number): string[] => source.slice(0, offset).split('\n');
  for (const { 0: tag, index: start } of source.matchAll(TAG_OR_COMMENT)) {
    const operator = [...tag.matchAll(STRING_OR_OPERATOR)].find(([text]) => text in INSTEAD);
    if (!operator || tag.startsWith('{#')) continue;
    if (problem.line < linesBefore(start).length || problem.line > linesBefore(start + tag.length).length) continue;
    const [text] = operator;
    const lines = linesBefore(start + operator.index);
    return {
      ...problem,
      line: lines.length,
      column: (lines.at(-1) ?? '').length + 1,
      length: text.length,
      message: `${problem.message.replace(/\.$/, '')}. Nunjucks has no '${text}'. Write '${INSTEAD[text]}'.`,
    };
  }
  return problem;
}
