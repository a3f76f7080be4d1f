import { posix } from 'node:path';
import type { Rule } from '@angular-devkit/schematics';
import { readDto, type Dto, type Field } from '../dto/read-dto.js';
import {
  cleanPath,
  hasPackage,
  importPath,
  isWithin,
  readApplication,
  type Application,
  type ClassLocation,
} from '../project/application.js';
import { ADD_COMMAND, installStep, nextSteps, projectFlag } from '../project/commands.js';
import { createFile, fillTemplate } from '../project/files.js';
import { addToRootModule } from '../project/root-module.js';
import { globalValidationPipe } from '../project/validation-pipe.js';
import { sentenceCase } from '../project/words.js';
import { findDto } from './find-dto.js';
import { inputType } from './inputs.js';
import { markupOf } from './markup.js';
import { namesOf, type Names } from './names.js';
import { freeRoute } from './route.js';
import { testValuesOf, withoutSample } from './test-values.js';

/** What Nest's CLI passes. pages.schema.json describes each, and gives the defaults. */
export interface PagesOptions {
  readonly name?: string;
  readonly path?: string;
  readonly sourceRoot: string;
  readonly flat: boolean;
  readonly spec: boolean;
  readonly specFileSuffix: string;
  readonly skipImport: boolean;
}

interface ChosenDto extends Dto, ClassLocation {
  /** The text of the file, if it has yet to be written. */
  readonly newText: string | undefined;
}

const VIEWS = ['list', 'show', 'add', 'edit', 'delete', 'form'];

/** Writes the pages of a resource: all of their files, or none. `workspace` is the absolute path of the tree. */
export function pages(options: PagesOptions, workspace: string): Rule {
  return async (tree, { logger }) => {
    const names = namesOf(options.name);
    const app = readApplication(tree, workspace, cleanPath(options.sourceRoot));
    const folder = sourceFolder(options, names);
    const classes = classesIn(folder, names);
    if (tree.exists(classes.controller.path)) return logger.info(`${classes.controller.path} is there already.`);
    checkSetUp(app);

    const dto = chooseDto(app, folder, names, (text) => logger.info(text));
    const route = freeRoute(app, names.path);
    const files = sourceFiles(app, names, route, classes, dto);

    const testPath = posix.join(
      app.root,
      'test',
      `${names.path.replaceAll('/', '-')}-pages.e2e-${options.specFileSuffix}.ts`,
    );
    const tested = options.spec ? testableModule(app, (text) => logger.info(text)) : undefined;
    if (tested) {
      const modules = [tested, ...(options.skipImport ? [classes.module] : [])].map((each) =>
        importOfClass(app, testPath, each),
      );
      files.set(
        testPath,
        fillTemplate('pages/test.ts', { ...names, route, modules, ...testValuesOf(app, dto.fields) }),
      );
    }

    const existing = [...files.keys()].filter((path) => tree.exists(path));
    if (existing.length > 0) throw new Error(`Nothing was written, since it would replace ${existing.join(', ')}.`);
    for (const [path, text] of files) await createFile(app, path, text);

    const { name, from } = importOfClass(app, app.rootModule?.path ?? app.entryFile, classes.module);
    const entry = { list: 'imports', code: name, uses: { [name]: from } } as const;
    const link = `<a href="{{ route('${classes.controller.name}.list') }}">${sentenceCase(names.many)}</a>`;
    logger.info(
      nextSteps([
        ...(await addToRootModule(app, options.skipImport ? [] : [entry])),
        ...installStep(app),
        ...fieldSteps(dto, tested && testPath),
        `Start the application, and open /${route}${route === names.path ? '' : `, since /${names.path} is taken`}.`,
        `Link to the pages from the <nav> in ${viewPath(app, 'layout')}:\n${link}`,
        `Replace ${classes.store.path}, which keeps the ${names.many} in memory. Add a guard if they are not public.`,
      ]),
    );
  };
}

function sourceFolder({ sourceRoot, path = '', flat }: PagesOptions, names: Names): string {
  const folder = posix.join(cleanPath(sourceRoot), cleanPath(path), flat ? posix.dirname(names.path) : names.path);
  if (!isWithin(folder, sourceRoot)) throw new Error(`The path "${path}" leads out of ${sourceRoot}.`);
  return folder;
}

/**
 * The generated classes and their files. The names differ from those of `nest generate resource`, so both can be used.
 */
function classesIn(folder: string, { file, classPrefix }: Names) {
  return {
    module: { name: `${classPrefix}PagesModule`, path: `${folder}/${file}-pages.module.ts` },
    controller: { name: `${classPrefix}PagesController`, path: `${folder}/${file}-pages.controller.ts` },
    store: { name: `${classPrefix}Store`, path: `${folder}/${file}.store.ts` },
  };
}

function viewPath({ root }: Application, name: string): string {
  return posix.join(root, 'views', `${name}.njk`);
}

function importOfClass(app: Application, file: string, { name, path }: ClassLocation): { name: string; from: string } {
  return { name, from: importPath(app, file, path) };
}

function checkSetUp(app: Application): void {
  const [layout, fields] = [viewPath(app, 'layout'), viewPath(app, 'fields')];
  const missing = [layout, fields].find((path) => !app.tree.exists(path));
  const lack = missing ?? (globalValidationPipe(app) ? undefined : 'a global ValidationPipe');
  if (lack) throw new Error(`The pages need ${lack}. First run: ${ADD_COMMAND}${projectFlag(app)}`);
  if (!/\bmacro\s+summary\b/.test(String(app.tree.read(fields))))
    throw new Error(`${fields} lacks the macros of "nest add". Rename it, and run: ${ADD_COMMAND}${projectFlag(app)}`);
}

/**
 * The resource's DTO. If it is missing or has no fields, as after `nest generate resource`, a small DTO is generated.
 */
function chooseDto(app: Application, folder: string, names: Names, tell: (text: string) => void): ChosenDto {
  const found = findDto(app, folder, names);
  if (found) {
    const dto = readDto(app, found.path, found.name);
    if (dto.fields.length > 0) return { ...dto, ...found, newText: undefined };
    tell(`${found.name} has no fields, so the form gets a DTO of its own.`);
  }
  const [path, name] = [`${folder}/dto/${names.singularFile}-form.dto.ts`, `${names.singularClass}FormDto`];
  const newText = app.tree.exists(path) ? undefined : fillTemplate('pages/dto.ts', { dto: { name } });
  return { ...readDto(app, path, name, newText), path, name, newText };
}

/** The text of each file but the test, by its path. */
function sourceFiles(
  app: Application,
  names: Names,
  route: string,
  classes: ReturnType<typeof classesIn>,
  dto: ChosenDto,
): Map<string, string> {
  const id = ['id', 'key'].find((name) => !dto.fields.some(({ path }) => path[0] === name)) ?? 'storeKey';
  const imports = Object.entries({ ...classes, dto }).map(
    ([key, each]) => [key, importOfClass(app, classes.module.path, each)] as const,
  );
  const values = {
    ...names,
    ...Object.fromEntries(imports),
    ...markupOf(dto.fields, names, id),
    route,
    id,
    views: names.path,
    entity: `Stored${names.singularClass}`,
    isConstructible: dto.isConstructible,
  };
  const views = dto.fields.some(({ choices }) => choices) ? [...VIEWS, 'choices'] : VIEWS;
  return new Map([
    ...(dto.newText ? [[dto.path, dto.newText] as const] : []),
    ...Object.entries(classes).map(([key, { path }]) => [path, fillTemplate(`pages/${key}.ts`, values)] as const),
    ...views.map(
      (view) => [viewPath(app, `${names.path}/${view}`), fillTemplate(`pages/views/${view}.njk`, values)] as const,
    ),
  ]);
}

/** The root module, if a test can load it. Importing the entry file would start the application. */
function testableModule(app: Application, tell: (text: string) => void): ClassLocation | undefined {
  const missing = ['@nestjs/testing', 'supertest'].find((name) => !hasPackage(app, name));
  if (!missing && app.rootModule && app.rootModule.path !== app.entryFile) return app.rootModule;
  tell(`There is no test, since that needs ${missing ?? 'a root module in a file of its own'}.`);
  return undefined;
}

/** The manual steps for fields that lack an input, a validation rule or a test value. */
function fieldSteps({ fields, path }: ChosenDto, testPath: string | undefined): string[] {
  const step = (chosen: readonly Field[], text: (list: string) => string) =>
    chosen.length > 0 ? [text(chosen.map(({ name }) => name).join(', '))] : [];
  return [
    ...step(
      fields.filter((field) => !inputType(field)),
      (list) => `Add inputs to form.njk for ${list}: no usual input fits the type.`,
    ),
    ...step(
      fields.filter(({ rules }) => rules.length === 0),
      (list) => `Give ${list} a class-validator rule in ${path}. A field with none is not checked, or is dropped.`,
    ),
    ...step(testPath ? withoutSample(fields) : [], (list) => `Write a valid value for ${list} in ${testPath}.`),
  ];
}
