import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import nunjucks from 'nunjucks';
import type * as Prettier from 'prettier';
import type { Application } from './application.js';
import { quote } from './syntax.js';

const TEMPLATES = fileURLToPath(new URL('../../files', import.meta.url));

/** Fills a template of the folder `files`. Its tags are `<% %>` and `<$ $>`, so that it can hold Nunjucks' own. */
export function fillTemplate(name: string, values: object): string {
  const environment = new nunjucks.Environment([], {
    autoescape: false,
    throwOnUndefined: true,
    trimBlocks: true,
    tags: {
      blockStart: '<%',
      blockEnd: '%>',
      variableStart: '<$',
      variableEnd: '$>',
      commentStart: '<#',
      commentEnd: '#>',
    },
  });
  const template = readFileSync(join(TEMPLATES, `${name}.template`), 'utf8');
  return environment.addFilter('quote', quote).renderString(template, values);
}

export async function createFile(app: Application, path: string, text: string): Promise<void> {
  app.tree.create(path, (path.endsWith('.ts') && (await prettify(app, path, text))) || text);
}

/** The text as the project's Prettier writes it, or `undefined` if the project has no Prettier that is set up. */
export async function prettify({ workspace }: Application, path: string, text: string): Promise<string | undefined> {
  const filepath = join(workspace, path);
  try {
    const prettier = createRequire(filepath)('prettier') as typeof Prettier;
    const options = await prettier.resolveConfig(filepath, { editorconfig: true });
    return options ? await prettier.format(text, { ...options, filepath }) : undefined;
  } catch {
    // The text is correct as it is. A broken configuration is for the project's own format script to report.
    return undefined;
  }
}

export interface TextStyle {
  readonly lineEnd: string;
  /** One level of indentation. */
  readonly indent: string;
}

export function styleOf(text: string): TextStyle {
  return { lineEnd: /\r?\n/.exec(text)?.[0] ?? '\n', indent: /^[ \t]+(?=[^\s*])/m.exec(text)?.[0] ?? '  ' };
}
