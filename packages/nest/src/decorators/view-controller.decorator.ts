import { applyDecorators, Controller, SetMetadata, type ControllerOptions } from '@nestjs/common';
import { VIEW_CONTROLLER } from './metadata.js';

/** `@Controller`, for a class whose handlers return views also under `handlers: 'marked'`. */
export function ViewController(pathOrOptions?: string | string[] | ControllerOptions): ClassDecorator {
  return applyDecorators(Controller(pathOrOptions as ControllerOptions), SetMetadata(VIEW_CONTROLLER, true));
}
