import { applyDecorators, Controller, SetMetadata, type ControllerOptions } from '@nestjs/common';
import { VIEW_CONTROLLER } from './metadata.js';

/** `@Controller`, for a class of pages: a string that its handlers return is a view name, whatever `handlers` says. */
export function ViewController(pathOrOptions?: string | string[] | ControllerOptions): ClassDecorator {
  return applyDecorators(Controller(pathOrOptions as ControllerOptions), SetMetadata(VIEW_CONTROLLER, true));
}
