import { statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import type TS from 'typescript';
import { CannotCheck } from './cannot-check.js';
import { loadTypeScript, type TypeScript } from './load-typescript.js';

export const LIBRARY = 'nest-view-resolution';

/** A `tsconfig.json`, with the files that it selects. */
export interface Configuration {
  readonly ts: TypeScript;
  readonly file: string;
  readonly options: TS.CompilerOptions;
  readonly references: readonly TS.ProjectReference[] | undefined;
  /** Without tests, whose made-up models and locals would hide mistakes. */
  readonly rootNames: readonly string[];
}

/** An application's compiled program. */
export interface Project {
  readonly ts: TypeScript;
  readonly program: TS.Program;
  readonly checker: TS.TypeChecker;
  /** The folder of `tsconfig.json`. */
  readonly folder: string;
  /** The application's own files: no packages, and no part of this library. */
  readonly files: ReadonlySet<TS.SourceFile>;
  /** The packages that those files import, each with its module's symbol if it has types. */
  readonly packages: ReadonlyMap<string, TS.Symbol | undefined>;
}

const TEST_FILE = /[.-](?:spec|test)\.[cm]?[jt]sx?$/;
/** A file in such a folder is still read if the application imports it, or if it only declares types. */
const IN_TEST_FOLDER = /(?:^|[\\/])(?:tests?|test-?utils|integration.tests|e2e|cypress|__\w+__)[\\/](?!.*\.d\.ts$)/i;

/** Reads a `tsconfig.json`, given as the file or its folder. */
export function readConfiguration(path: string): Configuration {
  const file = statSync(path, { throwIfNoEntry: false })?.isDirectory() ? join(path, 'tsconfig.json') : path;
  if (!statSync(file, { throwIfNoEntry: false })) {
    throw new CannotCheck(`There is no ${file}. Run the check in the application's folder, or pass --project.`);
  }
  const ts = loadTypeScript(dirname(file));
  const refuse = ({ messageText }: TS.Diagnostic): never => {
    throw new CannotCheck(`Cannot use ${file}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`);
  };
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: refuse };
  const parsed = ts.getParsedCommandLineOfConfigFile(file, { noEmit: true }, host) as TS.ParsedCommandLine;
  ts.getConfigFileParsingDiagnostics(parsed).forEach(refuse);
  const rootNames = parsed.fileNames.filter(
    (name) => !TEST_FILE.test(name) && !IN_TEST_FOLDER.test(relative(dirname(file), name)),
  );
  if (rootNames.length === 0) {
    throw new CannotCheck(`${file} selects no source file. Pass the application's own tsconfig with --project.`);
  }
  return { ts, file, options: parsed.options, references: parsed.projectReferences, rootNames };
}

/** The parsed files of earlier programs, which a later program reuses while their text is the same. */
export type ParsedFiles = Map<string, TS.SourceFile>;

export function loadProject(configuration: Configuration, parsedFiles: ParsedFiles): Project {
  const { ts, options, rootNames, references } = configuration;
  const host = ts.createCompilerHost(options);
  // As in tsc. TypeScript before 5.3 has no such mode.
  host.jsDocParsingMode = (ts.JSDocParsingMode as typeof ts.JSDocParsingMode | undefined)?.ParseForTypeErrors;
  const parse = host.getSourceFile.bind(host);
  host.getSourceFile = (name, ...rest) => {
    const known = parsedFiles.get(name);
    const file = known && known.text === host.readFile(name) ? known : parse(name, ...rest);
    if (file) parsedFiles.set(name, file);
    return file;
  };
  const program = ts.createProgram({ rootNames, options, host, projectReferences: references });
  const checker = program.getTypeChecker();
  return { ts, program, checker, folder: resolve(dirname(configuration.file)), ...followImports(ts, program) };
}

function followImports(ts: TypeScript, program: TS.Program): Pick<Project, 'files' | 'packages'> {
  const files = new Set(program.getRootFileNames().flatMap((name) => program.getSourceFile(name) ?? []));
  const packages = new Map<string, TS.Symbol | undefined>();
  for (const file of files) {
    const visit = (node: TS.Node): void => {
      const specifier = specifierOf(ts, node);
      if (!specifier || !ts.isStringLiteralLike(specifier)) return ts.forEachChild(node, visit);
      const symbol = program.getTypeChecker().getSymbolAtLocation(specifier);
      const target = symbol?.declarations?.find(ts.isSourceFile);
      const isOwn = target && !target.fileName.includes('/node_modules/') && !specifier.text.startsWith(LIBRARY);
      if (isOwn) files.add(target);
      else packages.set(specifier.text, symbol);
    };
    visit(file);
  }
  return { files, packages };
}

function specifierOf(ts: TypeScript, node: TS.Node): TS.Expression | undefined {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return node.moduleSpecifier;
  if (ts.isExternalModuleReference(node)) return node.expression;
  if (!ts.isCallExpression(node)) return undefined;
  const { expression } = node;
  const loads = ts.isIdentifier(expression)
    ? expression.text === 'require'
    : expression.kind === ts.SyntaxKind.ImportKeyword;
  return loads ? node.arguments[0] : undefined;
}
