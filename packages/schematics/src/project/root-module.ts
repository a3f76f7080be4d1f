import { isUtf8 } from 'node:buffer';
import type { Application } from './application.js';
import { prettify } from './files.js';
import { UnsafeEdit, withEntries, type ModuleEntry } from './module-text.js';

/**
 * Adds the entries to the root module. If that is not safe, it changes nothing and returns instructions for the user.
 */
export async function addToRootModule(app: Application, entries: readonly ModuleEntry[]): Promise<string[]> {
  if (entries.length === 0) return [];
  if (!app.rootModule) return [byHand(`${app.entryFile} does not lead to the root module`, entries)];
  const { path, name } = app.rootModule;
  try {
    const bytes = app.tree.read(path);
    if (!bytes || !isUtf8(bytes)) throw new UnsafeEdit('it is not UTF-8');
    const before = bytes.toString();
    const after = withEntries(before, name, entries);
    // Run Prettier only if the file was formatted before the edit. Otherwise it would change the user's own lines.
    const wasFormatted = (await prettify(app, path, before)) === before;
    app.tree.overwrite(path, (wasFormatted && (await prettify(app, path, after))) || after);
    return [];
  } catch (error) {
    if (!(error instanceof UnsafeEdit)) throw error;
    return [byHand(`${path} was left as it is, because ${error.message}`, entries)];
  }
}

function byHand(reason: string, entries: readonly ModuleEntry[]): string {
  return [
    `${reason}. Add these lines to the root module by hand:`,
    ...entries.flatMap(({ uses }) => Object.entries(uses).map(([name, from]) => `import { ${name} } from '${from}';`)),
    ...entries.map(({ list, code }) => `// In "${list}":\n${code},`),
  ].join('\n');
}
