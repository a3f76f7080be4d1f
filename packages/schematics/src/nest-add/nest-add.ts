import { posix } from 'node:path';
import type { Rule } from '@angular-devkit/schematics';
import ts from 'typescript';
import { cleanPath, readApplication, type Application } from '../project/application.js';
import { installStep, nextSteps, PAGES_COMMAND, projectFlag, runCommand } from '../project/commands.js';
import { createFile, fillTemplate } from '../project/files.js';
import type { ModuleEntry } from '../project/module-text.js';
import { addToRootModule } from '../project/root-module.js';
import { calledName, findAll, namesIn } from '../project/syntax.js';
import { globalValidationPipe } from '../project/validation-pipe.js';
import { addCheckScript, checkScriptName } from './check-script.js';

export interface NestAddOptions {
  readonly sourceRoot: string;
  /** Nest 11's CLI does not act on `-d`, and passes it on as an unknown flag. */
  readonly d?: boolean;
}

const LIBRARY = 'nest-view-resolution';
const FILES = [
  'views/layout.njk',
  'views/fields.njk',
  'views/error.njk',
  'views/error/404.njk',
  'public/site.css',
  'public/fields.js',
];

/** Sets an application up for pages. `workspace` is the absolute path of the tree. */
export function nestAdd(options: NestAddOptions, workspace: string): Rule {
  return async (tree, { logger }) => {
    if (options.d) throw new Error('This Nest CLI ignores -d here. Write --dry-run.');
    const app = readApplication(tree, workspace, cleanPath(options.sourceRoot));

    for (const name of FILES) {
      const path = posix.join(app.root, name);
      const text = fillTemplate(`nest-add/${name}`, { site: posix.basename(app.name) });
      if (!tree.exists(path)) await createFile(app, path, text);
      else if (String(tree.read(path)) !== text) logger.info(`Kept your ${path}.`);
    }
    addCheckScript(app);

    const setUp = app.sources.find(importsLibraryModule);
    const needsPipe = !globalValidationPipe(app);
    const entries = [...(setUp ? [] : [libraryEntry(app)]), ...(needsPipe ? [pipeEntry(app)] : [])];
    if (needsPipe && takesInput(app))
      logger.info('The ValidationPipe has no "whitelist", which could strip the input of the routes that you have.');

    logger.info(
      nextSteps([
        ...(await addToRootModule(app, entries)),
        ...(setUp ? missingOptionsStep(app, setUp) : []),
        ...installStep(app),
        `Generate pages:\n${PAGES_COMMAND} books${projectFlag(app)}`,
        `Check the templates against your types:\n${runCommand(app, checkScriptName(app))}`,
        'Start with NODE_ENV=development for live reload. In production, set FLASH_SECRET to 32 random characters.',
        ...csrfStep(app),
      ]),
    );
  };
}

function importsLibraryModule(file: ts.SourceFile): boolean {
  return findAll(file, ts.isCallExpression).some(({ expression }) =>
    /^ViewResolutionModule\s*\.forRoot/.test(expression.getText()),
  );
}

function libraryEntry({ root }: Application): ModuleEntry {
  return {
    list: 'imports',
    code: fillTemplate('nest-add/for-root', { folder: root === '.' ? '' : `${root}/` }).trimEnd(),
    uses: { ...(root !== '.' && { NunjucksViewResolver: LIBRARY }), ViewResolutionModule: LIBRARY },
  };
}

/**
 * The global `ValidationPipe`. `whitelist` and `transform` change what handlers receive, so they are set only if no
 * handler takes input yet.
 */
function pipeEntry(app: Application): ModuleEntry {
  const options = takesInput(app) ? '' : '{ whitelist: true, transform: true }';
  return {
    list: 'providers',
    code: `{ provide: APP_PIPE, useValue: new ValidationPipe(${options}) }`,
    uses: { ValidationPipe: '@nestjs/common', APP_PIPE: '@nestjs/core' },
  };
}

function takesInput({ sources }: Application): boolean {
  return sources.some((file) =>
    findAll(file, ts.isDecorator).some(({ parent }) => ts.isParameter(parent) && ts.isMethodDeclaration(parent.parent)),
  );
}

/** If the module is already imported, its options are not edited. This step lists those that the new templates need. */
function missingOptionsStep({ root }: Application, setUp: ts.SourceFile): string[] {
  const needed = { helpers: 'true', errorViews: 'true', assets: `{ root: '${posix.join(root, 'public')}' }` };
  const names = namesIn(setUp);
  const lines = Object.entries(needed).flatMap(([name, value]) => (names.includes(name) ? [] : `${name}: ${value},`));
  return lines.length > 0 ? [`See that the options in ${setUp.fileName} have:\n${lines.join('\n')}`] : [];
}

/**
 * The step that asks the user to turn CSRF protection on. Doing it for them could break an API that other sites call.
 */
function csrfStep({ sources, manifest, entryFile }: Application): string[] {
  if (sources.some((file) => findAll(file, ts.isCallExpression).some((call) => /csrf/i.test(calledName(call)))))
    return [];
  return /^\D*11\b/.test(manifest.dependencies?.['@nestjs/core'] ?? '')
    ? [`Keep other sites from posting your forms: see "CSRF" in node_modules/${LIBRARY}/docs.`]
    : [`Keep other sites from posting your forms. In ${entryFile}, before listen():\napp.enableCsrfProtection();`];
}
