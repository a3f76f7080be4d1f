import type { Application } from './application.js';
import { namesIn } from './syntax.js';

/**
 * Matches Nest's pipe, and subclasses such as nestjs-i18n's. Pipes for schemas are excluded, since they ignore a DTO's
 * decorators.
 */
const VALIDATES_CLASSES = /^(?!Zod|StandardSchema).*ValidationPipe$/i;

/**
 * Where the global `ValidationPipe` is registered: in a module, or at bootstrap. A generated test must add a pipe from
 * bootstrap itself.
 */
export function globalValidationPipe({ sources }: Application): 'module' | 'bootstrap' | undefined {
  // One file may make the pipe and another register it. A pipe that only a controller names is not global.
  const files = sources.map(namesIn).filter((names) => !names.includes('Controller') || names.includes('Module'));
  if (!files.flat().some((name) => VALIDATES_CLASSES.test(name))) return undefined;
  if (files.some((names) => names.includes('APP_PIPE'))) return 'module';
  return files.some((names) => names.includes('useGlobalPipes')) ? 'bootstrap' : undefined;
}
