import type { Application } from './application.js';
import { namesIn } from './syntax.js';

/** Nest's pipe, and those built on it such as nestjs-i18n's. The pipes for schemas pass a DTO class by. */
const VALIDATES_CLASSES = /^(?!Zod|StandardSchema).*ValidationPipe$/i;

/** Where the application's global `ValidationPipe` is set up. A testing module has only the one in a module. */
export function globalValidationPipe({ sources }: Application): 'module' | 'bootstrap' | undefined {
  // One file may make the pipe and another register it. A pipe that only a controller names is not global.
  const files = sources.map(namesIn).filter((names) => !names.includes('Controller') || names.includes('Module'));
  if (!files.flat().some((name) => VALIDATES_CLASSES.test(name))) return undefined;
  if (files.some((names) => names.includes('APP_PIPE'))) return 'module';
  return files.some((names) => names.includes('useGlobalPipes')) ? 'bootstrap' : undefined;
}
