import { hasPackage, type Application } from './application.js';

// The library is not on npm, where its name may belong to someone else. These commands never download a package.
export const ADD_COMMAND = 'npx --no -- nest add nest-view-resolution --skip-install';
export const PAGES_COMMAND = 'npx --no -- nest generate -c nest-view-resolution pages';

const LOCK_FILES = { pnpm: 'pnpm-lock.yaml', yarn: 'yarn.lock', bun: 'bun.lock' };

function packageManager({ tree, manifest }: Application): string {
  const locked = Object.entries(LOCK_FILES).find(([, file]) => tree.exists(file))?.[0];
  return manifest.packageManager?.split('@')[0] ?? locked ?? 'npm';
}

export function runCommand(app: Application, script: string): string {
  return `${packageManager(app)} run ${script}`;
}

/** In a monorepo, the flag that chooses this application. */
export function projectFlag({ root, name }: Application): string {
  return root === '.' ? '' : ` --project ${name}`;
}

/** The step that installs what `ValidationPipe` needs, or no step if the project has it. */
export function installStep(app: Application): string[] {
  const missing = ['class-validator', 'class-transformer'].filter((name) => !hasPackage(app, name));
  const manager = packageManager(app);
  const command = `${manager} ${manager === 'npm' ? 'install' : 'add'} ${missing.join(' ')}`;
  return missing.length > 0 ? [`Install what the ValidationPipe needs:\n${command}`] : [];
}

/** A numbered list. The lines of a step after its first are commands or code. */
export function nextSteps(steps: readonly string[]): string {
  const numbered = steps.map((step, index) => `${index + 1}. ${step.replaceAll('\n', '\n     ')}`);
  return `\nNext:\n${numbered.join('\n')}\n`;
}
