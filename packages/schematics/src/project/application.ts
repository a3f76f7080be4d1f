import { posix } from 'node:path';
import type { DirEntry, Tree } from '@angular-devkit/schematics';
import ts from 'typescript';
import { calledName, findAll, importOf, parse } from './syntax.js';

export interface Manifest {
  readonly name?: string;
  readonly type?: string;
  readonly packageManager?: string;
  readonly scripts?: Readonly<Record<string, string>>;
  readonly dependencies?: Readonly<Record<string, string>>;
  readonly devDependencies?: Readonly<Record<string, string>>;
}

interface CliProject {
  readonly type?: string;
  readonly root?: string;
  readonly sourceRoot?: string;
  readonly entryFile?: string;
  readonly compilerOptions?: { readonly tsConfigPath?: string };
}

interface CliConfiguration extends CliProject {
  readonly projects?: Readonly<Record<string, CliProject>>;
}

export interface ClassLocation {
  readonly path: string;
  readonly name: string;
}

/** The application that a generator writes into. Paths are relative to the workspace, with forward slashes. */
export interface Application {
  readonly tree: Tree;
  /** The absolute path of the folder that has package.json. */
  readonly workspace: string;
  readonly manifest: Manifest;
  readonly name: string;
  /** The folder for `views`, `public` and `test`: `.`, or such as `apps/shop` in a monorepo. */
  readonly root: string;
  readonly tsconfig: string;
  readonly entryFile: string;
  /** The application's TypeScript, without its tests. */
  readonly sources: readonly ts.SourceFile[];
  readonly rootModule: ClassLocation | undefined;
}

/**
 * Reads the application that contains `folder`, which Nest's CLI passes as `sourceRoot`. With
 * `generateOptions.baseDir`, `folder` is a subfolder of the real source root.
 */
export function readApplication(tree: Tree, workspace: string, folder: string): Application {
  if (!tree.exists('package.json')) throw new Error('There is no package.json here. Run this in a Nest project.');
  const manifest = tree.readJson('package.json') as Manifest;
  const cliFile = ['nest-cli.json', '.nest-cli.json'].find((path) => tree.exists(path));
  const cli = cliFile ? (tree.readJson(cliFile) as CliConfiguration) : {};

  const [name = manifest.name ?? 'app', project = cli] =
    Object.entries(cli.projects ?? {}).find(([, { sourceRoot }]) => sourceRoot && isWithin(folder, sourceRoot)) ?? [];
  if (project.type === 'library') throw new Error(`"${name}" is a library. Choose an application with --project.`);

  const sourceRoot = cleanPath(project.sourceRoot ?? 'src');
  const sources = sourcesIn(tree, tree.getDir(sourceRoot));
  if (sources.length === 0) throw new Error(`There is no TypeScript in ${sourceRoot}. The generators write only that.`);
  const entryFile = posix.join(sourceRoot, `${project.entryFile ?? 'main'}.ts`);
  return {
    tree,
    workspace,
    manifest,
    name,
    root: cleanPath(project.root ?? '.'),
    tsconfig: project.compilerOptions?.tsConfigPath ?? 'tsconfig.json',
    entryFile,
    sources,
    rootModule: findRootModule(sources, entryFile),
  };
}

export function cleanPath(path: string): string {
  return posix.join(path.replaceAll('\\', '/'), '.');
}

export function isWithin(path: string, folder: string): boolean {
  return posix.relative(cleanPath(folder), cleanPath(path)).split('/')[0] !== '..';
}

export function hasPackage({ manifest }: Application, name: string): boolean {
  return name in { ...manifest.dependencies, ...manifest.devDependencies };
}

/** How the file `from` imports the file `to`. */
export function importPath({ manifest }: Application, from: string, to: string): string {
  const path = posix.relative(posix.dirname(from), to).replace(/\.ts$/, manifest.type === 'module' ? '.js' : '');
  return path.startsWith('../') ? path : `./${path}`;
}

function sourcesIn(tree: Tree, folder: DirEntry): ts.SourceFile[] {
  const paths = folder.subfiles
    .filter((name) => name.endsWith('.ts') && !/[.-](spec|test|d)\.ts$/.test(name))
    .map((name) => posix.join(folder.path, name).slice(1));
  const folders = folder.subdirs.filter((name) => name !== 'node_modules');
  return [
    ...paths.map((path) => parse(path, String(tree.read(path)))),
    ...folders.flatMap((name) => sourcesIn(tree, folder.dir(name))),
  ];
}

/** The class that the entry file hands to `NestFactory.create`, or else the only one called `AppModule`. */
function findRootModule(sources: readonly ts.SourceFile[], entryFile: string): ClassLocation | undefined {
  const entry = sources.find(({ fileName }) => fileName === entryFile);
  const created = (entry ? findAll(entry, ts.isCallExpression) : []).find(
    (call) => calledName(call) === 'create' && call.expression.getText().startsWith('NestFactory'),
  )?.arguments[0];
  const localName = created && ts.isIdentifier(created) ? created.text : 'AppModule';
  const imported = entry && importOf(entry, localName);
  const name = imported?.name ?? localName;

  const paths = sources
    .filter((file) => file.statements.some((each) => ts.isClassDeclaration(each) && each.name?.text === name))
    .map(({ fileName }) => fileName);
  const importedPath = imported && posix.join(posix.dirname(entryFile), imported.from.replace(/(\.[jt]s)?$/, '.ts'));
  const path = paths.length === 1 ? paths[0] : paths.find((each) => each === importedPath);
  return path === undefined ? undefined : { path, name };
}
