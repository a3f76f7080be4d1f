import { describeProblem, ViewResolutionError, type ViewRuntime } from '#core';

/** With the option `checkViews`, throws one error that lists every problem of the templates. */
export function checkAtStartup(runtime: ViewRuntime): void {
  const problems = runtime.settings.checkViews ? runtime.checkViews() : [];
  const [first] = problems;
  if (!first) return;
  const count = problems.length === 1 ? '1 problem' : `${problems.length} problems`;
  const lines = problems.map((problem) => `\n  ${describeProblem(problem)}`).join('');
  const message = `checkViews found ${count} in the templates:${lines}`;
  throw new ViewResolutionError('TEMPLATE_ERROR', message, { file: first.file, line: first.line });
}
