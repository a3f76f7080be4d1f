import { SetMetadata } from '@nestjs/common';
import { RESPONSE_BODY } from './metadata.js';

/** Leaves the results of a handler or a controller to Nest: a string is then text, not a view name. */
export function ResponseBody(): ClassDecorator & MethodDecorator {
  return SetMetadata(RESPONSE_BODY, true);
}
