import type { Application } from '../project/application.js';
import { styleOf } from '../project/files.js';

/**
 * The name of the npm script that checks this application's templates. In a monorepo, the first application gets
 * `check:views`, and later ones `check:views:<name>`.
 */
export function checkScriptName(app: Application): string {
  const existing = app.manifest.scripts?.['check:views'];
  const isForAnotherApp = app.root !== '.' && existing !== undefined && !existing.includes(app.tsconfig);
  return isForAnotherApp ? `check:views:${app.name}` : 'check:views';
}

/** Adds the check script to package.json, unless it is there. The file keeps its indentation and line ends. */
export function addCheckScript(app: Application): void {
  const { tree, manifest, root, tsconfig } = app;
  const name = checkScriptName(app);
  if (manifest.scripts?.[name] !== undefined) return;

  const command = `nest-view-resolution check${root === '.' ? '' : ` --project ${tsconfig}`}`;
  const text = String(tree.read('package.json'));
  const { lineEnd, indent } = styleOf(text);
  const json = JSON.stringify({ ...manifest, scripts: { ...manifest.scripts, [name]: command } }, null, indent);
  tree.overwrite(
    'package.json',
    text.replace(/\{.*\}/s, () => json.replaceAll('\n', lineEnd)),
  );
}
