import ts from 'typescript';
import { styleOf } from './files.js';
import { calledName, decoratorCalls, importOf, keyOf, namesIn, parse, propertyOf } from './syntax.js';

/** An item for one of the lists in `@Module()`. Its code has single quotes, and indents by two spaces. */
export interface ModuleEntry {
  readonly list: 'imports' | 'providers';
  readonly code: string;
  /** The imports that `code` needs: for each identifier, the module to import it from. */
  readonly uses: Readonly<Record<string, string>>;
}

/** Thrown instead of making an edit that could break the file. The message says why. */
export class UnsafeEdit extends Error {}

/** Adds the entries to a module's class, in the file's own quotes, indentation and line ends. It only inserts text. */
export function withEntries(text: string, className: string, entries: readonly ModuleEntry[]): string {
  if (ts.transpileModule(text, { reportDiagnostics: true }).diagnostics?.length)
    throw new UnsafeEdit('it has a syntax error');
  for (const entry of entries) {
    for (const [name, from] of Object.entries(entry.uses)) text = withImport(parse('module.ts', text), name, from);
    text = withEntry(parse('module.ts', text), className, entry);
  }
  return text;
}

function withImport(file: ts.SourceFile, name: string, from: string): string {
  const imported = importOf(file, name);
  if (imported?.name === name && imported.from === from) return file.text;
  if (namesIn(file).includes(name)) throw new UnsafeEdit(`it has another "${name}"`);

  const imports = file.statements.filter(ts.isImportDeclaration);
  const moduleOf = (each: ts.ImportDeclaration) => each.moduleSpecifier.getText().slice(1, -1);
  const clause = imports.find((each) => moduleOf(each) === from && !each.importClause?.isTypeOnly)?.importClause;
  const names = clause?.namedBindings;
  if (names && ts.isNamedImports(names)) return append(names, names.elements, name);

  // A package goes among the other packages, in alphabetical order. The project's own files go last.
  const packages = imports.filter((each) => !moduleOf(each).startsWith('.'));
  const previous = from.startsWith('.')
    ? imports.at(-1)
    : (packages.findLast((each) => moduleOf(each) < from) ?? packages[0]);
  if (!previous) throw new UnsafeEdit('it imports no package');
  const line = `\nimport { ${name} } from '${from}'${previous.getText().endsWith(';') ? ';' : ''}`;
  return insert(file, endWithComment(file, previous.end), line);
}

function withEntry(file: ts.SourceFile, className: string, { list, code }: ModuleEntry): string {
  const declaration = file.statements.filter(ts.isClassDeclaration).find(({ name }) => name?.text === className);
  const metadata =
    declaration && decoratorCalls(declaration).find((call) => calledName(call) === 'Module')?.arguments[0];
  if (!metadata || !ts.isObjectLiteralExpression(metadata)) throw new UnsafeEdit('it has no @Module({ ... })');

  const keys = metadata.properties.map(keyOf);
  if (keys.includes(undefined)) throw new UnsafeEdit('its @Module() has a spread or a computed key');
  if (!keys.includes(list)) return append(metadata, metadata.properties, `${list}: [${code}]`);
  const items = propertyOf(metadata, list);
  if (!items || !ts.isArrayLiteralExpression(items)) throw new UnsafeEdit(`its "${list}" is not written as an array`);
  return append(items, items.elements, code);
}

/** Adds a last item between the brackets or braces of `parent`. */
function append(parent: ts.Node, items: ts.NodeArray<ts.Node>, code: string): string {
  const file = parent.getSourceFile();
  const last = items.at(-1);
  if (last && /\n/.test(file.text.slice(last.pos, last.getStart()))) {
    const comma = items.hasTrailingComma ? ',' : '';
    const text = insert(file, endWithComment(file, items.end), `\n${code}${comma}`, marginOf(last));
    return comma ? text : `${text.slice(0, last.end)},${text.slice(last.end)}`;
  }
  if (last) return insert(file, last.end, `, ${code}`, marginOf(parent));
  const alone = code.includes('\n') ? `\n  ${code.replaceAll('\n', '\n  ')},\n` : code;
  return insert(file, items.pos, alone, marginOf(parent));
}

/** Inserts code in the style of the file. Each new line starts with `margin`. */
function insert(file: ts.SourceFile, position: number, code: string, margin = ''): string {
  const { lineEnd, indent } = styleOf(file.text);
  const mark = file.statements.find(ts.isImportDeclaration)?.moduleSpecifier.getText()[0] ?? "'";
  const styled = code
    .replaceAll("'", mark)
    .replace(/\n( *)/g, (_, spaces: string) => lineEnd + margin + indent.repeat(spaces.length / 2));
  return file.text.slice(0, position) + styled + file.text.slice(position);
}

/** The indentation of the line on which a node starts. */
function marginOf(node: ts.Node): string {
  const before = node.getSourceFile().text.slice(0, node.getStart());
  return /^[ \t]*/.exec(before.slice(before.lastIndexOf('\n') + 1))?.[0] ?? '';
}

/** Moves a position past the comments that follow on its line, so that they stay with their code. */
function endWithComment(file: ts.SourceFile, position: number): number {
  return ts.getTrailingCommentRanges(file.text, position)?.at(-1)?.end ?? position;
}
