/* `{% import template as name %}` and `{% from template import names %}`. */
import { fixedImportOf, namesDefinedBy } from '../analysis/library.js';
import { importedNamesOf, nameOf, type FromImportNode } from '../analysis/tree.js';
import { literal } from '../rendering/code-writer.js';
import type { Generator } from './generator.js';
import { define } from './variables.js';

export function importTag(node: FromImportNode, gen: Generator): string {
  const values = gen.writer.newVariable();
  let code = importValues(node, values, gen);
  namesDefinedBy(node).forEach((name, index) => {
    const id = gen.writer.newVariable();
    // With `let`, the name ends with the enclosing body, as it does inside Nunjucks' callback.
    code += `let ${id} = ${values}[${index}];\n${define(name, id, gen)}`;
  });
  return code;
}

/** Statements that declare `values`, an array with a value for each name that the tag defines. */
function importValues(node: FromImportNode, values: string, gen: Generator): string {
  const { writer } = gen;
  const names = node.typename === 'Import' ? undefined : literal(importedNamesOf(node).map(({ name }) => nameOf(name)));
  const template = fixedImportOf(node);
  if (template !== undefined) {
    const link = gen.constant('import', `new $Import($self, ${literal(template)}, ${names})`);
    if (gen.inlineTags.has(node)) return `var ${values} = ${link}.now(context);\n`;
    return `${link}.run(context, ${writer.openCallback(values)}`;
  }

  const exported = writer.newVariable();
  const run = node.withContext ? 'importWithContext(context, frame, ' : 'importedBy(context).getExported(';
  return `${writer.linkTo(node)}.${run}${writer.openCallback(exported)}
var ${values} = ${names ? `$pickExports(${exported}, ${names})` : `[${exported}]`};
`;
}
