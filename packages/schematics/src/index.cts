// The entry of the collection. Nest's CLI loads it with require(), so it is CommonJS, and imports the rest later.
// Only types come from @angular-devkit: it belongs to the CLI, and under pnpm this package cannot reach it.
import type { Rule } from '@angular-devkit/schematics';
import type { NestAddOptions } from './nest-add/nest-add.js';
import type { PagesOptions } from './pages/pages.js';

/** The generators parse code with the application's TypeScript. Version 7 has another API. */
async function checkTypeScript(): Promise<void> {
  const needed = 'The generators need TypeScript 5 or 6 among the packages of the project';
  const typescript = await import('typescript').catch((cause: unknown) => {
    throw new Error(`${needed}, and could not load it.`, { cause });
  });
  const { version } = typescript.default;
  if (!/^[56]\./.test(version)) throw new Error(`${needed}, but found ${version}.`);
}

function nestAdd(options: NestAddOptions): Rule {
  return async () => {
    await checkTypeScript();
    return (await import('./nest-add/nest-add.js')).nestAdd(options, process.cwd());
  };
}

function pages(options: PagesOptions): Rule {
  return async () => {
    await checkTypeScript();
    return (await import('./pages/pages.js')).pages(options, process.cwd());
  };
}

export = { nestAdd, pages };
