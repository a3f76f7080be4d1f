import { resolve } from 'node:path';
import type { Problem } from '../report/report.js';
import type { Project } from './project.js';

/** The compiler's errors in the application's own files. A type with an error is `any`, which would hide mistakes. */
export function typeErrorsOf({ ts, program, files }: Project): Problem[] {
  const syntactic = [...files].flatMap((file) => program.getSyntacticDiagnostics(file));
  const all = syntactic.length > 0 ? syntactic : [...files].flatMap((file) => program.getSemanticDiagnostics(file));
  return all.flatMap(({ file, start = 0, length, code, category, messageText }) => {
    if (!file || category !== ts.DiagnosticCategory.Error) return [];
    const { line, character } = file.getLineAndCharacterOfPosition(start);
    const message = `TS${code}: ${typeof messageText === 'string' ? messageText : messageText.messageText}`;
    return { file: resolve(file.fileName), line: line + 1, column: character + 1, length, severity: 'error', message };
  });
}
