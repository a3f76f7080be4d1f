/* The code of `{% import %}` and `{% from %}`. */
import { fixedImportOf } from '../analysis/library.js';
import { importedNamesOf, nameOf, type FromImportNode } from '../analysis/tree.js';
import type { Frame } from '../internals.js';
import type { ExpressionCompiler } from './expression-compiler.js';

const literal = JSON.stringify;

/**
 * Writes an import, and gives a variable with an array: a value for each name that the tag defines. Unless `inLine`,
 * the rest of the template goes in a callback, as in Nunjucks.
 */
export function emitImport(compiler: ExpressionCompiler, node: FromImportNode, locals: Frame, inLine: boolean): string {
  const values = compiler._tmpid();
  const wanted =
    node.typename === 'Import' ? undefined : literal(importedNamesOf(node).map(({ name }) => nameOf(name)));
  const template = fixedImportOf(node);
  if (template !== undefined) {
    const link = compiler.constant('import', `new $Import($self, ${literal(template)}, ${wanted})`);
    compiler._emitLine(inLine ? `var ${values} = ${link}.now(context);` : `${link}.run(context, function(${values}) {`);
    if (!inLine) compiler._addScopeLevel();
    return values;
  }

  const exported = compiler._tmpid();
  compiler.emitLink(node, locals, false);
  const call = node.withContext ? '.importWithContext(context, frame, ' : '.importedBy(context).getExported(';
  compiler._emitLine(call + compiler._makeCallback(exported));
  compiler._addScopeLevel();
  compiler._emitLine(`var ${values} = ${wanted ? `$pickExports(${exported}, ${wanted})` : `[${exported}]`};`);
  return values;
}
